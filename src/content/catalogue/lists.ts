// A site's categories or authors as their lists show them: searched, sorted, and with how much each is used.

import type { Expression, SqlBool } from "kysely";
import { inChunks } from "../../db/query.ts";
import type { Db } from "../../db/tables.ts";
import { isMentioned } from "../../db/typed-search.ts";
import { now } from "../../time.ts";
import type { Site } from "../sites/site.ts";
import { authorsOf } from "./authors.ts";
import { autosavedChoices } from "./autosaved-choices.ts";
import { categoriesOf } from "./categories.ts";

export type CatalogueKind = "categories" | "authors";

export interface Named {
  id: number;
  name: string;
  slug: string | null;
  /** Of an author who is a member. */
  email?: string | null;
}

/** `posts` counts drafts, scheduled posts and the trash too. */
export type Used = Named & { posts: number; published: number };

export interface CatalogueQuery {
  q?: string;
  sort?: "name" | "use";
  /** Only those that can be deleted with no post changing. */
  unused?: boolean;
}

/** By name. */
export function catalogueOf(db: Db, site: Site, kind: CatalogueKind): Promise<Named[]> {
  return kind === "categories" ? categoriesOf(db, site) : authorsOf(db, site);
}

/** Every word of `q` must be in the name, the slug or a member's e-mail address. */
export async function searchCatalogue(
  db: Db,
  site: Site,
  kind: CatalogueKind,
  all: Named[],
  { q = "", sort, unused }: CatalogueQuery,
): Promise<Used[]> {
  const words = q.split(/\s+/).filter(Boolean).slice(0, 8);
  const found = all.filter(({ name, slug, email }) =>
    words.every((word) => isMentioned([name, slug, email].join(" "), word)),
  );
  const used = await withUse(db, site, kind, found);
  if (!unused) return sort === "use" ? mostUsedFirst(used) : used;
  const chosen = (await autosavedChoices(db, site)).flatMap(
    ({ typed }) => (kind === "categories" ? typed.category_ids : typed.byline_id) ?? [],
  );
  const wanted = new Set(chosen.map(Number));
  return used.filter(({ id, posts, email }) => posts === 0 && !email && !wanted.has(id));
}

export function mostUsedFirst(records: Used[]): Used[] {
  return records.toSorted((a, b) => b.published - a.published || b.posts - a.posts);
}

/** Counts from indexes alone. Only the posts that are not published, which are few, are looked up. */
export async function withUse(db: Db, site: Site, kind: CatalogueKind, records: Named[]): Promise<Used[]> {
  const owned = db
    .selectFrom(kind === "categories" ? "categories" : "bylines")
    .select("id")
    .where("site_id", "=", site.id);
  const hidden = db
    .selectFrom("entries")
    .select("id")
    .where((row) => row.and({ site_id: site.id, kind: "post" }))
    .where(
      (row): Expression<SqlBool> =>
        row.or([
          row("deleted_at", "is not", null),
          row("status", "=", "draft"),
          row("listed_at", ">", now()),
        ]),
    );
  const links = linksOf(db, kind);
  const tally = async (some: typeof links): Promise<Map<number | null, number>> => {
    const rows = await some
      .select(({ fn }) => ["record", fn.countAll<number>().as("count")])
      .groupBy("record")
      .execute();
    return new Map(rows.map(({ record, count }) => [record, count]));
  };
  const all = await tally(links.where("record", "in", owned));
  const unpublished = await tally(links.where("post", "in", hidden));
  return records.map((record) => {
    const posts = all.get(record.id) ?? 0;
    return { ...record, posts, published: posts - (unpublished.get(record.id) ?? 0) };
  });
}

/** How many posts have any of these, which the caller has found to be the site's. */
export async function postsWith(db: Db, kind: CatalogueKind, records: Named[]): Promise<number> {
  const posts = new Set<number>();
  for (const some of inChunks(records.map(({ id }) => id))) {
    const links = await linksOf(db, kind).select("post").distinct().where("record", "in", some).execute();
    for (const { post } of links) posts.add(post);
  }
  return posts.size;
}

/** Which post has which category, or which author. */
function linksOf(db: Db, kind: CatalogueKind) {
  const links =
    kind === "categories"
      ? db.selectFrom("entry_categories").select(["entry_id as post", "category_id as record"])
      : db.selectFrom("entries").select(["id as post", "byline_id as record"]);
  return db.selectFrom(links.$castTo<{ post: number; record: number | null }>().as("links"));
}
