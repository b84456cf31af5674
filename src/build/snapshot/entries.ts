// What a build reads of a site's entries. Nothing that is not public gets past this file.

import { type Selectable, sql } from "kysely";
import { isPublic, isReleased } from "../../content/entries/entry.ts";
import {
  type Affects,
  type ENTRY_FIELDS,
  FIELDS,
  type FieldName,
  OTHER_COLUMNS,
} from "../../content/entries/fields.ts";
import { byName } from "../../content/fields.ts";
import { inSite } from "../../db/query.ts";
import type { Db, Tables } from "../../db/tables.ts";
import type { Instant } from "../../time.ts";

type Declared = typeof OTHER_COLUMNS & { [Name in FieldName]: (typeof ENTRY_FIELDS)[Name]["affects"] };

/** The columns that are declared to affect one of these. */
export type Column<Of extends Affects> = {
  [Name in keyof Declared]: Declared[Name] extends Of ? Name : never;
}[keyof Declared];

export function columnsOf<Of extends Affects>(...wanted: Of[]): Column<Of>[] {
  return Object.entries({ ...OTHER_COLUMNS, ...byName(FIELDS, ({ affects }) => affects) })
    .filter(([, affects]) => wanted.includes(affects as Of))
    .map(([name]) => name as Column<Of>);
}

const ENTRY_COLUMNS = columnsOf("place", "card", "text");
const COMMENT_COLUMNS = [
  "id",
  "entry_id",
  "parent_id",
  "guid",
  "author",
  "url",
  "by_member",
  "body",
  "created_at",
] as const;

export type PublicComment = Pick<Selectable<Tables["comments"]>, (typeof COMMENT_COLUMNS)[number]>;

/** An entry without its text, which is read in batches and only when it has changed. */
export interface PublicEntry extends Pick<Selectable<Tables["entries"]>, (typeof ENTRY_COLUMNS)[number]> {
  published_at: Instant;
  category_ids: number[];
  comments: PublicComment[];
}

/** All that an address or the order of a list may depend on. */
export type PlacedEntry = Pick<PublicEntry, Column<"place"> | "category_ids">;

/** Where a snapshot stands: after which publish request, and at what time. */
export interface Moment {
  request: number;
  now: Instant;
}

export interface Entries {
  entries: PublicEntry[];
  /** The id of every entry, public or not, in order. */
  ids: number[];
}

/** With more changed entries than this, loading them all is as quick. */
export const MAX_CHANGED = 500;

export async function allEntries(db: Db, siteId: number, now: Instant): Promise<Entries> {
  return { entries: await readEntries(db, siteId, now), ids: await idsAfter(db, siteId, 0) };
}

/** The public entries: all of them, or those among `ids`. */
export async function readEntries(
  db: Db,
  siteId: number,
  now: Instant,
  ids?: number[],
): Promise<PublicEntry[]> {
  if (ids?.length === 0) return [];
  const rows = await db
    .selectFrom("entries")
    .select(ENTRY_COLUMNS)
    .where(ids ? inSite(siteId) : sql<boolean>`site_id = ${siteId}`)
    .where(isPublic(now))
    .$if(ids !== undefined, (query) => query.where("id", "in", ids ?? []))
    .$narrowType<{ published_at: Instant }>()
    .execute();
  const entries = new Map<number, PublicEntry>();
  // A copy, as the driver's rows are hash tables, which are larger and slower to read.
  for (const row of rows) entries.set(row.id, { category_ids: [], comments: [], ...row });

  const links = db.selectFrom("entry_categories").select(["entry_id", "category_id"]);
  const ofSite = db.selectFrom("categories").select("id").where("site_id", "=", siteId);
  for (const link of await (ids
    ? links.where("entry_id", "in", ids)
    : links.where("category_id", "in", ofSite)
  ).execute()) {
    entries.get(link.entry_id)?.category_ids.push(link.category_id);
  }
  const comments = db
    .selectFrom("comments")
    .select(COMMENT_COLUMNS)
    .where("status", "=", "approved")
    .orderBy("created_at")
    .orderBy("id");
  for (const comment of await (ids
    ? comments.where("entry_id", "in", ids)
    : comments.where("site_id", "=", siteId)
  ).execute()) {
    entries.get(comment.entry_id)?.comments.push(comment);
  }
  return [...entries.values()];
}

export async function idsAfter(db: Db, siteId: number, after: number): Promise<number[]> {
  const rows = await db
    .selectFrom("entries")
    .select("id")
    .where("site_id", "=", siteId)
    .where("id", ">", after)
    .orderBy("id")
    .execute();
  return rows.map((row) => row.id);
}

/** The entries that were edited since an earlier snapshot, or whose time came. */
export async function changedEntryIds(
  db: Db,
  siteId: number,
  since: Moment,
  now: Instant,
): Promise<number[]> {
  const entries = db.selectFrom("entries").select("id").where("site_id", "=", siteId);
  const rows = await entries
    .where("changed", ">", since.request)
    .unionAll(entries.where("published_at", ">", since.now).where("published_at", "<=", now))
    .execute();
  return [...new Set(rows.map((row) => row.id))];
}

/** Those of `entries` that have a category or an author that has since been deleted, or merged into another. */
export async function orphanIds(db: Db, siteId: number, entries: Iterable<PublicEntry>): Promise<number[]> {
  const idsIn = async (table: "categories" | "bylines"): Promise<Set<number | null>> => {
    const rows = await db.selectFrom(table).select("id").where("site_id", "=", siteId).execute();
    return new Set([null, ...rows.map(({ id }) => id)]);
  };
  const [categories, bylines] = [await idsIn("categories"), await idsIn("bylines")];
  return [...entries]
    .filter((entry) => !bylines.has(entry.byline_id) || entry.category_ids.some((id) => !categories.has(id)))
    .map(({ id }) => id);
}

/** When the next scheduled entry is due. */
export async function nextDue(db: Db, siteId: number, now: Instant): Promise<Instant | null> {
  const next = await db
    .selectFrom("entries")
    .select("published_at")
    .where("site_id", "=", siteId)
    .where("published_at", ">", now)
    .where(isReleased)
    .orderBy("published_at")
    .limit(1)
    .executeTakeFirst();
  return next?.published_at ?? null;
}
