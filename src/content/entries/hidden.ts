// A page wins over whatever else would be at its address. Its form says so first.
import type { Db } from "../../db/tables.ts";
import { ARCHIVE, categoriesAddress, filePath, SEARCH, sectionAddress, splitPaged } from "../addresses.ts";
import { bylineAt } from "../catalogue/bylines.ts";
import { type Section, sectionsOf } from "../sections/sections.ts";
import type { Site } from "../sites/site.ts";
import { entriesAt, holderOf, redirectFrom, rootFileNear, withPath } from "./paths.ts";

/** A page named like a file is a folder, and takes that file's place. */
const FIXED = new Map([
  ["/index.html", "the home page"],
  ["/404.html", "the “not found” page"],
  ["/categories/", "the list of categories"],
  [ARCHIVE, "the archive"],
  ["/index.xml/", "the RSS feed"],
  ["/atom.xml/", "the Atom feed"],
  ["/feed.json/", "the JSON feed"],
  ["/sitemap.xml/", "the sitemap"],
  ["/robots.txt/", "robots.txt"],
  ["/friends.opml/", "the list of friends’ feeds"],
]);

/** What readers would find at an address if the page `pageId` were not there, in words such as "the archive". */
export async function hiddenAt(
  db: Db,
  site: Site,
  address: string,
  pageId?: number,
): Promise<string | undefined> {
  const sections = await sectionsOf(db, site);
  const generated = await generatedAt(db, site, sections, address);
  if (generated) return generated;
  const post = (await entriesAt(db, site, sections, address)).find(
    ({ kind, deleted_at }) => kind === "post" && !deleted_at,
  );
  if (post) return holderOf(site, post);
  const file = await rootFileNear(db, site, address);
  if (file && [filePath(address), address.slice(1, -1)].includes(file)) return `the site’s file ${file}`;
  const source = await redirectFrom(db, site, address, pageId);
  return source && `the redirect from ${source}`;
}

/** Says so if a page has the address of a list, such as a category's. */
export async function pageOver(db: Db, site: Site, address: string): Promise<string | undefined> {
  const page = (await withPath(db, site, address)).find(({ deleted_at }) => !deleted_at);
  return page && `Readers find ${holderOf(site, page)} at ${address}, in place of this list of posts.`;
}

/** The part of `hiddenAt` that Pressrun makes by itself. */
export async function generatedAt(
  db: Db,
  site: Site,
  sections: Section[],
  address: string,
): Promise<string | undefined> {
  if (FIXED.has(address)) return FIXED.get(address);
  if (address === SEARCH) return site.search ? "the search page" : undefined;
  const [first = address, number] = splitPaged(address, site.paginate_path) ?? [];
  if (number && first === "/" && !site.paginate_path)
    return `page ${number} of the home page, in a theme that has one`;
  const list = await listAt(db, site, sections, first);
  if (list) return `${number ? `page ${number}` : "the first page"} of ${list}`;
  const year = new RegExp(`^${ARCHIVE}(\\d{4})/$`).exec(address)?.[1];
  if (year) return `the archive of ${year}`;
  const indexed = sections.find(({ slug }) => categoriesAddress(slug, site.main_section) === address);
  return indexed && `the list of categories in “${indexed.title}”`;
}

async function listAt(db: Db, site: Site, sections: Section[], address: string): Promise<string | undefined> {
  const section = sections.find(({ slug }) => sectionAddress(slug) === address);
  if (section) return `the list “${section.title}”`;
  const [, folder, slug = ""] = /^(.*\/)([^/]+)\/$/.exec(address) ?? [];
  if (folder === "/authors/") {
    const author = await bylineAt(db, site, slug);
    return author && `the posts by ${author.name}`;
  }
  if (!sections.some((one) => categoriesAddress(one.slug, site.main_section) === folder)) return undefined;
  const category = await db
    .selectFrom("categories")
    .select("name")
    .where((row) => row.and({ site_id: site.id, slug }))
    .executeTakeFirst();
  return category && `the category “${category.name}”`;
}
