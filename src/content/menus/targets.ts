// What a menu's items lead to, as the admin tells of it.
import { inSite } from "../../db/query.ts";
import type { Db } from "../../db/tables.ts";
import { mentions } from "../../db/typed-search.ts";
import { isPublic, nameOf, stateOf } from "../entries/entry.ts";
import { sectionsOf } from "../sections/sections.ts";
import type { Site } from "../sites/site.ts";
import { type MenuItem, menuItem } from "./menus.ts";

export interface Target {
  name: string;
  /** Why readers do not get it. */
  absence?: string;
}

const ABSENCES = {
  draft: "this page is a draft",
  scheduled: "this page is scheduled for later",
  trashed: "this page is in the trash",
  published: undefined,
};

/** The site's own pages, sections and categories among those that the items name, by keys such as `page 12`. */
export async function targetsOf(db: Db, site: Site, items: MenuItem[]): Promise<Map<string, Target>> {
  const ids = (column: "page_id" | "category_id") => [0, ...items.flatMap((item) => item[column] ?? [])];
  const targets = new Map<string, Target>();
  const pages = await db
    .selectFrom("entries")
    .select(["id", "title", "slug", "status", "published_at", "deleted_at"])
    .where(inSite(site.id))
    .where("kind", "=", "page")
    .where("id", "in", ids("page_id"))
    .execute();
  for (const page of pages)
    targets.set(`page ${page.id}`, { name: nameOf(page), absence: ABSENCES[stateOf(page)] });

  for (const { id, title } of await sectionsOf(db, site)) targets.set(`section ${id}`, { name: title });

  const categories = await db
    .selectFrom("categories")
    .select(["id", "name"])
    .select((row) =>
      row
        .selectFrom("entries")
        .innerJoin("entry_categories", "entry_id", "entries.id")
        .select("entries.id")
        .whereRef("category_id", "=", "categories.id")
        .where(isPublic())
        .where("entries.unlisted", "=", 0)
        .limit(1)
        .as("post"),
    )
    .where(inSite(site.id))
    .where("id", "in", ids("category_id"))
    .execute();
  for (const { id, name, post } of categories)
    targets.set(`category ${id}`, { name, absence: post ? undefined : "this category has no posts to list" });
  return targets;
}

/** The pages that have "Show in navigation" on, in their order, live or not. */
export async function navigationPages(db: Db, site: Site): Promise<(Target & { id: number })[]> {
  const pages = await db
    .selectFrom("entries")
    .select(["id", "title", "slug", "status", "published_at", "deleted_at"])
    .where("site_id", "=", site.id)
    .where("kind", "=", "page")
    .where("show_in_nav", "=", 1)
    .where("unlisted", "=", 0)
    .where("deleted_at", "is", null)
    .orderBy("position")
    .orderBy("id")
    .execute();
  return pages.map((page) => ({ id: page.id, name: nameOf(page), absence: ABSENCES[stateOf(page)] }));
}

/** Pages, then categories, with every word in their name: `most` of each, the shortest names first. */
export async function findTargets(db: Db, site: Site, words: string[], most: number): Promise<MenuItem[]> {
  const pages = await db
    .selectFrom("entries")
    .select("id")
    .where("site_id", "=", site.id)
    .where("kind", "=", "page")
    .where("deleted_at", "is", null)
    .where((row) => row.and(words.map((word) => mentions(["title", "slug"], word))))
    .$if(words.length > 0, (found) => found.orderBy((row) => row.fn("length", ["title"])))
    .orderBy("position")
    .orderBy("id")
    .limit(most)
    .execute();
  const categories = await db
    .selectFrom("categories")
    .select("id")
    .where("site_id", "=", site.id)
    .where((row) => row.and(words.map((word) => mentions(["name"], word))))
    .$if(words.length > 0, (found) => found.orderBy((row) => row.fn("length", ["name"])))
    .orderBy("slug")
    .limit(most)
    .execute();
  return [
    ...pages.map(({ id }) => menuItem("page", { page_id: id })),
    ...categories.map(({ id }) => menuItem("category", { category_id: id })),
  ];
}
