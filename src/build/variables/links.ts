// Rendered Markdown is cached knowing nothing of the site. Its links and images are fitted to the site here.
import { decodeHTMLAttribute } from "entities";
import { lookup } from "mime-types";
import { MEDIA } from "../../content/addresses.ts";
import { playersAsLinks } from "../../markdown/blocks/video.ts";
import { escapeMarkup } from "../../themes/escaping.ts";
import type { TextFacts } from "../texts/rendered.ts";
import { addressIn } from "./addresses.ts";
import { type Image, imageNamed, useMedia } from "./images.ts";
import { layOutPictures } from "./pictures.ts";
import type { Scope } from "./scope.ts";
import { completeImage } from "./sized-picture.ts";

const TAG = /<(?:a|area|img|audio|video|source|track|iframe|embed|script|link)\s[^>]*>/gi;
/** Other quoted values match too, without a name, so that nothing inside one is taken for an attribute. */
const URL_ATTRIBUTE =
  /(\s(href|src|poster|srcset)\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s>"']+))|=\s*(?:"[^"]*"|'[^']*')/gi;
/** Most posts link to other sites only, and need no work. */
const MAY_NEED_WORK = /<img|=\s*["']?\/|\/media\//i;

export function isAbsoluteUrl(url: string): boolean {
  return /^[a-z][a-z0-9+.-]*:/i.test(url);
}

/** Outside a web page, as in a feed, every URL is made absolute. */
export function publishedHtml(
  scope: Scope,
  rendered: string,
  text: Pick<TextFacts, "needsDiagramScript">,
  page: { Permalink: string },
): string {
  const base = scope.engine.escaping === "html" ? undefined : page.Permalink;
  const widths = base ? undefined : scope.model.theme.manifest.picture_widths;
  const html = layOutPictures(rendered, (src) => imageAt(scope, src), widths);
  if (base) return playersAsLinks(html).replace(TAG, (tag) => fitTag(scope, tag, base));
  const fitted = MAY_NEED_WORK.test(html) ? html.replace(TAG, (tag) => fitTag(scope, tag)) : html;
  return text.needsDiagramScript
    ? fitted + scriptTag(scope, "mermaid.js") + scriptTag(scope, "diagrams.js")
    : fitted;
}

export interface Enclosure {
  Permalink: string;
  MediaType: string;
  Length: number;
}

const MUSIC = /<figure class="music">(?:<img [^>]*>)?<audio src="([^"]*)"/g;

/** The files that a text's music blocks play. One elsewhere counts if its address ends in its length: `#bytes=1234`. */
export function enclosuresIn(scope: Scope, html: string): Enclosure[] {
  const { urls } = scope.model;
  const own = urls.absolute("/");
  const enclosures = [...html.matchAll(MUSIC)].flatMap(([, src = ""]) => {
    const name = mediaName(src.startsWith(own) ? src.slice(own.length - 1) : (addressIn(scope, src) ?? ""));
    const file = useMedia(scope, name);
    if (!file || file.lost) return enclosureElsewhere(decodeHTMLAttribute(src));
    return { Permalink: urls.absolute(MEDIA + name), MediaType: file.content_type, Length: file.bytes };
  });
  return [...new Map(enclosures.map((each) => [each.Permalink, each])).values()];
}

function enclosureElsewhere(src: string): Enclosure[] {
  const [, url, bytes] = /^(https?:\/\/[^\s#]+)#bytes=(\d{1,12})$/.exec(src) ?? [];
  if (!url) return [];
  return [
    { Permalink: url, MediaType: lookup(url.replace(/\?.*/, "")) || "audio/mpeg", Length: Number(bytes) },
  ];
}

/** Fits the `url()`s of a site's custom CSS in the same way. */
export function publishedCss(scope: Scope, css: string): string {
  return css.replace(/(?<=url\(\s{0,9}["']?)[^\s"')]+/gi, (url) => fitUrl(scope, url, undefined));
}

/** Fits a link that was typed by itself, as in a menu. */
export function publishedUrl(scope: Scope, url: string): string {
  return fitUrl(scope, url, undefined);
}

/** One of Pressrun's own scripts, which is published for as long as a page asks for it. */
export function scriptUrl(scope: Scope, name: string): string {
  scope.need(`script ${name}`);
  return scope.model.urls.relative(`/scripts/${name}`);
}

function scriptTag(scope: Scope, name: string): string {
  return `<script src="${escapeMarkup(scriptUrl(scope, name))}" defer></script>\n`;
}

function fitTag(scope: Scope, tag: string, base?: string): string {
  let source = "";
  const fitted = tag.replace(
    URL_ATTRIBUTE,
    (all, start: string, name: string | undefined, ...quoted: (string | undefined)[]) => {
      if (!name) return all;
      const value = (quoted[0] ?? quoted[1] ?? quoted[2] ?? "").replaceAll('"', "&quot;");
      if (name.toLowerCase() === "src") source = value;
      const toSite = (url: string): string => fitUrl(scope, url, base);
      const result =
        name.toLowerCase() === "srcset" ? value.replace(/(?<=^\s*|,\s+)\S*[^\s,]/g, toSite) : toSite(value);
      return `${start}"${result}"`;
    },
  );
  return /^<img/i.test(tag) ? completeImage(fitted, imageAt(scope, source)) : fitted;
}

/** `url` is an attribute's text, entities and all, and so is the result. */
function fitUrl(scope: Scope, url: string, base: string | undefined): string {
  if (isAbsoluteUrl(url)) {
    const own = scope.model.urls.absolute("/");
    if (url.startsWith(own)) useMedia(scope, mediaName(url.slice(own.length - 1)));
    return url;
  }
  const address = addressIn(scope, url);
  if (address) useMedia(scope, mediaName(address));
  const rooted = address ? escapeMarkup(scope.model.urls.basePath) + address.slice(1) : url;
  return base ? (URL.parse(rooted, base)?.href ?? rooted) : rooted;
}

function mediaName(address: string): string {
  if (!address.startsWith(MEDIA)) return "";
  try {
    // A link to one of an image's sizes needs the image.
    return decodeURIComponent(address.slice(MEDIA.length).replace(/[?#].*/s, "")).replace(
      /\.\d+w\.webp$/,
      "",
    );
  } catch {
    return "";
  }
}

export function imageAt(scope: Scope, url: string): Image | undefined {
  return imageNamed(scope, mediaName(addressIn(scope, url) ?? ""));
}
