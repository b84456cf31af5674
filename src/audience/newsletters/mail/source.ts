// Where a letter's links and pictures lead: to what the site has published.
import { extname } from "node:path";
import { MEDIA, RESERVED_FOLDERS, type Urls } from "../../../content/addresses.ts";
import { decodeAddress, withinSite } from "../../../content/redirects/addresses.ts";
import { sharingCopyOf } from "../../../db/tables/media.ts";
import type { Db } from "../../../db/tables.ts";
import type { Direction } from "../../../markdown/direction.ts";
import { attribute, escapeHtml, isSafeLink } from "../../../markdown/escape.ts";
import type { MediaFile } from "../../../media/library.ts";
import { type Accent, COLUMN } from "./styles.ts";

/** What all parts of a letter know of its post and site. */
export interface Source {
  urls: Urls;
  /** Their slugs. */
  sections: string[];
  /** The post's own. */
  url: string;
  /** A mail program cannot load a picture from behind the passphrase. */
  isPrivate: boolean;
  /** The images that the letter may show, by name. */
  library: Map<string, MediaFile>;
  words: Record<string, string>;
  accent: Accent;
  /** Of the post's text. */
  direction: Direction;
}

export interface Picture {
  url: string;
  alt: string;
  /** Unknown for a picture on another host. */
  width?: number | undefined;
  /** Width over height. */
  ratio?: number | undefined;
}

/** Outlook shows no WebP, which the site's resized copies are, and Gmail no SVG. */
const SHOWN_TYPES = ["image/jpeg", "image/png", "image/gif"];
const UNSHOWN_ENDINGS = [".svg", ".avif", ".heic", ".tif", ".tiff"];
const MAX_ANIMATION_BYTES = 3_000_000;
const LONGEST_URL = 2000;
const MOST_PICTURES = 1000;

/** The images that `html` names, and `others`. */
export async function libraryOf(
  db: Db,
  site: { id: number },
  html: string,
  others: string[],
): Promise<Source["library"]> {
  const named = (html.match(/\/media\/[^\s"'<>/]+/g) ?? []).map(nameAt);
  const files = await db
    .selectFrom("media")
    .selectAll()
    .where("site_id", "=", site.id)
    .where("kind", "=", "image")
    .where("name", "in", [...new Set([...others, ...named])].slice(0, MOST_PICTURES))
    .execute();
  return new Map(files.map((file) => [file.name, file]));
}

function nameAt(address: string): string {
  return decodeAddress(address.slice(MEDIA.length).replace(/[?#].*/s, "")).replace(/\.\d+w\.webp$/, "");
}

/** None for a link that is broken or unsafe. */
export function absoluteUrl(source: Source, typed: string | undefined): string | undefined {
  const url = typed?.trim();
  if (!url || url.length > LONGEST_URL || !isSafeLink(url)) return undefined;
  const lacksPath = /^\/(?!\/)/.test(url) && !startsWithSitePath(source, url);
  return URL.parse(lacksPath ? source.urls.basePath + url.slice(1) : url, source.url)?.href;
}

/** On a site at `/posts/`, a link to `/posts/b/` only looks as if it did. */
function startsWithSitePath({ urls: { basePath }, sections }: Source, url: string): boolean {
  const isOwnFolder = (path: string): boolean =>
    [...sections, ...RESERVED_FOLDERS].includes(path.split("/")[1] ?? "");
  return url.startsWith(basePath) && (!isOwnFolder(basePath) || isOwnFolder(url.slice(basePath.length - 1)));
}

/** None if mail cannot show it. */
export function pictureAt(source: Source, typed: string | undefined): Picture | undefined {
  const url = URL.parse(absoluteUrl(source, typed) ?? "");
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  const address = withinSite(url, new URL(source.urls.absolute("/")));
  if (address && source.isPrivate) return undefined;
  if (address?.startsWith(MEDIA)) return pictureNamed(source, nameAt(address));
  return UNSHOWN_ENDINGS.includes(extname(url.pathname).toLowerCase())
    ? undefined
    : { url: url.href, alt: "" };
}

/** A site with a newsletter publishes the JPEG of each image that is heavy, or in another format. */
export function pictureNamed({ library, urls, isPrivate }: Source, name: string): Picture | undefined {
  const file = library.get(name);
  if (!file || isPrivate) return undefined;
  const copy = sharingCopyOf(file);
  const isAnimation = file.content_type === "image/gif" && file.bytes <= MAX_ANIMATION_BYTES;
  // The copy of a very tall picture is too narrow.
  const isCopyWorse = !copy || isAnimation || copy.width < Math.min(file.width ?? 0, COLUMN);
  const shown = isCopyWorse && SHOWN_TYPES.includes(file.content_type) ? file : copy;
  if (!shown) return undefined;
  const [width, height] = [file.width ?? shown.width, file.height ?? shown.height];
  const size = width && height ? { width, ratio: width / height } : {};
  return { url: urls.absolute(MEDIA + shown.name), alt: file.alt, ...size };
}

/** Outlook goes by the attribute alone, and the others by the style. */
export function imageTag({ url, alt, width }: Picture, widest = COLUMN, style = ""): string {
  const pixels = width ? String(Math.ceil(Math.min(width, widest))) : undefined;
  return `<img${attribute("src", url)} alt="${escapeHtml(alt.slice(0, 1000))}"${attribute("width", pixels)} style="max-width:100%;height:auto;border:0;vertical-align:middle;${style}">`;
}
