import {
  type Expression,
  expressionBuilder,
  type RawBuilder,
  type SelectQueryBuilder,
  type SqlBool,
  sql,
} from "kysely";

export const PAGE_SIZE = 25;

export interface Paged<T> {
  items: T[];
  page: number;
  pages: number;
  total: number;
}

/** Loads one page of an admin list. A page past the end gives the last one. */
export async function paged<T>(
  total: number,
  wanted: number,
  load: (offset: number, limit: number) => Promise<T[]>,
  size: number = PAGE_SIZE,
): Promise<Paged<T>> {
  const pages = Math.max(1, Math.ceil(total / size));
  const page = Math.min(Math.max(1, wanted), pages);
  return { items: await load((page - 1) * size, size), page, pages, total };
}

/** `paged`, for a list that is all in memory. */
export function pagedList<T>(items: T[], wanted: number, size?: number): Promise<Paged<T>> {
  return paged(items.length, wanted, async (offset, limit) => items.slice(offset, offset + limit), size);
}

/** What a list was asked for. */
export interface Search {
  q: string;
  filter: string;
  page: number;
}

export async function countOf<Schema, Table extends keyof Schema>(
  rows: SelectQueryBuilder<Schema, Table, object>,
): Promise<number> {
  const counting = rows.select(({ fn }) => fn.countAll<number>().as("total")).$castTo<{ total: number }>();
  return (await counting.executeTakeFirstOrThrow()).total;
}

/** Whether any of the columns holds the text, in any letter case. `%` and `_` are plain characters. */
export function contains(columns: string[], text: string): RawBuilder<SqlBool> {
  const tests = columns.map((name) => isLike(searched(name, text), `%${likeText(text)}%`));
  return sql<SqlBool>`(${sql.join(tests, sql` or `)})`;
}

/** A column in which to look for the text. `like` folds ASCII only, but is many times faster than folding every letter. */
export function searched(column: string, text: string): Expression<string> {
  const needsFolding = [...text].some(
    (letter) => letter > "\x7f" && letter.toLowerCase() !== letter.toUpperCase(),
  );
  return needsFolding
    ? expressionBuilder().fn<string>("lower_unicode", [sql.ref(column)])
    : sql.ref<string>(column);
}

export function likeText(text: string): string {
  return text.toLowerCase().replace(/[\\%_]/g, "\\$&");
}

export function isLike(column: Expression<string>, pattern: string): RawBuilder<SqlBool> {
  return sql<SqlBool>`${expressionBuilder()(column, "like", pattern)} escape '\\'`;
}

/**
 * Scopes a query that looks rows up by a list of ids. The plus keeps SQLite from preferring
 * an index on the site, which would make the look-up as slow as the site is large.
 */
export function inSite(siteId: number): RawBuilder<SqlBool> {
  return sql<SqlBool>`+site_id = ${siteId}`;
}

/** Keeps a statement within every database's limit on parameters. */
const ROWS_AT_ONCE = 500;

export function* inChunks<T>(items: T[], size = ROWS_AT_ONCE): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** For a query on `sites`. Forms, scripts and work under way still name a site by a slug that it had. */
export function hasHadSlug(slug: string): RawBuilder<boolean> {
  return sql<boolean>`sites.id = coalesce(
    (select id from sites named where named."slug" = ${slug}),
    (select site_id from former_slugs former where former."slug" = ${slug}))`;
}
