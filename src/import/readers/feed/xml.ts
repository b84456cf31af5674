import { decodeHTMLStrict, escapeUTF8 } from "entities";
import { htmlToText, titleText } from "../../../markdown/from-html/text.ts";
import { firstText, flagOf } from "../../input/fields.ts";
import { detached } from "../../input/text.ts";
import { streamXml } from "../../input/xml.ts";
import { XmlElement } from "../../input/xml-builder.ts";
import type { SourceFile } from "../../items.ts";
import { webUrl } from "../../links/addresses.ts";
import type { Reading } from "../reader.ts";
import type { About, Attachment, FeedItem, Part } from "./parts.ts";

/** RSS 0.90 and 1.0 have their items beside the channel, later versions in it, and Atom in the root. */
export async function* xmlParts(file: SourceFile, opening: string, reading: Reading): AsyncGenerator<Part> {
  const [root = "", prefix = "", name = ""] = /<(\w+:)?(rss|feed|rdf)\b[^>]*>/i.exec(opening) ?? [];
  const attribute = (key: string) => new RegExp(`${key}=["']([^"']*)`).exec(root)?.[1];
  const isAtom = /feed/i.test(name);
  const parent = /rss/i.test(name) ? "channel" : `${/^atom:/i.test(prefix) || !isAtom ? prefix : ""}${name}`;
  const head = new XmlElement("channel", {});
  for await (const element of streamXml(file, parent.toLowerCase(), reading)) {
    if (element.name === "item") yield rssItem(element);
    else if (/^(atom:)?entry$/.test(element.name)) yield atomItem(element, attribute("xml:base"));
    else if (element.name === "channel") yield aboutOf(element);
    else if (head.children.length < 1000) head.children.push(element);
  }
  const about = aboutOf(head, attribute("xml:base"));
  yield { ...about, language: about.language || attribute("xml:lang") };
}

/** Atom's elements may have a prefix, and RSS borrows them. */
function childrenOf(element: XmlElement, name: string): XmlElement[] {
  return [...element.all(name), ...element.all(`atom:${name}`)];
}

function textOf(element: XmlElement, ...names: string[]): string {
  return firstText(...names.flatMap((name) => childrenOf(element, name)).map((child) => child.text()));
}

function linksOf(element: XmlElement, rel: string): Record<string, string>[] {
  const links = childrenOf(element, "link").map(({ attributes }) => attributes);
  return links.filter((link) => link.href && (link.rel ?? "alternate") === rel);
}

function hrefOf(element: XmlElement, rel: string, base?: string): string {
  const links = linksOf(element, rel);
  const href = (links.find(({ type = "html" }) => type.includes("html")) ?? links[0])?.href ?? "";
  return detached((href && base && webUrl(href, base)?.href) || href);
}

function aboutOf(feed: XmlElement, base?: string): About {
  return {
    type: "about",
    title: titleOf(feed),
    description: htmlToText(textOf(feed, "description", "subtitle", "tagline")),
    language: textOf(feed, "language", "dc:language"),
    link: textOf(feed, "link") || hrefOf(feed, "alternate", base),
    self: hrefOf(feed, "self", base),
    author: authorOf(feed),
    generator: textOf(feed, "generator"),
    isPrivate: flagOf(feed.text("itunes:block")),
  };
}

function titleOf(element: XmlElement): string {
  const [title] = childrenOf(element, "title");
  if (title?.attributes.type === "text") return title.text();
  return title?.attributes.type === "xhtml"
    ? htmlToText(title.text())
    : titleText(textOf(element, "title", "dc:title"));
}

/** RSS gives an e-mail address, which must not become a byline: `ann@example.com (Ann)`. */
function authorOf(element: XmlElement): string {
  const [author] = childrenOf(element, "author");
  const written = firstText(
    author && textOf(author, "name"),
    textOf(element, "dc:creator", "author", "itunes:author"),
  );
  const words = written.slice(0, 500).split(/\s+/);
  const name = words.filter((word) => !/.@.+\./.test(word)).join(" ");
  return titleText(name.replace(/^\((.*)\)$/, "$1"));
}

function attachmentOf({ url, href, type, medium, title = "", ...rest }: Record<string, string>): Attachment {
  return { url: detached(url ?? href ?? rest["rdf:resource"] ?? ""), mediaType: type ?? medium ?? "", title };
}

function commonOf(item: XmlElement) {
  const media = item.child("media:group") ?? item;
  const enclosures = [...item.all("enclosure"), ...item.all("enc:enclosure")].map(
    ({ attributes }) => attributes,
  );
  const files = [...enclosures, ...linksOf(item, "enclosure")].map(attachmentOf);
  // Media RSS mostly repeats the enclosure or the text's pictures, and WordPress adds the author's avatar.
  const played = media.all("media:content").map(({ attributes }) => attachmentOf(attributes));
  const labels = [...childrenOf(item, "category"), ...item.all("dc:subject")];
  const picture =
    media.child("media:thumbnail")?.attributes.url ?? item.child("itunes:image")?.attributes.href;
  return {
    type: "item" as const,
    title: titleOf(item),
    related: hrefOf(item, "related"),
    author: authorOf(item),
    categories: labels.map((each) =>
      titleText(detached(firstText(each.attributes.label, each.attributes.term, each.text()))),
    ),
    picture:
      picture ??
      played.find(({ url, mediaType }) => /^image/.test(mediaType) && !/gravatar/.test(url))?.url ??
      "",
    attachments:
      files.length > 0
        ? files
        : played.filter(({ mediaType }) => /^(audio|video)/.test(mediaType)).slice(0, 1),
    isReply: Boolean(item.child("thr:in-reply-to")),
    isDraft: flagOf(item.child("app:control")?.text("app:draft") ?? item.text("itunes:block")),
  };
}

function rssItem(item: XmlElement): FeedItem {
  const guid = item.child("guid");
  const id = firstText(guid?.text(), item.attributes["rdf:about"]);
  const isPermalink = webUrl(id) && guid?.attributes.ispermalink !== "false";
  return {
    ...commonOf(item),
    id,
    link: textOf(item, "feedburner:origlink", "link") || (isPermalink ? id : ""),
    html: textOf(item, "content:encoded", "content"),
    summaryHtml: textOf(item, "description", "itunes:summary", "media:description", "dc:description"),
    summaryMayBeWhole: true,
    date: textOf(item, "pubdate", "dc:date", "published"),
    updated: textOf(item, "updated", "dcterms:modified"),
  };
}

function atomItem(entry: XmlElement, feedBase: string | undefined): FeedItem {
  const [title] = childrenOf(entry, "title");
  const [content] = childrenOf(entry, "content");
  const within = (base: string | undefined, element?: XmlElement) => {
    const own = element?.attributes["xml:base"];
    return own ? (webUrl(own, base)?.href ?? base) : base;
  };
  const base = within(feedBase, entry);
  const described = escapeUTF8(entry.child("media:group")?.text("media:description") ?? "");
  const common = commonOf(entry);
  return {
    ...common,
    title: title && !title.attributes.type ? decodeHTMLStrict(title.text()) : common.title,
    id: textOf(entry, "id"),
    link: entry.text("feedburner:origlink") || hrefOf(entry, "alternate", base),
    related: common.related || (content?.attributes.src ?? ""),
    html: htmlIn(content) || described,
    summaryHtml: htmlIn(childrenOf(entry, "summary")[0]),
    base: within(base, content),
    date: textOf(entry, "published", "issued", "created"),
    updated: textOf(entry, "updated", "modified"),
  };
}

/** Text is Atom's default, but feeds that name no type often mean HTML. */
function htmlIn(element: XmlElement | undefined): string {
  const { type, mode } = element?.attributes ?? {};
  const text =
    mode === "base64" ? Buffer.from(element?.text() ?? "", "base64").toString() : (element?.text() ?? "");
  const isHtml = type ? type.includes("html") : /<\/(p|a|div)>|<br\b/i.test(text);
  return isHtml ? text.replace(/<(\/?)xhtml:/g, "<$1") : escapeUTF8(text);
}
