// A file at the site's root replaces whatever else is at its address, except a page. Its owner is told first.
import { posix } from "node:path";
import type { Db } from "../../db/tables.ts";
import { generatedAt } from "../entries/hidden.ts";
import { entriesAt, holderOf, type Placed, redirectFrom } from "../entries/paths.ts";
import { type Section, sectionsOf } from "../sections/sections.ts";
import type { Site } from "../sites/site.ts";
import { themeRef, themeWith } from "../themes/files.ts";

const GENERATED = new Map([
  ["robots.txt", "the robots.txt that Pressrun writes, which tells search engines of your sitemap"],
  ["_redirects", "the list of your redirects that hosts such as Netlify read"],
]);
const FEEDS = ["index.xml", "atom.xml", "feed.json"];

export interface Effect {
  /** A page is at its address, so readers do not get the file. */
  isHidden: boolean;
  /** That page, or else what the file replaces, in words. */
  other: string;
}

export async function effectOf(db: Db, site: Site, path: string): Promise<Effect | undefined> {
  const sections = await sectionsOf(db, site);
  // A page named like a file is a folder, and takes that file's place.
  const addresses = [...new Set([`/${path}`.replace(/(?<=\/)index\.html$/, ""), `/${path}`, `/${path}/`])];
  if (addresses[0] === "/" && site.home_page_id) return { isHidden: true, other: "the home page" };

  const entries: Placed[] = [];
  for (const address of addresses) entries.push(...(await entriesAt(db, site, sections, address)));
  const present = entries.filter(({ deleted_at }) => !deleted_at);
  const page = present.find(({ kind, status }) => kind === "page" && status === "published");
  if (page) return { isHidden: true, other: holderOf(site, page) };
  const post = present.find(({ kind }) => kind === "post");
  const other = post ? holderOf(site, post) : await madeAt(db, site, sections, path, addresses);
  return other ? { isHidden: false, other } : undefined;
}

/** What Pressrun or the theme would publish there. */
async function madeAt(
  db: Db,
  site: Site,
  sections: Section[],
  path: string,
  addresses: string[],
): Promise<string | undefined> {
  if (GENERATED.has(path)) return GENERATED.get(path);
  for (const address of addresses) {
    const generated = await generatedAt(db, site, sections, address);
    if (generated) return generated;
    const source = await redirectFrom(db, site, address);
    if (source) return `the redirect from ${source}`;
  }
  const { dir, base } = posix.parse(`/${path}`);
  if (FEEDS.includes(base) && (await generatedAt(db, site, sections, `${dir}/`)))
    return `the feed of ${dir}/`;
  const { files } = await themeWith(db, themeRef(site), [`static/${path}`]);
  return files.has(`static/${path}`) ? `the theme’s own ${path}` : undefined;
}
