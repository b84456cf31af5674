import { type Element, isTag } from "domhandler";
import { findAll, findOne } from "domutils";
import { fenceNamed, hasFields } from "../fences.ts";
import { codeFence, fold, image, quote } from "../write.ts";
import { card, withWidth } from "./cards.ts";
import type { Conversion } from "./dom.ts";
import { hasClass, holdsBlock, isBlank, isBlock, READY, tag } from "./dom.ts";
import { inline } from "./inline.ts";
import { footnoteList, isFootnoteList, list } from "./lists.ts";
import { embedded, figure } from "./media.ts";
import { isEmpty, rawBlock, tellingAttributes, wrapped } from "./raw.ts";
import { lineOf, visibleText } from "./text.ts";

/** The Markdown blocks for an element that is a block, or holds one. */
export function block(element: Element, conversion: Conversion): string[] {
  if (isFootnoteList(element)) return footnoteList(element, conversion);
  if (/^h[1-6]$/.test(element.name)) return [heading(element, conversion)];
  const asCard = card(element, conversion);
  if (asCard) return asCard;
  const attributes = tellingAttributes(element);
  const blocks = withWidth(element, content(element, conversion));
  const background = /background(?:-image)?:\s*url\(["']?([^"')]+)/.exec(element.attribs.style ?? "")?.[1];
  if (background) blocks.unshift(image(background));
  if (element.name === "center") attributes.style = "text-align: center";
  // The theme centres pictures and players by itself.
  const isCentredMedia =
    attributes.style === "text-align: center" && blocks.every((text) => /^(\[?!\[|```)/.test(text));
  if (isCentredMedia) delete attributes.style;
  const isRaw = blocks.length === 1 && blocks[0]?.replace(/^<div>/, "").startsWith(`<${element.name} `);
  if (isEmpty(attributes) || blocks.length === 0 || (isRaw && element.name !== "div")) return blocks;
  return [wrapped("div", attributes, blocks)];
}

function content(element: Element, conversion: Conversion): string[] {
  const { name, children } = element;
  const child = (wanted: (element: Element) => boolean) => children.filter(isTag).find(wanted);
  const without = (left: Element | undefined) => children.filter((node) => node !== left);
  if (name === "figure" || hasClass(element, /(^|\s)wp-caption(\s|$)/)) {
    const caption = child((each) => each.name === "figcaption" || hasClass(each, /wp-caption-text/));
    return figure(without(caption), caption, conversion);
  }
  switch (name) {
    case `${READY}-block`:
      return [visibleText(children).trim()];
    case "hr":
      return hasClass(element, /footnotes-sep/) ? [] : ["---"];
    case "pre":
      return [code(element)];
    case "ul":
    case "ol":
      return [list(element, conversion)];
    case "table":
      return table(element, conversion);
    case "blockquote":
      return [conversion.blocks(children).join("\n\n")].filter(Boolean).map(quote);
    case "details": {
      const summary = child((each) => each.name === "summary");
      const title = inline(
        summary?.children.flatMap((node) => (isTag(node) && isBlock(node) ? node.children : node)) ?? [],
        conversion,
      );
      return [fold(title || "Details", conversion.blocks(without(summary)).join("\n\n"))];
    }
    case "audio":
    case "video":
    case "iframe":
    case "object":
    case "embed":
      return [embedded(element, conversion)];
    case "script":
    case "style":
    case "form":
      conversion.note(`It has a <${name}>, which is kept in the text but may not work.`, "text");
      return [rawBlock(element)];
    case "dl":
    case "address":
      return [rawBlock(element)];
    default:
      // A link or emphasis around blocks has no Markdown.
      return /^(a|b|strong|i|em|u|s|del|code|svg|math)$/.test(name) &&
        !/font-weight:\s*normal/.test(element.attribs.style ?? "")
        ? [rawBlock(element)]
        : conversion.blocks(children);
  }
}

function heading(element: Element, conversion: Conversion): string {
  const { id, ...attributes } = tellingAttributes(element);
  if (!isEmpty(attributes) || element.children.some(holdsBlock)) return rawBlock(element);
  if (element.children.every(isBlank)) return "";
  const ownId = lineOf(element.children)
    .toLowerCase()
    .replace(/[^\p{L}\p{N} -]/gu, "")
    .replace(/ +/g, "-");
  const anchor = id && id !== ownId ? tag("a", { id }, "") : "";
  const text = inline(element.children, conversion)
    .trim()
    .replace(/\n+/g, "<br>")
    .replace(/#$|\{(?=:? *[#.][^{]*\}$)/, "\\$&");
  return `${"#".repeat(Number(element.name[1]))} ${anchor}${text}`;
}

function code(element: Element): string {
  const inner = findAll(() => true, element.children);
  if (inner.some(({ name, attribs }) => name === "img" || attribs.href)) return rawBlock(element);
  const holders = [element, findOne(({ name }) => name === "code", element.children)];
  const hints = holders.map(
    (each) => `${each?.attribs.class} lang-${each?.attribs["data-lang"] ?? each?.attribs.lang ?? ""}`,
  );
  const language = /(?:\blang(?:uage)?[-:]|brush:\s*)([\w+#-]+)/.exec(hints.join(" "))?.[1] ?? "";
  const text = visibleText(element.children, "\n");
  // Under the name of a block, the code would be read as its fields.
  return (
    text.trim() && codeFence(text, hasFields(language) || fenceNamed(language)?.pictures ? "" : language)
  );
}

const RULES: Record<string, string> = { left: ":--", center: ":-:", right: "--:" };

/** Markdown has tables with one header row and one line in each cell. Any other stays HTML. */
function table(element: Element, conversion: Conversion): string[] {
  const parts = findAll(() => true, element.children);
  const rows = parts.filter(({ name }) => name === "tr").map((row) => row.children.filter(isTag));
  const [head = [], ...body] = rows;
  if (hasClass(element, /tr-caption-container/) && rows.length === 2 && rows.flat().length === 2) {
    return figure(head[0]?.children ?? [], body[0]?.[0], conversion);
  }
  const isPlain = (cell: Element, name: string) =>
    cell.name === name &&
    Number(cell.attribs.colspan ?? 1) * Number(cell.attribs.rowspan ?? 1) === 1 &&
    !/color/.test(cell.attribs.style ?? "") &&
    !cell.children.some(holdsBlock);
  const frame = [element, ...parts.filter(({ name }) => /^(thead|tbody|tr)$/.test(name))];
  const fits =
    head.length > 0 &&
    head.every((cell) => isPlain(cell, "th")) &&
    body.every((row) => row.length === head.length && row.every((cell) => isPlain(cell, "td"))) &&
    frame
      .flatMap(({ children }) => children)
      .every((child) => isBlank(child) || (isTag(child) && /^t(head|body|[rhd])$/.test(child.name)));
  if (!fits) return [rawBlock(element)];

  const line = (cells: string[]) => `| ${cells.join(" | ")} |`;
  const text = (cell: Element) =>
    inline(cell.children, conversion).trim().replace(/\n/g, "<br>").replace(/\|/g, "\\|");
  const rule = ({ attribs }: Element) =>
    RULES[attribs.align ?? /text-align[:-]\s*(\w+)/.exec(`${attribs.style} ${attribs.class}`)?.[1] ?? ""] ??
    "---";
  return [[line(head.map(text)), line(head.map(rule)), ...body.map((row) => line(row.map(text)))].join("\n")];
}
