import { escapeUTF8 } from "entities";
import { tag } from "../../../markdown/from-html/dom.ts";
import { type Fields, fieldsOf, listOf, rawText, textOf } from "../../input/fields.ts";
import { LIMITS } from "../../limits.ts";
import type { Note } from "../../warnings.ts";
import { cardHtml } from "./cards.ts";

/** The bits of a text node's `format`, innermost tag first. */
const FORMATS = Object.entries({ code: 16, strong: 1, em: 2, s: 4, u: 8, sub: 32, sup: 64, mark: 128 });

export function lexicalHtml(document: Fields, note: Note): string {
  return nodeHtml(fieldsOf(document.root), note, 0);
}

function nodeHtml(node: Fields, note: Note, depth: number): string {
  if (depth > LIMITS.nesting) {
    note(`Text nested more than ${LIMITS.nesting} deep was left out.`, "left-out");
    return "";
  }
  const children = listOf(node.children).map(fieldsOf);
  const inner = children.map((child) => nodeHtml(child, note, depth + 1)).join("");
  const type = textOf(node.type).replace(/^extended-/, "");
  switch (type) {
    case "text":
      return FORMATS.filter(([, bit]) => Number(node.format) & bit).reduce(
        (html, [name]) => tag(name, {}, html),
        escapeUTF8(rawText(node.text)),
      );
    case "linebreak":
      return "<br>";
    case "tab":
      return " ";
    case "paragraph":
      return tag("p", { align: textOf(node.format) }, inner);
    case "heading":
      return tag(/^h[1-6]$/.test(textOf(node.tag)) ? textOf(node.tag) : "h2", {}, inner);
    case "quote":
    case "aside":
      return tag("blockquote", {}, inner);
    case "link":
    case "autolink":
      return tag("a", { href: textOf(node.url), title: textOf(node.title) }, inner);
    case "list":
      return tag(node.listType === "number" ? "ol" : "ul", { start: textOf(node.start) }, inner);
    case "listitem":
      // A nested list has an item of its own, but belongs to the one before.
      return children[0]?.type === "list" ? inner : tag("li", {}, inner);
    default:
      return "children" in node || !type ? inner : cardHtml(type, node, note);
  }
}
