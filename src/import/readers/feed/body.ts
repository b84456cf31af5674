import { htmlToMarkdown } from "../../../markdown/from-html/convert.ts";
import { htmlToText, lineOf } from "../../../markdown/from-html/text.ts";
import { escapeText, link, player, playerFence } from "../../../markdown/write.ts";
import { webUrl } from "../../links/addresses.ts";
import { destinationsOf, rewriteLinks } from "../../links/rewrite.ts";
import type { Note } from "../../warnings.ts";
import { cleanUp, opens, type Rules, remove } from "../clean-up.ts";
import { mediumHtml } from "../medium/body.ts";
import { substackHtml } from "../substack/body.ts";
import { tumblrHtml } from "../tumblr/body.ts";
import type { Attachment, FeedItem } from "./parts.ts";

const CUT_SHORT = /(\[(…|\.\.\.)\]|…|\.\.\.)$/;
const READ_ON =
  /(read (more|on|the (rest|full))|continue reading|keep reading|weiterlesen|lire la suite)\b[^.\n]{0,120}$/i;

/** By the feed's generator. */
const SERVICES: [RegExp, typeof mediumHtml][] = [
  [/^substack/i, substackHtml],
  [/^medium/i, mediumHtml],
  [/^tumblr/i, tumblrHtml],
];

/** What was added for the feed alone: counters of readers, share links, a line against scrapers. */
const RULES: Rules = {
  img: ({ attribs }) => (attribs.width === "1" && attribs.height === "1" ? "" : undefined),
  ".feedflare": remove,
  ".blogger-post-footer": remove,
  p: ({ children }) =>
    /^The post .{1,500} (appeared first|first appeared) on /.test(lineOf(children)) ? "" : undefined,
};

/** `elsewhere` is a page on another site that the post is about. */
export function bodyOf(item: FeedItem, generator: string, elsewhere: string, note: Note): string {
  const service = SERVICES.find(([name]) => name.test(generator))?.[1];
  const written = item.html || item.summaryHtml;
  const html = cleanUp(service?.(written, note) ?? written, RULES, note);
  const warning = shortfall(item, html);
  if (warning) note(`${warning} Copy the rest from the old site, or import its full export.`, "text");
  const lineBreaks = !/<(p|br|div|ul|ol|h\d|table|blockquote)\b/i.test(html);
  const converted = htmlToMarkdown(html, { note, lineBreaks });
  const text = item.base
    ? rewriteLinks(converted, (url) => (url.startsWith("#") ? url : webUrl(url, item.base)?.href))
    : converted;
  const shown = new Set(destinationsOf(text).map((url) => url.replace(/\?_=\d+$/, "")));
  const players = item.attachments.flatMap((file) => playerOf(file) ?? []);
  const hasPlayer = /^```(music|video)$/m.test(text) && item.attachments.some(({ url }) => shown.has(url));
  const links = item.attachments
    .filter((file) => !playerOf(file) && !isPicture(file) && webUrl(file.url) && !shown.has(file.url))
    .map(({ url, title }) =>
      link(escapeText(title || url.replace(/\?.*/, "").replace(/^.*\//, "") || url), url),
    );
  const subject =
    elsewhere && !shown.has(elsewhere)
      ? (player(elsewhere) ?? link(escapeText(item.title || elsewhere), elsewhere))
      : "";
  return [...(hasPlayer ? [] : players), subject, text, ...links].filter(Boolean).join("\n\n");
}

export function isPicture({ mediaType, url }: Attachment): boolean {
  return mediaType.startsWith("image") || /\.(jpe?g|png|gif|webp|avif)(\?|$)/i.test(url);
}

function playerOf(file: Attachment): string | undefined {
  const kind = /^(audio|video)/.exec(file.mediaType)?.[1] as "audio" | "video" | undefined;
  if (!file.url || isPicture(file)) return undefined;
  return kind ? playerFence(kind, file.url, file.title) : player(file.url, file.title);
}

/** Says so if the feed does not hold the whole post. */
function shortfall(item: FeedItem, html: string): string | undefined {
  const text = htmlToText(html);
  const end = text.slice(-200);
  const isEpisode = item.attachments.some(playerOf);
  if (!html) return isEpisode ? undefined : "The feed has no text for it.";
  const isSummary = "The feed has only a summary of it.";
  if (READ_ON.test(end) && /<\/a>(\s|<\/\w+>)*$/.test(html.slice(-200))) return isSummary;
  if (item.html ? end.endsWith("[…]") : CUT_SHORT.test(end)) return isSummary;
  if (item.html || isEpisode) return undefined;
  if (!item.summaryMayBeWhole) return isSummary;
  const isOneParagraph = text.length < 1000 && !text.includes("\n") && !/<(img|iframe)\b/.test(html);
  return isOneParagraph && item.title ? "The feed seems to have only a summary of it." : undefined;
}

/** Empty if it is only the post's first words. */
export function summaryOf({ html, summaryHtml }: FeedItem): string {
  const summary = html ? htmlToText(cleanUp(summaryHtml, RULES, () => {})) : "";
  const start = summary.slice(0, 80).replace(/(…|\.\.\.).*/s, "");
  return summary && !opens(htmlToText(html), start) && !READ_ON.test(summary.slice(-200)) ? summary : "";
}
