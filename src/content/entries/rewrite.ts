// Changes the text of many entries at once. It is no save: their dates and addresses stay as they are.

import { randomUUID } from "node:crypto";
import { setImmediate as breathe } from "node:timers/promises";
import type { Selectable } from "kysely";
import { counted } from "../../amounts.ts";
import { inChunks, inSite } from "../../db/query.ts";
import type { Db, Tables, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { now } from "../../time.ts";
import { authorshipOf } from "../catalogue/authors.ts";
import { sectionsOf } from "../sections/sections.ts";
import { editSite } from "../sites/edit.ts";
import { storageCheck } from "../sites/quotas.ts";
import type { SiteView } from "../sites/roles.ts";
import { siteById } from "../sites/site.ts";
import { type EntryRow, findEntry, nameOf } from "./entry.ts";
import { MAX_BODY, MAX_SUMMARY, MAX_TITLE } from "./form.ts";
import { MAX_REVISIONS, type Wording } from "./revisions.ts";
import { EntrySlugs } from "./slugs.ts";

export const WORDING = ["title", "summary", "body"] as const;

const ENTRIES_AT_ONCE = 50;
const COLUMNS = ["id", "kind", "slug", "version", "status", "published_at", "deleted_at"] as const;

type Copy = Selectable<Tables["working_copies"]> & { typed: Partial<Wording> };

/** An entry's saved text, and the autosaved copies that no save has overtaken, oldest first. */
export type Texts = Pick<EntryRow, (typeof COLUMNS)[number]> & Wording & { copies: Copy[] };

/** Gives what one of an entry's texts becomes. `copy` is 0 for the saved text, and then counts the autosaved ones. */
export type Rewrite = (text: string, field: keyof Wording, entry: Texts, copy: number) => string;

/** Reads a few entries at a time, and lets the server answer others in between. */
export async function* textsOf(db: Db, site: SiteView, ids: number[]): AsyncGenerator<Texts[]> {
  for (const some of inChunks([...new Set(ids)], ENTRIES_AT_ONCE)) {
    const rows = await db
      .selectFrom("entries")
      .select([...COLUMNS, ...WORDING])
      .where(inSite(site.id))
      .where("id", "in", some)
      .execute();
    const copies = await db
      .selectFrom("working_copies")
      .selectAll()
      .where(inSite(site.id))
      .where("entry_id", "in", some)
      .where("fields", "is not", null)
      .orderBy("id")
      .execute();
    yield rows
      .sort((a, b) => some.indexOf(a.id) - some.indexOf(b.id))
      .map((row) => ({
        ...row,
        copies: copies
          .filter(({ entry_id, version }) => entry_id === row.id && version === row.version)
          .map((copy) => ({ ...copy, typed: JSON.parse(copy.fields ?? "{}") })),
      }));
    await breathe();
  }
}

/** The entry as `rewrite` leaves it, or nothing if it stays as it is. */
export function rewritten(entry: Texts, rewrite: Rewrite): Texts | undefined {
  let differs = false;
  const through = <T extends Partial<Wording>>(texts: T, copy: number): T => {
    const next = { ...texts };
    for (const field of WORDING) {
      const text = texts[field];
      if (text !== undefined) next[field] = rewrite(text, field, entry, copy);
      differs ||= next[field] !== text;
    }
    return next;
  };
  const saved = through(entry, 0);
  const copies = entry.copies.map((copy, index) => ({ ...copy, typed: through(copy.typed, index + 1) }));
  return differs ? { ...saved, copies } : undefined;
}

/** Why the entry cannot be stored so, if it cannot. What was already too long may stay, or shrink. */
export function faultIn(before: Texts, after: Texts): string | undefined {
  if (after.kind === "page" && before.title && !after.title) return "a page needs a title";
  const limits = { title: MAX_TITLE[after.kind], summary: MAX_SUMMARY, body: MAX_BODY };
  const longest = (entry: Texts, field: keyof Wording): number =>
    Math.max(entry[field].length, ...entry.copies.map(({ typed }) => typed[field]?.length ?? 0));
  const field = WORDING.find((name) => longest(after, name) > Math.max(limits[name], longest(before, name)));
  return (
    field && `its ${field === "body" ? "text" : field} would pass ${counted(limits[field], "character")}`
  );
}

/**
 * Rewrites the title, summary and body of these entries, saved and autosaved, all or none, and gives the ids
 * of those that changed. Each gets a new version, so the build renders it again and an open editor is told,
 * and a revision in the actor's name. The caller chooses the entries, and so answers for the actor's rights.
 */
export function rewriteEntries(db: Db, site: SiteView, ids: number[], rewrite: Rewrite): Promise<number[]> {
  return editSite(db, site, "Rewrote entries", async (tx, edit) => {
    const requireRoom = await storageCheck(tx, site);
    const changed: number[] = [];
    let growth = 0;
    for await (const entries of textsOf(tx, site, ids)) {
      const changes = entries.flatMap((before) => {
        const after = rewritten(before, rewrite);
        const fault = after && faultIn(before, after);
        if (fault) throw new Invalid(`Nothing was changed, because of “${nameOf(before)}”: ${fault}.`);
        if (after) growth += bytesOf(after) - bytesOf(before);
        return after ? [after] : [];
      });
      if (changes.length > 0) await store(tx, site, changes);
      changed.push(...changes.map(({ id }) => id));
    }
    // As for a save, the revisions are not held against it, so that a full site can still be mended.
    requireRoom(growth);
    edit.onlyEntries(changed);
    return changed;
  });
}

export function bytesOf({ body, copies }: Texts): number {
  return copies.reduce(
    (sum, { typed }) => sum + Buffer.byteLength(typed.body ?? ""),
    Buffer.byteLength(body),
  );
}

async function store(tx: Tx, site: SiteView, entries: Texts[]): Promise<void> {
  const ids = entries.map(({ id }) => id);
  await addRevisions(tx, site, ids, "as it was");
  for (const { id, kind, version, title, summary, body, copies } of entries) {
    const next = version + 1;
    const settled = version === 0 ? await firstSettled(tx, site, { id, kind, title }) : {};
    await tx
      .updateTable("entries")
      .set({ title, summary, body, version: next, ...settled })
      .where(inSite(site.id))
      .where("id", "=", id)
      .execute();
    for (const copy of copies) await carryOver(tx, copy, next);
    if (next > MAX_REVISIONS) await dropOldRevisions(tx, site, id, next);
  }
  await addRevisions(tx, site, ids, "as it is");
}

/** A draft that only autosave has written gets what its first save would have given it. */
async function firstSettled(
  tx: Tx,
  { id: siteId }: SiteView,
  { id, kind, title }: Pick<Texts, "id" | "kind" | "title">,
): Promise<Partial<EntryRow>> {
  const site = await siteById(tx, siteId);
  const draft = await findEntry(tx, site, kind, id);
  const slug = await new EntrySlugs(tx, site, await sectionsOf(tx, site)).fromTitle({ ...draft, title });
  return { slug, ...(kind === "post" && (await authorshipOf(tx, site, draft))) };
}

/** The copy goes on under another id and name, since the tab that typed it has not seen the change. */
async function carryOver(tx: Tx, { id, typed, ...copy }: Copy, version: number): Promise<void> {
  await tx
    .updateTable("working_copies")
    .set({ fields: null })
    .where("site_id", "=", copy.site_id)
    .where("id", "=", id)
    .execute();
  await tx
    .insertInto("working_copies")
    .values({ ...copy, tab: randomUUID(), version, fields: JSON.stringify(typed) })
    .execute();
}

/** Only an entry without a history, such as an imported one, needs a revision of how it was. */
async function addRevisions(
  tx: Tx,
  site: SiteView,
  ids: number[],
  which: "as it was" | "as it is",
): Promise<void> {
  const same = ["site_id", "version", "fields", ...WORDING] as const;
  const entries = tx
    .selectFrom("entries")
    .select([...same, "id"])
    .where(inSite(site.id))
    .where("id", "in", ids)
    .where("version", ">", 0);
  const rows =
    which === "as it was"
      ? entries
          .select(["author_id", "updated_at"])
          .where(({ not, exists, selectFrom }) =>
            not(exists(selectFrom("revisions").select("entry_id").whereRef("entry_id", "=", "entries.id"))),
          )
      : entries.select(({ cast, val }) => [
          cast(val(site.actor?.userId ?? null), "bigint").as("author_id"),
          val(now()).as("created_at"),
        ]);
  await tx
    .insertInto("revisions")
    .columns([...same, "entry_id", "author_id", "created_at"])
    .expression(rows)
    .execute();
}

async function dropOldRevisions(tx: Tx, site: SiteView, id: number, version: number): Promise<void> {
  const first = tx
    .selectFrom("revisions")
    .select(({ fn }) => fn.min("version").as("version"))
    .where("entry_id", "=", id);
  await tx
    .deleteFrom("revisions")
    .where("site_id", "=", site.id)
    .where("entry_id", "=", id)
    .where("version", ">", first)
    .where("version", "<=", version - MAX_REVISIONS)
    .execute();
}
