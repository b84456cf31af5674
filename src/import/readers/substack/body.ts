import type { Element } from "domhandler";
import { escapeUTF8 } from "entities";
import { figureHtml, READY, tag } from "../../../markdown/from-html/dom.ts";
import { htmlOf } from "../../../markdown/from-html/raw.ts";
import { lineOf } from "../../../markdown/from-html/text.ts";
import { codeFence, fence } from "../../../markdown/write.ts";
import { fieldsOf, firstText, listOf, textOf } from "../../input/fields.ts";
import { percentDecoded, webUrl } from "../../links/addresses.ts";
import type { Note } from "../../warnings.ts";
import {
  bookmarkHtml,
  cleanUp,
  dataOf,
  first,
  galleryHtml,
  linkHtml,
  playerHtml,
  type Rule,
  type Rules,
  ready,
  remove,
  textIn,
  unwrap,
} from "../clean-up.ts";

/** Subscribing, sharing, commenting and the like, which work only on Substack. */
const DEAD_END =
  /^%%|\/(subscribe|comments|leaderboard|chat|survey\/\d+)\/?(\?|$)|[?&](action=share|gift=true)|substack\.com\/(app|refer)\b/;

/** It set off buttons that are gone. */
const LAST_RULE = /<div><hr><\/div>\s*$/;

const attributes = (element: Element) => dataOf(element, "data-attrs");

export function substackHtml(html: string, note: Note): string {
  const footnotes: string[] = [];
  const footnote: Rule = (element) => {
    const id = element.attribs.id ?? first("a", element.children)?.attribs.id;
    const content = first(".footnote-content", element.children);
    if (!id || !content) return undefined;
    footnotes.push(tag("li", { id }, htmlOf(content.children)));
    return "";
  };
  const text = cleanUp(html, { ...RULES, "div.footnote": footnote }, note).replace(LAST_RULE, "");
  return footnotes.length > 0 ? text + tag("ol", { class: "footnotes" }, footnotes.join("")) : text;
}

const subscribeBox: Rule = (_, note) => {
  note("Substack’s boxes and buttons for subscribing, sharing and commenting were left out.", "detail");
  return "";
};

const staysOnSubstack =
  (what: string): Rule =>
  (_, note) => {
    note(`Its ${what} is not in Substack’s export, and was left out.`, "missing");
    return "";
  };

const card: Rule = (element) => {
  const { url, canonical_url, base_url, title, name, caption, truncated_body_text, hero_text } =
    attributes(element);
  const description = firstText(caption, truncated_body_text, hero_text);
  return bookmarkHtml(firstText(url, canonical_url, base_url), firstText(title, name), description);
};

const RULES: Rules = {
  // Substack filled in such an address for each reader.
  a: (element, note) => (element.attribs.href?.startsWith("%%") ? unwrap(element, note) : undefined),
  ".subscription-widget-wrap": subscribeBox,
  ".subscription-widget-wrap-editor": subscribeBox,
  ".subscribe-widget": subscribeBox,
  ".install-substack-app-embed": subscribeBox,
  ".community-chat": subscribeBox,
  ".directMessage": subscribeBox,
  ".button-wrapper": button,
  // Its words ask the reader to press a button, which may be gone by now.
  ".captioned-button-wrap": (element) => (first(`${READY}-block`, element.children) ? undefined : ""),
  ".paywall-jump": () => "<!--more-->",
  ".image-link-expand": remove,
  picture: ({ children }) => htmlOf(first("img", children) ?? []),
  img: ({ attribs }) => picture(attribs.src ?? "", attribs.alt ?? attribs.title),
  "a.image-link": (element, note) => {
    const href = original(element.attribs.href ?? "");
    const image = first("img", element.children);
    if (!image) return unwrap(element, note);
    const nameOf = (url = "") => percentDecoded(url).replace(/^.*\//, "");
    const isElsewhere = href && nameOf(href) !== nameOf(image.attribs.src);
    return isElsewhere ? tag("a", { href }, htmlOf(image)) : htmlOf(image);
  },
  ".image3": (element) => {
    const { src, title } = attributes(element);
    return src ? figureHtml(picture(textOf(src)), escapeUTF8(textOf(title))) : undefined;
  },
  ".image-gallery-embed": (element) => {
    const { images, caption, alt } = fieldsOf(attributes(element).gallery);
    const pictures = listOf(images).map((image) => picture(textOf(fieldsOf(image).src), textOf(alt)));
    const html = pictures.map((each) => tag("p", {}, each)).join("");
    return html ? figureHtml(galleryHtml(html), escapeUTF8(textOf(caption))) : undefined;
  },
  ".youtube-wrap": unwrap,
  ".vimeo-wrap": unwrap,
  ".tweet": quotedPost,
  ".twitter-embed": quotedPost,
  "div.comment": quotedPost,
  "div.instagram": (element) => {
    const { instagram_id: id, title } = attributes(element);
    return id ? linkHtml(`https://www.instagram.com/p/${textOf(id)}/`, textOf(title)) : undefined;
  },
  ".embedded-post-wrap": card,
  ".digest-post-embed": card,
  ".embedded-publication-wrap": card,
  ".file-embed-wrapper": ({ children }) => {
    const url = first(".file-embed-button", children)?.attribs.href;
    const description = escapeUTF8(textIn(".file-embed-description", children));
    return url && linkHtml(url, textIn(".file-embed-details-h1", children)) + tag("p", {}, description);
  },
  ".mention-wrap": (element) => {
    const { name, url } = attributes(element);
    return name ? tag("a", { href: textOf(url) }, escapeUTF8(textOf(name))) : undefined;
  },
  ".latex-rendered": (element) => ready(codeFence(textOf(attributes(element).persistentExpression), "math")),
  ".pullquote": ({ children }) => tag("blockquote", {}, htmlOf(children)),
  // Verse, in which only the line ends matter.
  ".preformatted-block": ({ children }) => {
    const verse = first("pre", children);
    return verse && tag("p", {}, htmlOf(verse.children).replaceAll("\n", "<br>"));
  },
  ".native-audio-embed": staysOnSubstack("sound recording"),
  ".native-video-embed": staysOnSubstack("video"),
  ".poll-embed": staysOnSubstack("poll"),
  // Substack draws many embeds from their data alone.
  div: (element, note) => {
    const kind = element.attribs["data-component-name"] ?? element.attribs.class;
    if (!element.attribs["data-attrs"] || element.children.length > 0) return undefined;
    const { url, title } = attributes(element);
    if (webUrl(textOf(url))) return playerHtml(textOf(url), textOf(title));
    return staysOnSubstack(`embed (${kind?.replace(/ToDOM$/, "")})`)(element, note);
  },
};

function button(element: Element, note: Note): string | undefined {
  const url = first("a", element.children)?.attribs.href ?? textOf(attributes(element).url);
  if (!url || DEAD_END.test(url)) return subscribeBox(element, note);
  return ready(fence("button", { url, label: lineOf(element.children) || textOf(attributes(element).text) }));
}

/** A tweet or a Substack note. */
function quotedPost(element: Element): string | undefined {
  const { url, full_text, name, username, photos, comment } = attributes(element);
  if (!url) return undefined;
  const words = escapeUTF8(firstText(full_text, fieldsOf(comment).body)).replaceAll("\n", "<br>");
  const pictures = listOf(photos).map((photo) => tag("p", {}, picture(textOf(fieldsOf(photo).img_url))));
  const source = linkHtml(textOf(url), firstText(name, username, fieldsOf(comment).name));
  return tag("blockquote", {}, tag("p", {}, words) + pictures.join("") + source);
}

function picture(src: string, alt = ""): string {
  return tag("img", { src: original(src), alt });
}

/** Substack's CDN serves a smaller copy, and names the original at the end of its URL. */
function original(url: string): string {
  const [, encoded] =
    /^https:\/\/(?:substackcdn|cdn\.substack)\.com\/image\/fetch\/.*\/(http[^/]+)$/.exec(url) ?? [];
  // The oldest store is closed to all but the CDN.
  return encoded && !encoded.includes("bucketeer-") ? percentDecoded(encoded) : url;
}
