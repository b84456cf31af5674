// Every published address is made here. An address starts with "/" at the site's root, which need not be
// the host's, and is not percent-encoded until it becomes a URL.
import { type Instant, wallClock } from "../time.ts";
import type { Installation } from "./installation.ts";

/** The main section's slug until it is renamed. A site's own is its `main_section`. */
export const MAIN_SECTION = "posts";
export const SEARCH = "/search/";
export const ARCHIVE = "/archive/";
export const MEDIA = "/media/";

/** Top-level folders that Pressrun fills, so that no section or post may take them. */
export const RESERVED_FOLDERS = [
  "categories",
  "authors",
  "media",
  "search",
  "archive",
  "sitemaps",
  "scripts",
];

export interface AddressRules {
  permalink: string;
  paginate_path: string;
  timezone: string;
  home_page_id: number | null;
}

export interface Addressable {
  /** A new entry has none. */
  id?: number;
  kind: "post" | "page";
  slug: string;
  path: string;
  published_at: Instant | null;
}

export function entryAddress(rules: AddressRules, entry: Addressable, section: string | undefined): string {
  if (entry.id === rules.home_page_id) return "/";
  if (entry.path) return entry.path;
  if (entry.kind === "page") return entry.slug.endsWith(".html") ? `/${entry.slug}` : `/${entry.slug}/`;
  let date: string | undefined;
  return rules.permalink.replace(/:[a-z]+/g, (part) => {
    if (part === ":slug") return entry.slug;
    if (part === ":section") return section ?? MAIN_SECTION;
    date ??= wallClock(entry.published_at ?? new Date().toISOString(), rules.timezone);
    return part === ":year" ? date.slice(0, 4) : part === ":month" ? date.slice(5, 7) : date.slice(8, 10);
  });
}

export function sectionAddress(section: string): string {
  return `/${section}/`;
}

/** `main` is the slug of the site's main section. */
export function categoriesAddress(section: string, main: string): string {
  return section === main ? "/categories/" : `/${section}/categories/`;
}

export function categoryAddress(section: string, category: string, main: string): string {
  return `${categoriesAddress(section, main)}${category}/`;
}

export function authorAddress(author: string): string {
  return `/authors/${author}/`;
}

/** Where a page's further pages and formats go: `/a.html` keeps them in `/a/`. */
export function folderOf(address: string): string {
  return address.replace(/\.html$/, "/");
}

export function pagedAddress(address: string, paginatePath: string, page: number): string {
  if (page === 1) return address;
  // A bare number in these two is a year or a category.
  const word = paginatePath || (/^(\/archive|(\/[^/]+)?\/categories)\/$/.test(address) ? "page" : "");
  return `${folderOf(address)}${word && `${word}/`}${page}/`;
}

/** The folder and number of an address that has the form of a list's later page. */
export function splitPaged(
  address: string,
  paginatePath: string,
): [folder: string, page: number] | undefined {
  const [, start = "", number] = /^(.*\/)(\d{1,6})\/$/.exec(address) ?? [];
  const page = Number(number);
  const folder = [start, start.replace(/[^/]+\/$/, "")].find(
    (one) => page > 1 && pagedAddress(one, paginatePath, page) === address,
  );
  return folder ? [folder, page] : undefined;
}

/** The file that serves an address, relative to the site's folder. */
export function filePath(address: string): string {
  return address.endsWith("/") ? `${address.slice(1)}index.html` : address.slice(1);
}

/** Whether a post here would sit on, or among, files that Pressrun generates. */
export function isGenerated(address: string, rules: AddressRules, sections: string[]): boolean {
  const [first = "", second] = address.split("/").filter(Boolean);
  if (RESERVED_FOLDERS.includes(first) || (first && first === rules.paginate_path)) return true;
  if (address.endsWith("/index.html") || address === "/404.html") return true;
  const [list] = splitPaged(address, rules.paginate_path) ?? [];
  if (!sections.includes(first)) return list === "/";
  return list === sectionAddress(first) || [undefined, rules.paginate_path, "categories"].includes(second);
}

/** The site's origin on the built-in host. */
export function hostedOrigin(installation: Pick<Installation, "url" | "sites_domain">, slug: string): string {
  const url = new URL(installation.url);
  url.hostname = `${slug}.${installation.sites_domain}`;
  return url.origin;
}

/** The site's public URL, ending in a slash. */
export function siteUrl(installation: Installation, site: { slug: string; url: string }): string {
  return site.url || `${hostedOrigin(installation, site.slug)}/`;
}

/** Where a site's comment forms post to. */
export function commentUrl(installation: Installation, slug: string): string {
  return `${installation.url}/comment/${slug}`;
}

/** Where writing apps sign in and post, by the `rel` that announces each. */
export function appEndpoints({ url }: Installation, site: { id: number }): Record<string, string> {
  const base = `${url}/sites/${site.id}`;
  return {
    micropub: `${base}/micropub`,
    "indieauth-metadata": `${base}/indieauth/metadata`,
    authorization_endpoint: `${base}/indieauth/authorize`,
    token_endpoint: `${base}/indieauth/token`,
  };
}

export function encodeAddress(address: string): string {
  return /^[\w./-]*$/.test(address) ? address : encodeURI(address).replace(/[#?']/g, percentEncode);
}

function percentEncode(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
}

/** Turns addresses into URLs under one site URL. */
export class Urls {
  readonly origin: string;
  /** `/`, or a path such as `/blog/`. */
  readonly basePath: string;

  constructor(base: string) {
    const url = new URL(base);
    this.origin = url.origin;
    this.basePath = url.pathname;
  }

  relative(address: string): string {
    return this.basePath + encodeAddress(address.slice(1));
  }

  absolute(address: string): string {
    return this.origin + this.relative(address);
  }
}
