// Which text of an entry is the current one. A draft is what its editor opens with, autosaved changes
// included. A live or scheduled entry is what was last saved, so that half-typed words are never published.

import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Db, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { inForm, type Sent } from "../custom-fields/sent.ts";
import { tryValues } from "../custom-fields/values.ts";
import { sectionsOf } from "../sections/sections.ts";
import { isOpenTo } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { changesIn, currentCopy, typedIn, withTyped, workingCopies } from "./drafts.ts";
import { type Entry, type EntryKind, findEntry } from "./entry.ts";
import type { Typed } from "./form.ts";

const WORDING = ["title", "summary", "body"];

/** The working copy that the editor opens with. It leaves out the status, which only a save may change. */
export interface Pending {
  copyId: number;
  typed: Typed;
}

export async function pendingIn(db: Db, entry: Entry): Promise<Pending | undefined> {
  const copy = currentCopy(entry, await workingCopies(db, entry));
  if (!copy) return undefined;
  const { status, ...typed } = await typedIn(db, entry, copy);
  return { copyId: copy.id, typed };
}

/** The entry as its editor shows it, less what no entry may have: a deleted category or section, a page's blank title, or a value that its field refuses. */
export async function workingCopyOf(db: Db, site: Site, entry: Entry): Promise<Entry> {
  const pending = await pendingIn(db, entry);
  if (!pending) return entry;
  const shown = withTyped(site, entry, pending.typed);
  const categories = await db
    .selectFrom("categories")
    .select("id")
    .where("site_id", "=", site.id)
    .where("id", "in", [0, ...shown.category_ids])
    .orderBy("id")
    .execute();
  const hasSection = (await sectionsOf(db, site)).some(({ id }) => id === shown.section_id);
  const section_id = hasSection ? shown.section_id : entry.section_id;
  const { fields } = await tryValues(db, site, { ...entry, section_id }, pending.typed as Sent);
  return {
    ...shown,
    fields,
    title: shown.title || (entry.kind === "page" ? entry.title : ""),
    category_ids: categories.map(({ id }) => id),
    section_id,
  };
}

export async function findCurrent(db: Db, site: Site, kind: EntryKind, id: number): Promise<Entry> {
  const entry = await findEntry(db, site, kind, id);
  return entry.status === "draft" ? workingCopyOf(db, site, entry) : entry;
}

/** The drafts whose rows are not current, by id: those among `ids`, or else all of the site's. */
export async function autosavedDrafts(db: Db, site: Site, ids?: number[]): Promise<Map<number, Entry>> {
  let copies = db
    .selectFrom("working_copies")
    .select(["entry_id", "version"])
    .where("site_id", "=", site.id)
    .where("fields", "is not", null);
  if (ids) copies = copies.where("entry_id", "in", [0, ...ids]);
  const rows = await db
    .selectFrom(copies.distinct().as("copy"))
    .innerJoin("entries", (join) =>
      join.onRef("entries.id", "=", "copy.entry_id").onRef("entries.version", "=", "copy.version"),
    )
    .select(["id", "kind"])
    .where("status", "=", "draft")
    .where(isOpenTo(site))
    .execute();
  const drafts = new Map<number, Entry>();
  for (const { id, kind } of rows) drafts.set(id, await findCurrent(db, site, kind, id));
  return drafts;
}

/** A tab that was open during the last save may have typed on. Only its writer can say which text is meant. */
export async function requireOneText(db: Db, site: Site, draft: Entry): Promise<void> {
  const [newest] = await workingCopies(db, draft);
  if (!newest || newest.version === draft.version || newest.created_at < draft.updated_at) return;
  const changes = changesIn(site, draft, await typedIn(db, draft, newest));
  if (!WORDING.some((name) => name in changes)) return;
  throw new Invalid(
    "This draft has two different texts, since it was saved while an editor had it open. Open it, choose one, and publish it there.",
  );
}

/** What its writer typed on after asking for review is published only from the editor, where it can be read. */
export async function requireReviewed(db: Db, site: Site, draft: Entry): Promise<void> {
  const copy = draft.review_requested ? currentCopy(draft, await workingCopies(db, draft)) : undefined;
  if (!copy || copy.author_id === site.actor?.userId) return;
  throw new Invalid("This draft has changed since it was sent for review. Open it, and publish it there.");
}

/**
 * After a save from outside the editor. A draft's copy has become part of the entry, and a live entry's
 * goes on over the new version. One that the save contradicts stays behind, where the editor links to it.
 */
export async function settleCopy(
  tx: Tx,
  site: Site,
  { copyId, typed }: Pending,
  before: Entry,
  saved: Entry,
): Promise<void> {
  const changes = changesIn(site, before, typed);
  const copy = tx.updateTable("working_copies").where("site_id", "=", site.id).where("id", "=", copyId);
  if (before.status === "draft") {
    const left = changesIn(site, saved, changes);
    if (!WORDING.some((name) => left[name])) await copy.set({ fields: null }).execute();
    return;
  }
  const names = Object.keys(changes) as (keyof Entry)[];
  const [old, next] = [
    { ...before, ...inForm(before.fields) },
    { ...saved, ...inForm(saved.fields) },
  ];
  if (saved.version === before.version || names.some((name) => !isDeepStrictEqual(old[name], next[name])))
    return;
  // Under another name, since the tab that typed it has not seen this save and must not save over it.
  const fields = names.length > 0 ? JSON.stringify(changes) : null;
  await copy.set({ fields, version: saved.version, tab: randomUUID() }).execute();
}
