// Galleries, buttons and wide pictures, which other editors mark with classes.
import { type ChildNode, type Element, isTag, isText } from "domhandler";
import { findAll } from "domutils";
import { galleryLines } from "../blocks/gallery.ts";
import { isSafeLink, isSafeMedia } from "../escape.ts";
import { codeFence, fence, image, link } from "../write.ts";
import { type Conversion, hasClass, isBlank } from "./dom.ts";
import { enlarged, sourceOf } from "./media.ts";
import { lineOf } from "./text.ts";

const GALLERY =
  /(^|\s)((wp-block-|tiled-|sqs-|image-)?gallery|kg-gallery-card|wp-block-jetpack-(tiled-gallery|slideshow))(\s|$)/;
const BUTTON = /(^|\s)(wp-block-button|kg-button-card|sqs-block-button-container)(\s|$)/;

/** Nothing for any other element, or if the block would lose some of this one. */
export function card(element: Element, conversion: Conversion): string[] | undefined {
  if (hasClass(element, GALLERY)) return gallery(element, conversion);
  if (!hasClass(element, BUTTON)) return undefined;
  const [only, other] = findAll(({ name }) => name === "a", element.children);
  const [url = "", label] = [only?.attribs.href?.trim(), lineOf(element.children)];
  return url && label && !other && isSafeLink(url) ? [fence("button", { url, label })] : undefined;
}

/** Marks a lone picture as wide, if its element was. */
export function withWidth(element: Element, blocks: string[]): string[] {
  const width = /(?:^|\s)(?:align|kg-width-)(wide|full)(?:\s|$)/.exec(element.attribs.class ?? "")?.[1];
  const [picture, ...others] = width && blocks.length === 1 ? galleryLines(blocks[0] ?? "") : [];
  return picture && others.length === 0 ? [`${blocks[0]}{.${width}}`] : blocks;
}

interface Tile {
  picture: Element;
  href?: string;
  caption?: string;
}

/** The pictures in an element as a gallery, and then the caption of the whole. */
export function gallery(element: Element, conversion: Conversion): string[] | undefined {
  const tiles: Tile[] = [];
  const visit = (node: ChildNode, href?: string): boolean => {
    if (!isTag(node)) return !isText(node) || isBlank(node);
    if (/^(noscript|style)$/.test(node.name)) return true;
    if (node.name === "img") {
      tiles.push({ picture: node, href });
      return sourceOf(node) !== "" && isSafeMedia(sourceOf(node));
    }
    if (isCaption(node)) {
      const last = tiles.at(-1);
      const hasLink = findAll(({ name }) => name === "a", node.children).length > 0;
      if (!last || last.caption || hasLink) return false;
      last.caption = lineOf(node.children);
      return true;
    }
    const leadsTo = node.name === "a" && !enlarged(node) ? node.attribs.href : href;
    return !/^(video|audio|iframe)$/.test(node.name) && node.children.every((child) => visit(child, leadsTo));
  };
  const captions = element.children.filter(isCaption);
  if (!element.children.every((child) => isCaption(child) || visit(child)) || tiles.length < 2)
    return undefined;
  const lines = tiles.map(({ picture, href, caption }) => {
    const shown = image(sourceOf(picture), picture.attribs.alt, caption);
    return href && isSafeLink(href) ? link(shown, href) : shown;
  });
  return [
    codeFence(lines.join("\n"), "gallery"),
    ...captions.filter(isTag).flatMap(({ children }) => conversion.blocks(children)),
  ];
}

function isCaption(node: ChildNode): boolean {
  return isTag(node) && (node.name === "figcaption" || hasClass(node, /gallery-caption|wp-caption-text/));
}
