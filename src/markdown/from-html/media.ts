import { type ChildNode, type Element, isTag } from "domhandler";
import { findAll, findOne } from "domutils";
import { captionKey } from "../fences.ts";
import { fence, image, playerFence, videoPage } from "../write.ts";
import type { Conversion } from "./dom.ts";
import { hasClass, isBlank, tag } from "./dom.ts";
import { htmlOf, rawBlock, wrapped } from "./raw.ts";
import { lineOf } from "./text.ts";

export function sourceOf({ attribs }: Element): string {
  return (attribs["data-src"] ?? attribs["data-lazy-src"] ?? attribs.src ?? "").trim();
}

/** The same for every size that WordPress or Blogger makes of a picture. */
function pictureName(url: string): string {
  return url.replace(/\?.*|=[swh]\d+[\w-]*$/, "").replace(/^.*\/|(-\d+x\d+|-scaled)?\.\w+$/g, "");
}

/** An image that only links to a larger copy of itself becomes that copy. */
export function enlarged(link: Element): Element | undefined {
  const [only, other] = link.children.filter((child) => !isBlank(child));
  const { href = "" } = link.attribs;
  if (!only || other || !isTag(only) || only.name !== "img") return undefined;
  const isPicture = /\.(jpe?g|png|gif|webp|avif)(\?|$)|googleusercontent\.com\//i.test(href);
  if (!isPicture || pictureName(href) !== pictureName(sourceOf(only))) return undefined;
  // Blogger's `-h` addresses are pages around the picture.
  only.attribs.src = href.replace(/(\/s\d+)-h\//, "$1/");
  only.attribs.style = `${link.attribs.style ?? ""};${only.attribs.style ?? ""}`;
  return only;
}

/** Stays HTML if it floats, is an icon or has a tooltip, none of which Markdown can say. */
export function inlineImage(element: Element): string {
  const { alt = "", title = "", width = "", style = "", align = "", class: classes = "" } = element.attribs;
  const src = sourceOf(element);
  if (!src || hasClass(element, /wp-smiley|\bemoji\b/))
    return alt.replace(/[^\p{L}\p{N}\p{Emoji}:;() -]/gu, "");
  const float = /(?:float:\s*|align)(left|right)/i.exec(`${style} ${classes} align${align}`)?.[1];
  const hasTooltip =
    title && title !== alt && !src.toLowerCase().includes(title.toLowerCase().replace(/ /g, "-"));
  if (!float && !hasTooltip && !(/^\d+$/.test(width) && Number(width) <= 64)) return image(src, alt);
  const margin = float === "left" ? "0 1em 1em 0" : "0 0 1em 1em";
  const attributes = { src, alt, title, width, style: float && `float: ${float}; margin: ${margin}` };
  return tag("img", attributes).replace(/\s+/g, " ");
}

/** The block that can stand for the element, if it is a player. */
function playerBlock(element: Element): string | undefined {
  const { name, attribs } = element;
  const urls = [element, ...findAll(() => true, element.children)].flatMap(
    ({ attribs }) => attribs.src ?? attribs.data ?? attribs.value ?? [],
  );
  const [src] = urls;
  if (name === "audio" && src) return playerFence("audio", src, attribs.title);
  if (name === "video" && src && !findOne((child) => child.name === "track", element.children)) {
    return fence("video", { src, poster: attribs.poster });
  }
  const page = name === "iframe" ? urls.map(videoPage).find(Boolean) : undefined;
  return page && playerFence("video", page);
}

export function embedded(element: Element, conversion: Conversion): string {
  const block = playerBlock(element);
  if (!block && /^(object|embed)$/.test(element.name)) {
    conversion.note(`It has an <${element.name}>, which is kept in the text but may not be shown.`, "text");
  }
  return block ?? rawBlock(element);
}

export function figure(
  content: ChildNode[],
  caption: Element | null | undefined,
  conversion: Conversion,
): string[] {
  const blocks = conversion.blocks(content);
  const text = caption ? lineOf(caption.children) : "";
  if (!caption || !text) return blocks;
  const isPlain = !findOne(({ name }) => !/^(span|p|br)$/.test(name), caption.children);
  const [only = ""] = blocks;
  if (isPlain && blocks.length === 1) {
    const [picture, other] = findAll(({ name }) => name === "img", content);
    if (picture && !other && /^(!\[.*\)|<img [^>]*>)$/.test(only) && !lineOf(content)) {
      return [image(sourceOf(picture), picture.attribs.alt, text)];
    }
    const key = captionKey(/^```(\w+)\n/.exec(only)?.[1] ?? "");
    if (key) return [only.replace(/```$/, () => `${key}: ${text}\n\`\`\``)];
  }
  const html = htmlOf(caption.children).replace(/\s+/g, " ").trim();
  return [wrapped("figure", {}, [...blocks, tag("figcaption", {}, html)])];
}
