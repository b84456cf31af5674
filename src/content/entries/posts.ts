import { type Expression, type ExpressionBuilder, type SqlBool, sql } from "kysely";
import { DateTime } from "luxon";
import { countOf, type Paged, paged } from "../../db/query.ts";
import type { Db, Tables } from "../../db/tables.ts";
import { isMentioned, mentions, termsIn } from "../../db/typed-search.ts";
import { type Instant, now, wallClock } from "../../time.ts";
import { isOpenTo } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { autosavedDrafts } from "./current.ts";
import type { Entry } from "./entry.ts";
import { autosavedAt, describeEntries, type ListedEntry } from "./listed.ts";

export const POST_FILTERS = ["drafts", "review", "scheduled", "published", "deleted"] as const;
export const POST_SORTS = ["newest", "oldest", "edited", "title"] as const;

const MAX_TERMS = 8;

export interface PostFilters {
  filter?: (typeof POST_FILTERS)[number];
  /** Each word and quoted phrase must be in the title, slug or text. */
  q?: string;
  section?: number;
  category?: number;
  author?: number;
  /** Such as `2019-03`, in the site's zone. A draft without a date is in the month of its last save. */
  month?: string;
}

export interface PostQuery extends PostFilters {
  page: number;
  sort?: (typeof POST_SORTS)[number];
}

type Posts = ReturnType<typeof postsIn>;

/** Unless it is sorted otherwise, newest first, but see `usualSort`. */
export async function listPosts(
  db: Db,
  site: Site,
  { page, sort, ...filters }: PostQuery,
  size?: number,
): Promise<Paged<ListedEntry>> {
  const { posts } = await filtered(db, site, filters);
  const ordered = inOrder(posts, sort ?? usualSort(filters.filter)).select("id");
  const described = (rows: { id: number }[]): Promise<ListedEntry[]> => describeEntries(db, site, rows);
  if (sort !== "title" && !filters.q) {
    const load = async (offset: number, limit: number) =>
      described(await ordered.offset(offset).limit(limit).execute());
    return paged(await countOf(posts), page, load, size);
  }
  // Searching reads every text, so one pass gives both the count and the page.
  const found = sort === "title" ? await byTitle(db, site, ordered) : await ordered.execute();
  return paged(found.length, page, (offset, limit) => described(found.slice(offset, offset + limit)), size);
}

/** What is scheduled soonest, or has lain longest in the queue, comes first. */
export function usualSort(filter: PostFilters["filter"]): PostQuery["sort"] {
  return filter === "scheduled" || filter === "review" ? "oldest" : "newest";
}

export function waitingCount(db: Db, site: Site): Promise<number> {
  return countOf(postsIn(db, site, "review"));
}

export async function matchingPosts(db: Db, site: Site, filters: PostFilters): Promise<number[]> {
  const { posts } = await filtered(db, site, filters);
  return (await posts.select("id").execute()).map(({ id }) => id);
}

/** The months that have posts, as `2019-03`, latest first. */
export async function postMonths(db: Db, site: Site, filter: PostFilters["filter"]): Promise<string[]> {
  // A month in UTC touches two of the site's at most, and its first and last posts tell which.
  const ends = await postsIn(db, site, filter)
    .select(({ fn }) => [fn.min("listed_at").as("first"), fn.max("listed_at").as("last")])
    .groupBy(sql`substr(listed_at, 1, 7)`)
    .execute();
  const months = ends.flatMap(({ first, last }) => [monthOf(site, first), monthOf(site, last)]);
  return [...new Set(months)].sort().reverse();
}

function monthOf(site: Site, instant: Instant): string {
  return wallClock(instant, site.timezone).slice(0, 7);
}

function postsIn(db: Db, site: Site, filter: PostFilters["filter"]) {
  const posts = db
    .selectFrom("entries")
    .where("site_id", "=", site.id)
    .where("kind", "=", "post")
    .where(isOpenTo(site))
    .where("deleted_at", filter === "deleted" ? "is not" : "is", null);
  if (!filter || filter === "deleted") return posts;
  if (filter === "drafts") return posts.where("status", "=", "draft");
  if (filter === "review") {
    // By way of the reviews, so that counting them reads no post that is not among them.
    const reviews = db.selectFrom("reviews").select("entry_id").where("site_id", "=", site.id);
    return posts.where("status", "=", "draft").where("id", "in", reviews.where("step", "=", "asked"));
  }
  return posts
    .where("status", "=", "published")
    .where("listed_at", filter === "scheduled" ? ">" : "<=", now());
}

/** The query is wrapped, since Kysely's cannot be awaited. */
async function filtered(db: Db, site: Site, filters: PostFilters): Promise<{ posts: Posts }> {
  const { filter, q = "", section, category, author, month } = filters;
  const posts = postsIn(db, site, filter);
  const terms = termsIn(q).slice(0, MAX_TERMS);
  if (!(section || category || author || month || terms.length > 0)) return { posts };

  const drafts = [...(await autosavedDrafts(db, site)).values()];
  const matching = drafts.filter((draft) => draftMatches(site, draft, filters, terms));
  return {
    posts: posts.where((row) => {
      const isAmong = (some: Entry[]) => row("id", "in", [0, ...some.map(({ id }) => id)]);
      const matches = rowMatches(row, site, filters, terms);
      return row.or([row.and([row.not(isAmong(drafts)), matches]), isAmong(matching)]);
    }),
  };
}

function rowMatches(
  row: ExpressionBuilder<Tables, "entries">,
  site: Site,
  { section, category, author, month }: PostFilters,
  terms: string[],
): Expression<SqlBool> {
  const tests: Expression<SqlBool>[] = [];
  if (month) {
    const start = DateTime.fromISO(month, { zone: site.timezone });
    const end = start.plus({ months: 1 }).startOf("month");
    tests.push(row("listed_at", ">=", start.toJSDate().toISOString()));
    tests.push(row("listed_at", "<", end.toJSDate().toISOString()));
  }
  if (category) {
    const filed = row.selectFrom("entry_categories").select("entry_id").where("category_id", "=", category);
    tests.push(row("id", "in", filed));
  }
  if (section) tests.push(row("section_id", "=", section));
  if (author) tests.push(row("byline_id", "=", author));
  return row.and([...tests, ...terms.map((term) => mentions(["title", "slug", "body"], term))]);
}

/** The same test, for a draft whose autosaved changes are not in its row. */
function draftMatches(site: Site, draft: Entry, filters: PostFilters, terms: string[]): boolean {
  const { section, category, author, month } = filters;
  return (
    (!section || draft.section_id === section) &&
    (!category || draft.category_ids.includes(category)) &&
    (!author || draft.byline_id === author) &&
    (!month || monthOf(site, draft.published_at ?? draft.updated_at) === month) &&
    terms.every((term) => [draft.title, draft.slug, draft.body].some((text) => isMentioned(text, term)))
  );
}

function inOrder(posts: Posts, sort: PostQuery["sort"]): Posts {
  if (sort === "edited")
    return posts
      .orderBy((row) => row.fn.coalesce(autosavedAt(row), "updated_at"), "desc")
      .orderBy("id", "desc");
  const direction = sort === "oldest" ? "asc" : "desc";
  return posts.orderBy("listed_at", direction).orderBy("id", direction);
}

/** In the alphabet of the site's language, which the databases do not know. Posts without a title come last. */
async function byTitle(db: Db, site: Site, posts: Posts): Promise<{ id: number }[]> {
  const drafts = await autosavedDrafts(db, site);
  const rows = await posts.clearSelect().select(["id", "title"]).execute();
  const { compare } = new Intl.Collator(site.language, { numeric: true, ignorePunctuation: true });
  return rows
    .map((row) => drafts.get(row.id) ?? row)
    .sort((a, b) => Number(!a.title) - Number(!b.title) || compare(a.title, b.title));
}
