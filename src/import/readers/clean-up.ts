import { type ChildNode, type Element, isTag } from "domhandler";
import { findAll, findOne } from "domutils";
import { escapeUTF8 } from "entities";
import { parseHtml, READY, tag } from "../../markdown/from-html/dom.ts";
import { htmlOf } from "../../markdown/from-html/raw.ts";
import { lineOf } from "../../markdown/from-html/text.ts";
import { fence, player } from "../../markdown/write.ts";
import { type Fields, fieldsOf, parsedJson } from "../input/fields.ts";
import { webUrl } from "../links/addresses.ts";
import type { Note } from "../warnings.ts";

/** The HTML that takes an element's place. Nothing leaves it to the next rule, and at last as it is. */
export type Rule = (element: Element, note: Note) => string | undefined;

/** By `name`, `.class` or `name.class`. */
export type Rules = Record<string, Rule>;

export const remove: Rule = () => "";
export const unwrap: Rule = ({ children }) => htmlOf(children);

/** Turns a service's own markup into plain HTML, from the inside out. */
export function cleanUp(html: string, rules: Rules, note: Note): string {
  const clean = (nodes: ChildNode[]): ChildNode[] =>
    nodes.flatMap((node) => {
      if (!isTag(node)) return node;
      node.children = clean(node.children);
      for (const selector of selectorsOf(node)) {
        const replacement = Object.hasOwn(rules, selector) ? rules[selector]?.(node, note) : undefined;
        if (replacement !== undefined) return parseHtml(replacement) ?? node;
      }
      return node;
    });
  const nodes = parseHtml(html);
  return nodes ? htmlOf(clean(nodes)) : html;
}

function selectorsOf({ name, attribs }: Element): string[] {
  const classes = attribs.class?.split(/\s+/) ?? [];
  return [...classes.flatMap((each) => [`${name}.${each}`, `.${each}`]), name];
}

export function first(selector: string, nodes: ChildNode[]): Element | undefined {
  return findOne((element) => selectorsOf(element).includes(selector), nodes) ?? undefined;
}

export function every(selector: string, nodes: ChildNode[]): Element[] {
  return findAll((element) => selectorsOf(element).includes(selector), nodes);
}

export function textIn(selector: string, nodes: ChildNode[]): string {
  return lineOf(first(selector, nodes)?.children ?? []);
}

/** The JSON in an attribute. */
export function dataOf({ attribs }: Element, attribute: string): Fields {
  return fieldsOf(parsedJson(attribs[attribute] ?? ""));
}

/** Markdown that `htmlToMarkdown` passes on as a block. */
export function ready(markdown: string): string {
  return tag(`${READY}-block`, {}, escapeUTF8(markdown));
}

export function linkHtml(url: string, label = ""): string {
  return tag("p", {}, tag("a", { href: url }, escapeUTF8(label || url)));
}

/** A player if the URL has one, and else a link. */
export function playerHtml(url: string, label = ""): string {
  const block = player(url, label);
  return block ? ready(block) : linkHtml(url, label);
}

/** Pictures that stood side by side. */
export function galleryHtml(html: string): string {
  return tag("div", { class: "gallery" }, html);
}

/** A link that was shown as a card. */
export function bookmarkHtml(url: string, title: string, description: string): string | undefined {
  return webUrl(url) && ready(fence("bookmark", { url, title, description }));
}

/** Whether a text only repeats how another one starts, as an excerpt made by a machine does. */
export function opens(text: string, excerpt: string): boolean {
  const letters = (words: string) => words.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  return letters(text.slice(0, 3 * excerpt.length + 100)).startsWith(letters(excerpt));
}
