import { type ChildNode, DomHandler, Element, isTag, isText, Text } from "domhandler";
import { escapeUTF8 } from "entities";
import { Parser } from "htmlparser2";

/** Tells of what was changed or left out, and what kind of warning that is in an import. */
export type Tell = (message: string, kind?: "text" | "missing" | "detail" | "left-out") => void;

/** What the elements of one text share while it is converted. */
export interface Conversion {
  note: Tell;
  /** By the id of the note's element. */
  footnotes: Map<string, { number: number; isCited: boolean }>;
  /** The Markdown blocks for what an element holds. */
  blocks(nodes: ChildNode[]): string[];
}

export const names = (list: string): Set<string> => new Set(list.trim().split(/\s+/));

/** Holds Markdown that is ready, such as a formula. */
export const READY = "pressrun-markdown";

const BLOCKS = names(`address article aside audio blockquote body center dd details div dl dt embed fieldset
  figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr html iframe li main nav noscript object ol p pre
  script section style summary table tbody td tfoot th thead tr ul video ${READY}-block`);

const VERBATIM = names(
  `pre script style textarea svg math select video audio object ${READY} ${READY}-block`,
);

export const MAX_NESTING = 200;

class TooDeep extends Error {}

class ShallowHandler extends DomHandler {
  override onopentag(name: string, attributes: Record<string, string>): void {
    if (this.tagStack.length > MAX_NESTING) throw new TooDeep();
    super.onopentag(name, attributes);
  }
}

/** Nothing if elements nest past the limit. */
export function parseHtml(html: string): ChildNode[] | undefined {
  const handler = new ShallowHandler();
  try {
    new Parser(handler).end(html);
    return handler.root.children;
  } catch (error) {
    if (error instanceof TooDeep) return undefined;
    throw error;
  }
}

export function isBlock(node: ChildNode | undefined): boolean {
  return node !== undefined && isTag(node) && BLOCKS.has(node.name);
}

export function holdsBlock(node: ChildNode): boolean {
  return isTag(node) && (isBlock(node) || node.children.some(holdsBlock));
}

export function isBlank(node: ChildNode): boolean {
  return isText(node) ? !node.data.trim() : !isTag(node) || node.name === "br";
}

export function hasClass(element: Element, pattern: RegExp): boolean {
  return pattern.test(element.attribs.class ?? "");
}

/** Makes every line end a `<br>`, as blogs do that let authors leave out paragraph tags. */
export function withLineBreaks(nodes: ChildNode[]): ChildNode[] {
  return nodes.flatMap((node, index) => {
    if (isTag(node) && !VERBATIM.has(node.name)) node.children = withLineBreaks(node.children);
    if (!isText(node) || !node.data.includes("\n")) return node;
    const [before, after] = [nodes[index - 1], nodes[index + 1]];
    const isInBlock = !node.parent || !isTag(node.parent) || isBlock(node.parent);
    let text = node.data;
    if (before ? isBlock(before) : isInBlock) text = text.trimStart();
    if (after ? isBlock(after) : isInBlock) text = text.trimEnd();
    if (before && isTag(before) && before.name === "br") text = text.replace(/^[ \t]*\n/, "");
    return text.split(/(\n)/).map((part) => (part === "\n" ? new Element("br", {}) : new Text(part)));
  });
}

/** An element's HTML. Attributes without a value are left out. */
export function tag(name: string, attributes: Record<string, string | undefined>, html?: string): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value ? ` ${key}="${escapeUTF8(value)}"` : "",
  );
  return `<${name}${written.join("")}>${html === undefined ? "" : `${html}</${name}>`}`;
}

export function figureHtml(html: string, captionHtml: string): string {
  return tag("figure", {}, html + (captionHtml.trim() && tag("figcaption", {}, captionHtml.trim())));
}

export function codeHtml(code: string, language: string): string {
  return tag("pre", { class: language && `language-${language}` }, escapeUTF8(code));
}
