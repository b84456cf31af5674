// Nothing here changes what readers see, so nothing here asks for a publish.

import { hash, randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { sql } from "kysely";
import { z } from "zod";
import { siteTransaction } from "../../db/locks.ts";
import type { Db, Tx } from "../../db/tables.ts";
import { line, many, orNone, parse, wholeNumber } from "../../fields.ts";
import { type Instant, now, parseWallClock, wallClock } from "../../time.ts";
import { inForm, isFormName, isUntouched, type Sent } from "../custom-fields/sent.ts";
import { withUnchecked } from "../custom-fields/values.ts";
import { calledIn } from "../review/presence.ts";
import { sectionsOf } from "../sections/sections.ts";
import { editSite } from "../sites/edit.ts";
import { ENTRY_BYTES, requireStorage } from "../sites/quotas.ts";
import { hasRole, mayChange, PUBLISHED_POST, requireRole } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { blankEntry, type Entry, findEntry, type Save, stateOf, storedFor } from "./entry.ts";
import { readFormFor, readTyped, type Typed, validPart } from "./form.ts";
import { nextPagePosition } from "./pages.ts";
import { redirectFrom } from "./paths.ts";
import { EntrySlugs } from "./slugs.ts";

export interface Autosaved {
  entry: Entry;
  /** The working copy that this made, if it made one. */
  copyId?: number;
  /** The form differs from what was last saved. */
  hasChanges: boolean;
  /** Someone else has saved the entry since the sender opened it. */
  isOvertaken: boolean;
}

/** Keeps a form as its tab's working copy. A new entry becomes a draft of version 0, so that the lists show it. */
export function autosave(db: Db, site: Site, save: Save, input: unknown): Promise<Autosaved> {
  const { guid, version: _, ...typed } = readTyped(input);
  const sender = readSender(input);
  sender.tab ||= randomUUID();
  // An editor's bulk action would apply it, with the editor's rights.
  if (!hasRole(site, "editor")) delete typed.byline_id;
  if (!hasRole(site, "author")) delete typed.new_categories;
  return siteTransaction(db, site, async (tx) => {
    const known = validPart(save.kind, { guid: guid ?? "" }).guid;
    const entry = (await storedFor(tx, site, save, known)) ?? (await startDraft(tx, site, save, known));
    // The next Update would publish it.
    if (!mayChange(site, entry)) requireRole(site, "author", PUBLISHED_POST);
    if (!hasRole(site, "editor") && (await takesRedirect(tx, site, entry, typed))) delete typed.path;
    const { isLate, version } = await heardFrom(tx, entry, sender);
    const isOvertaken = (version ?? entry.version) !== entry.version;
    const hasChanges = Object.keys(changesIn(site, entry, typed)).length > 0;
    if (isLate) return { entry, hasChanges, isOvertaken };

    if (entry.version === 0) await showInLists(tx, withTyped(site, entry, typed));
    const kept = hasChanges ? { typed, authorId: save.authorId } : undefined;
    const copyId = await replaceCopy(tx, entry, { ...sender, version }, kept);
    return { entry, copyId, hasChanges, isOvertaken };
  });
}

/** Only an editor may take an address that redirects, and theirs may be the save that applies this copy. */
async function takesRedirect(db: Db, site: Site, entry: Entry, typed: Typed): Promise<boolean> {
  const { path } = await readFormFor(db, site, entry.kind, { path: typed.path }).catch(() => entry);
  return Boolean(path && path !== entry.path && (await redirectFrom(db, site, path, entry.id)));
}

export async function discardCopy(
  db: Db,
  site: Site,
  save: Save & { id: number },
  input: unknown,
): Promise<void> {
  const sender = readSender(input);
  await editSite(db, site, "Discarded unsaved changes", async (tx, edit) => {
    edit.nothingPublic();
    await replaceCopy(tx, await findEntry(tx, site, save.kind, save.id), sender);
  });
}

async function startDraft(tx: Tx, site: Site, save: Save, guid?: string): Promise<Entry> {
  await requireStorage(tx, site, ENTRY_BYTES);
  const { category_ids, ...row } = blankEntry(site, save, guid);
  const sections = await sectionsOf(tx, site);
  row.status = "draft";
  if (save.kind === "post") row.section_id = sections[0]?.id ?? null;
  else row.position = await nextPagePosition(tx, site);
  // A stand-in until the first save, so that half a title takes no slug from anyone.
  const standIn = `draft-${hash("sha1", row.guid).slice(0, 7)}`;
  row.slug = await new EntrySlugs(tx, site, sections).firstFree(row, standIn);
  const { id } = await tx.insertInto("entries").values(row).returning("id").executeTakeFirstOrThrow();
  return { ...row, id, category_ids };
}

async function showInLists(tx: Tx, { site_id, id, kind, title, body }: Entry): Promise<void> {
  const time = now();
  await tx
    .updateTable("entries")
    .set({ title: title || (kind === "page" ? "Untitled" : ""), body, updated_at: time, listed_at: time })
    .where("site_id", "=", site_id)
    .where("id", "=", id)
    .execute();
}

/** The typed fields that differ from the saved entry. Of one that was never saved, they all do. */
export function changesIn(site: Site, entry: Entry, typed: Typed): Typed {
  if (entry.version === 0) return typed;
  const valid = validPart(entry.kind, typed);
  if (valid.slug === "") valid.slug = entry.slug;
  if (valid.published_at === "" && stateOf(entry) === "published")
    valid.published_at = typedDate(site, entry);
  valid.category_ids?.sort((a, b) => a - b);
  const form: Record<string, unknown> = valid;
  const stored: Record<string, unknown> = {
    ...entry,
    published_at: typedDate(site, entry),
    new_categories: "",
    home: "keep",
  };
  const values = inForm(entry.fields);
  return Object.fromEntries(
    Object.entries(typed).filter(([name, text]) =>
      isFormName(name) ? !isUntouched(values[name], text) : !isDeepStrictEqual(form[name], stored[name]),
    ),
  );
}

// What a writer has typed but not saved. Each editor tab keeps its own, so none overwrites another's.

export interface WorkingCopy {
  id: number;
  tab: string;
  version: number;
  created_at: Instant;
  author_id: number | null;
  author: string | null;
}

const count = (label: string) => orNone(wholeNumber(label, 0, 2 ** 31 - 1)).default(null);
const Request = line("A recovered request", 80)
  .refine((text) => /^[^:]+:\d{1,9}$/.test(text), "A recovered request must look like tab:sequence.")
  .transform((text) => text.split(":"))
  .transform(([tab = "", sequence]) => ({ tab, sequence: Number(sequence) }));
const Sender = z.object({
  /** Made up by the editor's script when the page opens. Empty without JavaScript. */
  tab: line("The tab", 64).default(""),
  sequence: count("The sequence number"),
  /** The working copy that the form was filled from, which its text therefore replaces. */
  copy: count("The working copy"),
  version: count("The version"),
  /** The last requests of the earlier tabs whose text this one recovered from the browser, and so replaces. */
  recovered: many(Request, 10).default([]),
});
export type Sender = z.output<typeof Sender>;

export function readSender(input: unknown): Sender {
  return parse(Sender, input);
}

function rowsOf(db: Db, entry: Entry) {
  return db
    .selectFrom("working_copies")
    .where("site_id", "=", entry.site_id)
    .where("entry_id", "=", entry.id);
}

/** Newest first. */
export function workingCopies(db: Db, entry: Entry): Promise<WorkingCopy[]> {
  return rowsOf(db, entry)
    .leftJoin("users", "users.id", "author_id")
    .select(["working_copies.id", "tab", "version", "working_copies.created_at", "author_id"])
    .select(calledIn("users").as("author"))
    .where("fields", "is not", null)
    .orderBy("working_copies.id", "desc")
    .execute();
}

/** The copy that the editor opens with: the newest that no save has overtaken. */
export function currentCopy(entry: Entry, copies: WorkingCopy[]): WorkingCopy | undefined {
  return copies.find(({ version }) => version === entry.version);
}

export async function typedIn(db: Db, entry: Entry, copy: WorkingCopy): Promise<Typed> {
  const row = await rowsOf(db, entry).select("fields").where("id", "=", copy.id).executeTakeFirst();
  return JSON.parse(row?.fields ?? "{}");
}

/** Leaves out what only a save can settle: the address, the status, new categories and links to other entries. */
export function withTyped(site: Site, entry: Entry, typed: Typed): Entry {
  const { slug, path, home, translation_of, unlink_ids, ...rest } = validPart(entry.kind, typed);
  const { guid, version, status, new_categories, published_at, ...columns } = rest;
  const plain = { ...columns, fields: withUnchecked(entry.fields, typed as Sent) };
  if (published_at === "" && entry.status === "draft") return { ...entry, ...plain, published_at: null };
  const isRedated = published_at && published_at !== typedDate(site, entry);
  const date = isRedated ? parseWallClock(published_at, site.timezone) : undefined;
  return { ...entry, ...plain, published_at: date ?? entry.published_at };
}

/** An entry's date as its form shows it. */
export function typedDate(site: Site, { published_at }: Pick<Entry, "published_at">): string {
  return published_at ? wallClock(published_at, site.timezone) : "";
}

/** What the server last heard from a tab. Its own saves are never a conflict to it, even if it missed the answer. */
export async function heardFrom(
  db: Db,
  entry: Entry,
  sender: Sender,
): Promise<{ isLate: boolean; version: number | null }> {
  const last = sender.tab
    ? await rowsOf(db, entry).select(["sequence", "version"]).where("tab", "=", sender.tab).executeTakeFirst()
    : undefined;
  if (!last) return { isLate: false, version: sender.version };
  return {
    isLate: (sender.sequence ?? 0) <= last.sequence,
    version: Math.max(last.version, sender.version ?? 0),
  };
}

/** Replaces the sender's working copy. With nothing `typed`, only a mark stays, to turn away its late autosaves. */
export async function replaceCopy(
  tx: Tx,
  entry: Entry,
  sender: Sender,
  kept?: { typed: Typed; authorId: number | null },
): Promise<number | undefined> {
  const { tab, copy, sequence, version } = sender;
  if (!tab && !copy) return undefined;
  const replaced = await tx
    .deleteFrom("working_copies")
    .where("site_id", "=", entry.site_id)
    .where("entry_id", "=", entry.id)
    .where((row) =>
      row.or([
        row("tab", "=", tab),
        row("id", "=", copy ?? 0),
        row("fields", "is", null).and("version", "<", entry.version),
      ]),
    )
    .returning(sql<number>`coalesce(octet_length(fields), 0)`.as("bytes"))
    .execute();
  if (!tab) return undefined;
  const fields = kept ? JSON.stringify(kept.typed) : null;
  const growth = replaced.reduce((sum, { bytes }) => sum - bytes, Buffer.byteLength(fields ?? ""));
  await requireStorage(tx, { id: entry.site_id }, growth);
  for (const request of sender.recovered) if (request.tab !== tab) await retire(tx, entry, request);
  const { id } = await tx
    .insertInto("working_copies")
    .values({
      site_id: entry.site_id,
      entry_id: entry.id,
      author_id: kept?.authorId ?? null,
      tab,
      sequence: sequence ?? 0,
      version: version ?? entry.version,
      created_at: now(),
      fields,
    })
    .returning("id")
    .executeTakeFirstOrThrow();
  return id;
}

/** Drops a tab's copy up to a request, which may still be on its way. What that tab has typed since stays. */
async function retire(tx: Tx, entry: Entry, { tab, sequence }: z.output<typeof Request>): Promise<void> {
  const mark = { sequence, fields: null };
  await tx
    .insertInto("working_copies")
    .values({ ...mark, site_id: entry.site_id, entry_id: entry.id, tab, version: 0, created_at: now() })
    .onConflict((conflict) =>
      conflict
        .columns(["entry_id", "tab"])
        .doUpdateSet(mark)
        .where("working_copies.sequence", "<=", sequence),
    )
    .execute();
}
