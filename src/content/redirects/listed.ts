// Redirects with the addresses that they lead to today.
import type { Selectable } from "kysely";
import { type Paged, pagedList } from "../../db/query.ts";
import type { Db, Tables } from "../../db/tables.ts";
import { mentions } from "../../db/typed-search.ts";
import { NotFound } from "../../errors.ts";
import { authorAddress, categoryAddress, entryAddress, sectionAddress } from "../addresses.ts";
import { findAuthor } from "../catalogue/authors.ts";
import { type EntryKind, shownTitle, stateOf } from "../entries/entry.ts";
import { type Section, sectionsOf } from "../sections/sections.ts";
import type { Site } from "../sites/site.ts";
import { authorLists, isEmptyList } from "./moves.ts";

export type Redirect = Selectable<Tables["redirects"]>;

export interface ListedRedirect extends Redirect {
  /** Where it leads today: an address in the site, or a URL. */
  target: string;
  entry?: { id: number; kind: EntryKind; name: string; isPublic: boolean };
  /** It leads to an author who has no page, for want of a post to list. */
  isEmptyAuthor?: boolean;
}

const SEARCHED = ["source", "url", "title", "entries.slug", "path", "bylines.name", "bylines.slug"];

/**
 * Newest first. `q` is looked for in the old address, and in the target's address and name.
 * One whose target has come back to the old address leads nowhere else, and is left out.
 */
export async function listRedirects(
  db: Db,
  site: Site,
  { page, q }: { page: number; q: string },
): Promise<Paged<ListedRedirect>> {
  const sections = await sectionsOf(db, site);
  const found = await db
    .selectFrom("redirects")
    .leftJoin("entries", "entries.id", "redirects.entry_id")
    .leftJoin("bylines", "bylines.id", "redirects.byline_id")
    .leftJoin("categories", "categories.id", "redirects.category_id")
    .select(["redirects.id", "source", "entry_id", "kind", "entries.slug", "path", "published_at"])
    .select(["bylines.slug as author", "categories.slug as category"])
    .select(({ fn }) => fn.coalesce("entries.section_id", "redirects.section_id").as("section_id"))
    .where("redirects.site_id", "=", site.id)
    .$if(q !== "", (query) => query.where(mentions(SEARCHED, q)))
    .orderBy("redirects.id", "desc")
    .execute();
  const ids: number[] = [];
  for (const {
    id,
    source,
    entry_id,
    kind,
    slug,
    path,
    published_at,
    author,
    category,
    section_id,
  } of found) {
    const section = sections.find((one) => one.id === section_id)?.slug;
    const own = kind
      ? entryAddress(
          site,
          { id: entry_id ?? 0, kind, slug: slug ?? "", path: path ?? "", published_at },
          section,
        )
      : section
        ? category
          ? categoryAddress(section, category, site.main_section)
          : sectionAddress(section)
        : author && authorAddress(author);
    // A category's own address leads to its section while it is empty.
    if (own !== source || (category && (await findRedirect(db, site, id)).target !== source)) ids.push(id);
  }
  const list = await pagedList(ids, page);
  return { ...list, items: await Promise.all(list.items.map((id) => findRedirect(db, site, id))) };
}

export async function findRedirect(db: Db, site: Site, id: number): Promise<ListedRedirect> {
  const row = await db
    .selectFrom("redirects")
    .selectAll()
    .where("site_id", "=", site.id)
    .where("id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such redirect."));
  return { ...row, ...(await targetOf(db, site, await sectionsOf(db, site), row)) };
}

async function targetOf(
  db: Db,
  site: Site,
  sections: Section[],
  redirect: Redirect,
): Promise<Pick<ListedRedirect, "target" | "entry" | "isEmptyAuthor">> {
  const slugOf = (section: number | null) => sections.find(({ id }) => id === section)?.slug;
  if (redirect.entry_id) {
    const entry = await db
      .selectFrom("entries")
      .select(["id", "kind", "title", "slug", "path", "section_id", "status", "published_at", "deleted_at"])
      .select("language")
      .where("site_id", "=", site.id)
      .where("id", "=", redirect.entry_id)
      .executeTakeFirstOrThrow();
    return {
      target: entryAddress(site, entry, slugOf(entry.section_id)),
      entry: {
        id: entry.id,
        kind: entry.kind,
        name: shownTitle(site, entry) || entry.slug,
        isPublic: stateOf(entry) === "published",
      },
    };
  }
  if (redirect.byline_id) {
    const { slug } = await findAuthor(db, site, redirect.byline_id);
    const lists = await authorLists(db, site, redirect.byline_id);
    return { target: authorAddress(slug ?? ""), isEmptyAuthor: lists.length === 0 };
  }
  const section = slugOf(redirect.section_id);
  if (!section) return { target: redirect.url ?? "" };
  if (await isEmptyList(db, site, redirect)) return { target: sectionAddress(section) };
  const category = await db
    .selectFrom("categories")
    .select("slug")
    .where("site_id", "=", site.id)
    .where("id", "=", redirect.category_id)
    .executeTakeFirstOrThrow();
  return { target: categoryAddress(section, category.slug, site.main_section) };
}
