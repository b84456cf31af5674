import { categoriesAddress, filePath, MEDIA, pagedAddress, type Urls } from "../../content/addresses.ts";
import {
  decodeAddress,
  type Reference,
  sourcesMatching,
  splitReference,
  withinSite,
} from "../../content/redirects/addresses.ts";
import { type Ending, isEnding } from "../../content/redirects/endings.ts";
import { HOST_FILE, type HostFile } from "../../storage/site-folder.ts";
import { escapeMarkup } from "../../themes/escaping.ts";
import type { Context } from "../context.ts";
import type { Made } from "../graph/jobs.ts";
import type { Redirect } from "../snapshot/site.ts";
import { useMedia } from "../variables/images.ts";
import { addressOfList } from "../variables/keys.ts";
import { FormerPages } from "./former-pages.ts";
import { endingsOf, feedEndings, oldFeeds, oldHomePages } from "./old-endings.ts";

/** Old addresses, in three forms: for the built-in host, for hosts that read `_redirects`, and as small pages. */
export function redirects(context: Context): Made {
  const { urls, formats, site } = context.model;
  const endings = endingsOf(context);
  const moves = resolveRedirects(context, endings);
  const host: HostFile = {
    basePath: urls.basePath,
    types: Object.fromEntries(formats.map((format) => [format.file, format.mediaType])),
    redirects: moves,
    endings: [...feedEndings(context), ...endings],
    ...(site.visibility !== "public" && { visibility: site.visibility, language: site.language }),
  };
  const pages = new Map<string, string>();
  for (const [source, location] of moves) {
    const path = pagePath(context, source);
    if (path) pages.set(path, redirectPage(location, urls.origin));
  }
  const files: Made["files"] = [[HOST_FILE, JSON.stringify(host)], ...pages];
  // Last, for hosts that read only so many lines. Feed readers follow no page, so these get none.
  const lines = [
    ...moves,
    ...oldFeeds(context, endings, new Map(moves), (address) => isTaken(context, address)),
  ];
  if (lines.length > 0) files.push(["_redirects", ruleFile(lines, urls)]);
  return { files };
}

/** The first rule that matches wins, so those with a query come first. Their `!` puts them before a file at the path. */
function ruleFile(moves: HostFile["redirects"], urls: Urls): string {
  const withQuery: string[] = [];
  const plain: string[] = [];
  const literal = (text: string): string => text.replaceAll("*", "%2A").replaceAll(":", "%3A");
  for (const [source, location] of moves) {
    const { address, query } = splitReference(source);
    const path = literal(urls.relative(address));
    const pairs = literal(query.slice(1)).split("&");
    if (!query) plain.push(`${path} ${location} 301\n`);
    else if (pairs.every((pair) => /^[^/=][^=]*=/.test(pair)))
      withQuery.push(`${path} ${pairs.join(" ")} ${location} 301!\n`);
  }
  return withQuery.concat(plain).join("");
}

/** None for an address that no static host would answer with a web page, or that no file can be named for. */
function pagePath(context: Context, source: string): string | undefined {
  const path = filePath(/(\/|\.html?)$/.test(source) ? source : `${source}/`);
  const names = path.split("/");
  const isFit = (name: string): boolean => /^[^.?\0][^?\0]*$/.test(name) && Buffer.byteLength(name) <= 255;
  const looksLikeFile = (folder: string): boolean =>
    /^_redirects$|\.(?!php$|aspx?$|cgi$)[a-z][a-z0-9]{1,10}$/i.test(folder);
  const isUnderFile = names
    .slice(0, -1)
    .some((name, index) => looksLikeFile(name) || isPublished(context, names.slice(0, index + 1).join("/")));
  return names.every(isFit) && !isUnderFile && path.length < 700 ? path : undefined;
}

/** A refresh drops the reader's query and anchor. Where scripts run, this goes first and takes them along. */
const KEEP_PLACE =
  '{const to=new URL(document.querySelector("meta[http-equiv]").content.slice(7),location);' +
  "if(!to.search)to.search=location.search;if(!to.hash)to.hash=location.hash;location.replace(to)}";

function redirectPage(location: string, origin: string): string {
  const url = escapeMarkup(location);
  const canonical = location.startsWith("/") ? origin + url : url;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>Moved</title>
<link rel="canonical" href="${canonical}">
<meta http-equiv="refresh" content="0; url=${url}">
<script>${KEEP_PLACE}</script>
</head>
<body><p>This page has moved to <a href="${url}">${canonical}</a>.</p></body>
</html>
`;
}

/** Each old address with the URL where it ends up. Those that real content has taken, or that loop, are left out. */
function resolveRedirects(context: Context, endings: Ending[]): HostFile["redirects"] {
  const open = new Map<string, Redirect>();
  for (const redirect of context.model.snapshot.redirects.filter((one) => !isEnding(one))) {
    const { address, query } = splitReference(redirect.source);
    if (query || !isTaken(context, address)) open.set(address + query, redirect);
  }

  const locations = new Locations(context, open);
  const moves = new Map<string, string>();
  const sharing = new Map<string | undefined, number>();
  for (const redirect of open.values()) {
    const list = listOf(context, redirect);
    if (list && isLikeList(redirect, list)) sharing.set(list, (sharing.get(list) ?? 0) + 1);
  }
  const add = (pairs: Iterable<[from: string, to: string]>): void => {
    for (const [from, to] of pairs)
      if (!open.has(from) && !isTaken(context, from)) moves.set(from, context.model.urls.relative(to));
  };
  const former = new FormerPages(context, (address) => isTaken(context, address));
  add(former.all());
  for (const [source, redirect] of open) {
    const location = locations.of(redirect);
    if (location) moves.set(source, location);
    add(partsOfList(context, redirect, sharing, former));
  }
  for (const [from, to] of oldHomePages(context, endings, (address) => isTaken(context, address)))
    if (!open.has(from)) moves.set(from, context.model.urls.relative(to));
  return [...moves].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** By the fact, which is settled last. Asked directly, a path that is passing from one job to another would seem free. */
export function isPublished(context: Context, path: string): boolean {
  return context.facts.lastValueOf(context.facts.read(`taken:${path}`)) === "true";
}

function isTaken(context: Context, address: string): boolean {
  const folder = address.endsWith("/") ? address : `${address}/`;
  return [folder.slice(1, -1), filePath(folder)].some((path) => path && isPublished(context, path));
}

/** Follows each redirect to the end of its chain, once. */
class Locations {
  readonly #context: Context;
  readonly #open: Map<string, Redirect>;
  readonly #known = new Map<Redirect, string | undefined>();

  constructor(context: Context, open: Map<string, Redirect>) {
    this.#context = context;
    this.#open = open;
  }

  of(first: Redirect): string | undefined {
    const chain: Redirect[] = [];
    let next: Redirect | undefined = first;
    for (; next && !this.#known.has(next); next = this.#after(next)) {
      // Stays so if the chain comes back here.
      this.#known.set(next, undefined);
      chain.push(next);
    }
    let location = next ? this.#known.get(next) : this.#direct(chain.at(-1) ?? first);
    for (const redirect of chain.reverse()) {
      if (location && !location.includes("#")) location += this.#placeOf(redirect)?.fragment ?? "";
      this.#known.set(redirect, location);
    }
    return location;
  }

  #after(redirect: Redirect): Redirect | undefined {
    const place = this.#placeOf(redirect);
    return (place ? sourcesMatching(place) : []).map((source) => this.#open.get(source)).find(Boolean);
  }

  /** A URL counts as inside if the site has moved to it since. */
  #placeOf({ url }: Redirect): Reference | undefined {
    if (url?.startsWith("/")) return splitReference(url.replace(/^\/+/, "/"));
    const parsed = URL.parse(url ?? "");
    const inside = parsed && withinSite(parsed, new URL(this.#context.model.urls.absolute("/")));
    const place = inside ? splitReference(inside) : undefined;
    return place && { ...place, address: decodeAddress(place.address) };
  }

  #direct(redirect: Redirect): string | undefined {
    const context = this.#context;
    const { entry_id, url } = redirect;
    if (entry_id) {
      context.facts.read(`place:${entry_id}`);
      return context.model.entries.has(entry_id) ? context.page(`entry:${entry_id}`).RelPermalink : undefined;
    }
    const list = listOf(context, redirect);
    if (list) return context.page(list).RelPermalink;
    const place = this.#placeOf(redirect);
    if (!place) return URL.parse(url ?? "")?.href;
    if (place.address.startsWith(MEDIA)) useMedia(context, place.address.slice(MEDIA.length));
    return context.model.urls.relative(place.address) + place.query;
  }
}

/** A category with no posts has no list, so its section's stands in. For an author with none, nothing does. */
function listOf(context: Context, { section_id, category_id, byline_id }: Redirect): string | undefined {
  if (byline_id) {
    const author = context.page(`author:${byline_id}`);
    return context.lists.read("authors").includes(author) ? `author:${byline_id}` : undefined;
  }
  if (!section_id) return undefined;
  const term = `term:${section_id}:${category_id}`;
  return category_id && context.lists.count(term) > 0 ? term : `section:${section_id}`;
}

function isLikeList({ source, section_id }: Redirect, list: string): boolean {
  return (section_id !== null && source.includes("/categories/")) === list.startsWith("term:");
}

/** Many lists that were merged into a long one share this many redirects of further pages, or there would be millions. */
const SHARED_PAGES = 2000;

/** A list takes its feed, its further pages and its index of categories along. */
function* partsOfList(
  context: Context,
  redirect: Redirect,
  sharing: Map<string | undefined, number>,
  former: FormerPages,
): Generator<[from: string, to: string]> {
  const { source, section_id } = redirect;
  const list = listOf(context, redirect);
  if (!list || !/^[^?]*\/$/.test(source)) return;
  const target = context.page(list).Address;
  if (isTaken(context, `${target}index.xml`)) yield [`${source}index.xml`, `${target}index.xml`];

  if (!isLikeList(redirect, list)) return;
  const categories = addressOfList(context.model, `terms:${section_id}`);
  if (section_id && !list.startsWith("term:") && isTaken(context, categories))
    yield [categoriesAddress(source.slice(1, -1), context.model.mainSection.slug), categories];
  const { paginate_path } = context.model.site;
  const lists = sharing.get(list) ?? 1;
  const last = lists > 1 ? 1 + SHARED_PAGES / lists : Infinity;
  yield* former.of(list, source, last);
  for (let page = 2; page <= last && isTaken(context, pagedAddress(target, paginate_path, page)); page++)
    yield [pagedAddress(source, paginate_path, page), pagedAddress(target, paginate_path, page)];
}
