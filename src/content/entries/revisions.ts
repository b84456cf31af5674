import { diffArrays } from "diff";
import type { Db, Tx } from "../../db/tables.ts";
import { NotFound } from "../../errors.ts";
import { type CustomField, readValues } from "../../themes/custom-fields.ts";
import type { Instant } from "../../time.ts";
import { editSite } from "../sites/edit.ts";
import type { Site } from "../sites/site.ts";
import type { Entry } from "./entry.ts";
import { readable } from "./readable.ts";

/** An entry keeps this many of its latest revisions, and its first. */
export const MAX_REVISIONS = 200;

export interface Revision {
  version: number;
  created_at: Instant;
  author: string | null;
}

export type Wording = Pick<Entry, "title" | "summary" | "body">;
/** A revision that is older than custom fields has null for them. */
export type Kept = Wording & { fields: string | null };

/** Called by every save, in its transaction. */
export async function recordRevision(
  tx: Tx,
  before: Entry | undefined,
  saved: Entry,
  authorId: number | null,
): Promise<void> {
  const first = before?.version
    ? await rowsOf(tx, saved).select("version").orderBy("version").limit(1).executeTakeFirst()
    : undefined;
  // An imported entry has no revision until now, nor has one whose history was cleared.
  if (before?.version && !first) await insertRevision(tx, before, before.author_id);
  await insertRevision(tx, saved, authorId);
  if (!first || saved.version <= MAX_REVISIONS) return;
  await tx
    .deleteFrom("revisions")
    .where("site_id", "=", saved.site_id)
    .where("entry_id", "=", saved.id)
    .where("version", ">", first.version)
    .where("version", "<=", saved.version - MAX_REVISIONS)
    .execute();
}

async function insertRevision(tx: Tx, entry: Entry, author_id: number | null): Promise<void> {
  const { site_id, id, version, updated_at, title, summary, body, fields } = entry;
  await tx
    .insertInto("revisions")
    .values({
      site_id,
      entry_id: id,
      author_id,
      version,
      created_at: updated_at,
      title,
      summary,
      body,
      fields,
    })
    .execute();
}

/** Makes room in a site. Working copies stay, since their text is nowhere else. */
export function clearHistory(db: Db, site: Site): Promise<void> {
  return editSite(db, site, "Cleared the history", async (tx, edit) => {
    // No page changes, but a site's size is measured again only after it has asked for a publish.
    edit.onlyEntries([]);
    await tx.deleteFrom("revisions").where("site_id", "=", site.id).execute();
  });
}

function rowsOf(db: Db, entry: Entry) {
  return db.selectFrom("revisions").where("site_id", "=", entry.site_id).where("entry_id", "=", entry.id);
}

/** Newest first. */
export function revisionsOf(db: Db, entry: Entry): Promise<Revision[]> {
  return rowsOf(db, entry)
    .leftJoin("users", "users.id", "author_id")
    .select(["version", "revisions.created_at", "users.email as author"])
    .orderBy("version", "desc")
    .execute();
}

export async function wordingAt(db: Db, entry: Entry, version: number): Promise<Kept> {
  const wording = await rowsOf(db, entry)
    .select(["title", "summary", "body", "fields"])
    .where("version", "=", Math.min(version, entry.version + 1))
    .executeTakeFirst();
  if (!wording) throw new NotFound("There is no such revision.");
  return wording;
}

/** A run of text. A `skipped` one stands for unchanged lines far from any change. */
export interface Stretch {
  change: "same" | "added" | "removed" | "skipped";
  text: string;
}

export interface Difference {
  field: string;
  runs: Stretch[];
}

/** Comparing holds up the server. Past this time, what is left is shown as replaced whole. */
const BUDGET_MS = 150;
const MAX_LINES = 50_000;
const MAX_WORDWISE = 50_000;
const CONTEXT_LINES = 3;
const FIELDS = [
  ["title", "Title"],
  ["summary", "Summary"],
  ["body", "Text"],
  ["fields", "Custom fields"],
] as const;
/** Scripts without spaces are compared by character. */
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{M}\p{N}])+|[\s\S]/gu;

/** The fields that differ, compared line by line and then word by word. */
export function differences(before: Kept, after: Kept, declared: CustomField[] = []): Difference[] {
  const deadline = Date.now() + BUDGET_MS;
  return FIELDS.flatMap(([name, field]) => {
    const texts = [before, after].map((kept) =>
      name === "fields" ? inLines(kept.fields, declared) : kept[name],
    );
    const [old = [], next = []] = (name === "body" ? readable(...texts) : texts).map(linesOf);
    if (old.join("") === next.join("")) return [];
    return [{ field, runs: refined(compare(old, next, deadline), deadline) }];
  });
}

function inLines(fields: string | null, declared: CustomField[]): string {
  return Object.entries(readValues(fields ?? "{}"))
    .map(([name, value]) => {
      const label = declared.find((field) => field.name === name)?.label ?? name;
      return `${label}: ${typeof value === "boolean" ? (value ? "yes" : "no") : value}`;
    })
    .join("\n");
}

/** A text of very many lines counts as one. */
function linesOf(text: string): string[] {
  if (text.split("\n", MAX_LINES + 1).length > MAX_LINES) return [text];
  return text
    ? text
        .replace(/\r?\n$/, "")
        .split(/\r?\n/)
        .map((line) => `${line}\n`)
    : [];
}

function compare(before: string[], after: string[], deadline: number): Stretch[] {
  const timeout = deadline - Date.now();
  const parts = (timeout > 0 && diffArrays(before, after, { timeout })) || [
    { value: before, added: false, removed: true },
    { value: after, added: true, removed: false },
  ];
  return parts.map(({ value, added, removed }) => ({
    change: added ? "added" : removed ? "removed" : "same",
    text: value.join(""),
  }));
}

function refined(lines: Stretch[], deadline: number): Stretch[] {
  return lines.flatMap((run, index) => {
    const [previous, next] = [lines[index - 1], lines[index + 1]];
    if (run.change === "same") return folded(run.text, Boolean(previous), Boolean(next));
    if (run.change === "removed" && next?.change === "added") return byWord(run, next, deadline);
    return previous?.change === "removed" ? [] : [run];
  });
}

function byWord(removed: Stretch, added: Stretch, deadline: number): Stretch[] {
  const length = removed.text.length + added.text.length;
  if (length > MAX_WORDWISE) return [removed, added];
  const runs = compare(removed.text.match(WORD) ?? [], added.text.match(WORD) ?? [], deadline);
  const shared = runs.reduce((sum, { change, text }) => sum + (change === "same" ? text.length : 0), 0);
  // A rewrite that shares little but spaces reads better whole.
  return shared > Math.min(removed.text.length, added.text.length) / 2 ? runs : [removed, added];
}

function folded(text: string, followsChange: boolean, precedesChange: boolean): Stretch[] {
  const lines = linesOf(text);
  const from = followsChange ? CONTEXT_LINES : 0;
  const to = lines.length - (precedesChange ? CONTEXT_LINES : 0);
  if (to - from <= CONTEXT_LINES) return [{ change: "same", text }];
  return [
    { change: "same", text: lines.slice(0, from).join("") },
    { change: "skipped", text: `${(to - from).toLocaleString("en")} unchanged lines` },
    { change: "same", text: lines.slice(to).join("") },
  ];
}
