// What the counts of some days add up to.
import { describeEntries, type ListedEntry } from "../../content/entries/listed.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { type Day, daysIn, type Range } from "./days.ts";
import { entriesReadAt } from "./entries.ts";

export interface DayViews {
  day: Day;
  views: number;
}

/** A post or page, with the views of every address that it has had, or else a list. */
export interface ReadPage {
  path: string;
  views: number;
  entry: ListedEntry | undefined;
}

/** How many addresses are looked at for those that are the same entry's. */
const MERGED = 1000;

export function totalOf(counts: { views: number }[]): number {
  return counts.reduce((sum, { views }) => sum + views, 0);
}

export async function hasViews(db: Db, site: Ref): Promise<boolean> {
  const days = db.selectFrom("daily_views").select("day").where("site_id", "=", site.id);
  return Boolean(await days.limit(1).executeTakeFirst());
}

/** Every day of the range, with or without views. */
export async function viewsByDay(db: Db, site: Ref, range: Range): Promise<DayViews[]> {
  const rows = await countsIn(db, "daily_views", site, range).select(["day", "views"]).execute();
  const counted = new Map(rows.map(({ day, views }) => [day, views]));
  return daysIn(range).map((day) => ({ day, views: counted.get(day) ?? 0 }));
}

export async function topAddresses(
  db: Db,
  site: Ref,
  range: Range,
  limit: number,
): Promise<{ path: string; views: number }[]> {
  return (await top(db, "page_views", site, range, limit)).map(({ name, views }) => ({ path: name, views }));
}

export async function topReferrers(
  db: Db,
  site: Ref,
  range: Range,
  limit: number,
): Promise<{ host: string; views: number }[]> {
  const hosts = await top(db, "referrer_views", site, range, limit);
  return hosts.map(({ name, views }) => ({ host: name, views }));
}

export async function topPages(db: Db, site: Site, range: Range, limit: number): Promise<ReadPage[]> {
  const addresses = await topAddresses(db, site, range, MERGED);
  const paths = addresses.map(({ path }) => path);
  const ids = await entriesReadAt(db, site, paths);
  const merged = new Map<number | string, { path: string; views: number; id: number }>();
  for (const { path, views } of addresses) {
    const id = ids.get(path) ?? 0;
    merged.set(id || path, { path, id, views: views + (merged.get(id || path)?.views ?? 0) });
  }
  const pages = [...merged.values()].sort((a, b) => b.views - a.views).slice(0, limit);
  const entries = await describeEntries(db, site, pages);
  return pages.map(({ id, ...page }) => ({ ...page, entry: entries.find((entry) => entry.id === id) }));
}

function top(db: Db, table: "page_views" | "referrer_views", site: Ref, range: Range, limit: number) {
  const column = table === "page_views" ? "path" : "host";
  return countsIn(db, table, site, range)
    .select((row) => [
      row.ref(column).as("name"),
      row.cast<number>(row.fn.sum("views"), "bigint").as("views"),
    ])
    .groupBy(column)
    .orderBy((row) => row.fn.sum("views"), "desc")
    .orderBy(column)
    .limit(limit)
    .execute();
}

function countsIn(db: Db, table: "daily_views" | "page_views" | "referrer_views", site: Ref, range: Range) {
  return db
    .selectFrom(table)
    .where("site_id", "=", site.id)
    .where("day", ">=", range.from)
    .where("day", "<=", range.to);
}
