import type { Mark, Node } from "@tiptap/pm/model";
import type { Picture } from "../../../src/markdown/blocks/picture.ts";
import { codeSpan, destination, escapeLineStart } from "../../../src/markdown/spelling.ts";

/**
 * How hard to guard the text. `none` is cleanest and mostly right; `escaped` disarms every sign;
 * `html` also puts tags where emphasis markers cannot stand, as in `**end.**next`.
 */
export const CAUTIONS = ["none", "escaped", "html"] as const;
export type Caution = (typeof CAUTIONS)[number];

/** Not a newline, since a formula or a tag may hold one. */
const HARD_BREAK = "\r";
const MARKERS: Record<string, string> = { bold: "**", italic: "*", strike: "~~" };
const TAGS: Record<string, string> = {
  bold: "strong",
  italic: "em",
  strike: "s",
  superscript: "sup",
  subscript: "sub",
};

const isLink = (mark: Mark) => mark.type.name === "link";

/** Orders marks that cover the same text: `**[a](b)**`, unless the author wrote `[**a**](b)`. */
const depth = (mark: Mark) => (!isLink(mark) ? 0 : mark.attrs.outermost ? -1 : 1);

/** One line of Markdown, but for hard breaks, which are written as `lineBreak`. */
export function writeInline(inline: readonly Node[], caution: Caution, lineBreak: string): string {
  const last = inline.findLastIndex((node) => node.type.name !== "hardBreak" && node.text?.trim() !== "");

  /** The mark that reaches furthest goes outermost. */
  function write(nodes: readonly Node[], outer: Mark[]): string {
    let result = "";
    for (let at = 0; at < nodes.length; ) {
      const node = nodes[at] as Node;
      const reach = (mark: Mark) => {
        const stop = nodes.findIndex((other, index) => index > at && !mark.isInSet(other.marks));
        return stop < 0 ? nodes.length : stop;
      };
      const [mark] = node.marks
        .filter((candidate) => !candidate.isInSet(outer) && candidate.type.name !== "code")
        .sort((a, b) => reach(b) - reach(a) || depth(a) - depth(b));
      const end = mark ? reach(mark) : at + 1;
      let piece = mark
        ? wrap(mark, write(nodes.slice(at, end), [...outer, mark]), caution)
        : leaf(node, caution);
      // An exclamation mark would turn the link after it into an image.
      if (mark && isLink(mark) && piece.startsWith("[")) result = result.replace(/!$/, "\\!");
      // A dollar before a digit is money, and would not close a formula.
      if (nodes[at - 1]?.type.name === "math")
        piece = piece.replace(/^\d/, (digit) => `&#${digit.charCodeAt(0)};`);
      result += piece;
      at = end;
    }
    return result;
  }

  return write(inline.slice(0, last + 1), [])
    .split(HARD_BREAK)
    .map((line) => line.replace(/^[ \t]+|[ \t]+$/g, ""))
    .map((line) => (caution === "none" ? line : escapeLineStart(line)))
    .join(lineBreak);
}

function leaf(node: Node, caution: Caution): string {
  const { attrs } = node;
  const has = (name: string) => node.marks.find(({ type }) => type.name === name);
  switch (node.type.name) {
    case "hardBreak":
      return HARD_BREAK;
    case "image":
      return writePicture(attrs);
    case "math":
      return attrs.marker + attrs.source + attrs.marker;
    case "footnoteMark":
      return `[^${attrs.label}]`;
    case "rawInline":
      return attrs.source;
  }
  const text = node.textContent.replace(/[\r\n]/g, " ");
  if (has("code")) return codeSpan(text);
  const link = has("link");
  return caution === "none" || link?.attrs.bare || link?.attrs.href === text ? text : escapeText(text);
}

function wrap({ type: { name }, attrs }: Mark, inner: string, caution: Caution): string {
  if (name === "link") {
    if (attrs.bare) return inner;
    if (attrs.label) {
      const label = attrs.label.toLowerCase();
      return caution === "none" && inner.toLowerCase() === label ? `[${inner}]` : `[${inner}][${label}]`;
    }
    if (inner === attrs.href && !attrs.title && /^[a-z]{2,}:[^\s<>]*$/i.test(inner)) return `<${inner}>`;
    return `[${inner}](${destination(attrs.href, attrs.title)})`;
  }
  // A marker next to a space is no marker, so the spaces go outside.
  const core = inner.trim();
  const marker = caution !== "html" && MARKERS[name];
  const [open, close] = marker ? [marker, marker] : [`<${TAGS[name]}>`, `</${TAGS[name]}>`];
  return core ? inner.replace(core, () => open + core + close) : inner;
}

export function writePicture({ src = "", alt = "", title = "", href, width }: Partial<Picture>): string {
  const image = `![${escapeText(alt)}](${destination(src, title)})${width ? `{.${width}}` : ""}`;
  return href ? `[${image}](${destination(href, null)})` : image;
}

function escapeText(text: string): string {
  return text.replace(
    /[\\`*[\]$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|~(?=~|$)|<(?![\s\d])|&(?=#?\w+;)|\^$/gu,
    "\\$&",
  );
}
