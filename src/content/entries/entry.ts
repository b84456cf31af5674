import { randomUUID } from "node:crypto";
import type { Expression, ExpressionBuilder, Selectable, SqlBool } from "kysely";
import { inSite } from "../../db/query.ts";
import type { Db, Tables, Tx } from "../../db/tables.ts";
import { Invalid, NotFound } from "../../errors.ts";
import { punctuationOf } from "../../markdown/options.ts";
import { typesetTitle } from "../../markdown/punctuation/title.ts";
import { type Instant, now } from "../../time.ts";
import { entryAddress } from "../addresses.ts";
import { requireOwnEntry, type SiteView } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { initialFields } from "./fields.ts";

export type EntryRow = Selectable<Tables["entries"]>;
export type Entry = EntryRow & { category_ids: number[] };
export type EntryKind = Entry["kind"];

export async function findEntry(db: Db, site: SiteView, kind: EntryKind, id: number): Promise<Entry> {
  const entry = await entryWhere(db, site, "id", id);
  if (entry?.kind !== kind) throw new NotFound(`There is no such ${kind}.`);
  return entry;
}

export function entryByGuid(db: Db, site: SiteView, guid: string): Promise<Entry | undefined> {
  return entryWhere(db, site, "guid", guid);
}

/** Every look-up of one entry comes through here, and so keeps an author to their own posts. */
async function entryWhere(
  db: Db,
  site: SiteView,
  column: "id" | "guid",
  value: number | string,
): Promise<Entry | undefined> {
  const row = await db
    .selectFrom("entries")
    .selectAll()
    .where("site_id", "=", site.id)
    .where(column, "=", value)
    .executeTakeFirst();
  if (!row) return undefined;
  requireOwnEntry(site, row);
  const links = await db
    .selectFrom("entry_categories")
    .select("category_id")
    .where("entry_id", "=", row.id)
    .orderBy("category_id")
    .execute();
  return { ...row, category_ids: links.map((link) => link.category_id) };
}

export async function addressOfEntry(db: Db, site: Site, entry: EntryRow): Promise<string> {
  const section = await db
    .selectFrom("sections")
    .select("slug")
    .where("site_id", "=", site.id)
    .where("id", "=", entry.section_id ?? 0)
    .executeTakeFirst();
  return entryAddress(site, entry, section?.slug);
}

/** What to call an entry in a message. */
export function nameOf(entry: { title: string; slug: string }): string {
  return entry.title || entry.slug;
}

/** A title as readers get it in plain text: smart punctuation takes the asterisks from `On *Emma*`. */
export function shownTitle(site: Site, { title, language }: { title: string; language: string }): string {
  const punctuation = punctuationOf(site, language || site.language);
  return (punctuation && typesetTitle(title, punctuation)?.text) || title;
}

type Entries = ExpressionBuilder<Tables, "entries">;

export type EntryState = "draft" | "scheduled" | "published" | "trashed";

interface Stateful {
  status: "draft" | "published";
  published_at: Instant | null;
  deleted_at: Instant | null;
}

export function stateOf(entry: Stateful): EntryState {
  if (entry.deleted_at) return "trashed";
  if (entry.status === "draft") return "draft";
  return entry.published_at && entry.published_at > now() ? "scheduled" : "published";
}

/** Public as soon as its date has come. */
export function isReleased(entries: Entries): Expression<SqlBool> {
  const finishedImports = entries.selectFrom("imports").select("imports.id").where("state", "=", "done");
  return entries.and([
    entries("entries.status", "=", "published"),
    entries("entries.deleted_at", "is", null),
    entries.or([
      entries("entries.import_id", "is", null),
      entries("entries.import_id", "in", finishedImports),
    ]),
  ]);
}

/** The condition for entries that readers may see at a moment. */
export function isPublic(at: Instant = now()): (entries: Entries) => Expression<SqlBool> {
  return (entries) => entries.and([isReleased(entries), entries("entries.published_at", "<=", at)]);
}

export type NewEntry = Omit<Entry, "id"> & { id?: number };

/** Who saves what. Without an id, the save makes a new entry. */
export interface Save {
  kind: EntryKind;
  id?: number;
  authorId: number | null;
}

export function blankEntry(site: Site, { kind, authorId }: Save, guid?: string): NewEntry {
  const time = now();
  return {
    site_id: site.id,
    guid: guid || randomUUID(),
    feed_id: "",
    kind,
    section_id: null,
    author_id: authorId,
    byline_id: null,
    title: "",
    slug: "",
    translation_of: null,
    status: kind === "page" ? "published" : "draft",
    published_at: null,
    updated_at: time,
    deleted_at: null,
    listed_at: time,
    version: 0,
    changed: 0,
    page_type: 0,
    position: 0,
    ...initialFields(kind),
    review_requested: 0,
    fields: "{}",
    template: "",
    import_id: null,
    summary: "",
    body: "",
    category_ids: [],
  };
}

/** A new entry's form carries its guid, so sending the form again finds the entry that it made. */
export async function storedFor(tx: Tx, site: Site, save: Save, guid?: string): Promise<Entry | undefined> {
  if (save.id !== undefined) return findEntry(tx, site, save.kind, save.id);
  const entry = guid ? await entryByGuid(tx, site, guid) : undefined;
  if (entry && entry.kind !== save.kind) throw new Invalid(`A ${entry.kind} already has this guid.`, "guid");
  return entry;
}

export function readBodies(db: Db, siteId: number, ids: number[]): Promise<{ id: number; body: string }[]> {
  return db
    .selectFrom("entries")
    .select(["id", "body"])
    .where(inSite(siteId))
    .where("id", "in", ids)
    .execute();
}
