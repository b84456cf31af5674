import type { Token } from "markdown-it";
import { altText } from "../blocks/picture.ts";
import { escapeHtml } from "../escape.ts";
import { nest } from "../outline.ts";
import { codeSpan, destination, escapeLineStart } from "../spelling.ts";
import { escapeText } from "../write.ts";
import { nestMarks, type Step, type Writing } from "./marks.ts";
import { DECORATORS, type Part, parser, refuse } from "./parts.ts";

const MARKERS: Record<string, string> = { strong: "**", em: "*", "strike-through": "~~" };

/**
 * A block's text, with Markdown's own signs if that reads back as the same text, and else with tags:
 * asterisks cannot stand everywhere. Only a paragraph can have several lines.
 */
export function writeSpans(block: Part, writing: Writing, isParagraph: boolean): string {
  const steps = nestMarks(block, writing, isParagraph);
  if (steps.length === 0) return "";
  const labels = steps.flatMap(({ part }) => part.label ?? []);
  const wanted = collapsed(steps.map(meaningOfStep).join(""));
  for (const withTags of [false, true]) {
    const text = spell(steps, withTags, isParagraph);
    const env = { footnotes: { refs: Object.fromEntries(labels.map((label) => [`:${label}`, -1])) } };
    const [first, another] = nest(isParagraph ? parser.parse(text, env) : parser.parseInline(text, env));
    const isWhole = !isParagraph || (first?.token.type === "paragraph_open" && !another);
    const read = (first?.children[0] ?? first)?.token.children ?? [];
    if (isWhole && collapsed(read.map(meaningOfToken).join("")) === wanted) return text;
  }
  return refuse(
    block.at,
    "cannot be stored as it is. Check that its formulas hold no $ or `, and that its HTML is only tags",
  );
}

export function writeImage({ src = "", alt = "", title, href, width }: Part): string {
  const image = `![${escapeText(alt)}](${destination(src, title)})${width ? `{.${width}}` : ""}`;
  return href ? `[${image}](${destination(href)})` : image;
}

function spell(steps: Step[], withTags: boolean, isParagraph: boolean): string {
  const pieces = steps.map(({ part, nesting }, at) => {
    const [before, after] = [steps[at - 1], steps[at + 1]];
    const { _type: type, text = "" } = part;
    if (type === "link") {
      if (!withTags && isAutolink(steps, nesting > 0 ? at + 1 : at - 1)) return nesting > 0 ? "<" : ">";
      return nesting > 0 ? "[" : `](${destination(part.href ?? "", part.title)})`;
    }
    if (type === "code" && !withTags) return "";
    if (nesting !== 0) return (!withTags && MARKERS[type]) || tagOf(type, nesting);
    if (type === "break") return withTags || !isParagraph || !after ? "<br>" : "\\\n";
    if (type !== "span") {
      const object = objectOf(part);
      return withTags || !isParagraph ? object.replaceAll("\n", " ") : object;
    }
    if (!withTags && before?.part._type === "code" && before.nesting > 0) return codeSpan(text);
    return !withTags && isAutolink(steps, at) ? text : inert(text, before, after, isParagraph);
  });
  // At the start of a paragraph a tag, a formula or a citation may open another kind of block.
  const isExposed =
    withTags && isParagraph && /^(html|math|footnote-reference)$/.test(steps[0]?.part._type ?? "");
  return (isExposed ? "&#32;" : "") + pieces.join("");
}

/** Whether the text at `at` is the whole of a link, and its own address. */
function isAutolink(steps: Step[], at: number): boolean {
  const [{ part: link } = {}, { part: span } = {}, { part: end } = {}] = steps.slice(
    Math.max(0, at - 1),
    at + 2,
  );
  const text = span?.text ?? "";
  return (
    link === end &&
    link?.href === text &&
    !link.title &&
    /^https?:\/\/[!-$&-;=?-~]+$/.test(text) &&
    !text.includes("xn--")
  );
}

/** Text that stays text beside its neighbours. An address that was not sent as a link does not become one. */
function inert(
  text: string,
  before: Step | undefined,
  after: Step | undefined,
  isParagraph: boolean,
): string {
  const entity = (character: string) => `&#${character.charCodeAt(0)};`;
  const previous = before?.part._type ?? "break";
  let safe = escapeText(text).replace(
    /:(?=\/\/)|(?<=www)\.|(?<=\S)@(?=\S)|^\{(?=\.)|<(?=[\d=]\S{0,64}@)/gi,
    "\\$&",
  );
  if (previous === "break") safe = (isParagraph ? escapeLineStart(safe) : safe).replace(/^[^\S\v]/, entity);
  // A dollar before a digit is money, and a bracket before a parenthesis a link.
  if (previous === "math") safe = safe.replace(/^\d/, entity);
  if (previous === "footnote-reference") safe = safe.replace(/^\(/, "\\(");
  if (!after) return safe.replace(/[^\S\v]$/, entity);
  return after.nesting >= 0 && /^(link|footnote-reference)$/.test(after.part._type)
    ? safe.replace(/!$/, "\\!")
    : safe;
}

function objectOf(part: Part): string {
  const { _type: type, source = "", display, label, html = "" } = part;
  if (type === "image") return writeImage(part);
  if (type === "math") return display ? `$$${source}$$` : `$${source.trim()}$`;
  return type === "html" ? html : `[^${label}]`;
}

const tagOf = (decorator: string, nesting: number): string =>
  `<${nesting < 0 ? "/" : ""}${DECORATORS.get(decorator)}>`;

// What was sent and what its Markdown reads as are compared in a form much like HTML.

const collapsed = (meaning: string): string => meaning.replace(/\s+/g, " ").trim();
const addressOf = (url: string): string => parser.normalizeLink(url.replace(/[\s<>]/g, encodeURIComponent));
const described = (...values: unknown[]): string =>
  `\0${values.map((value) => String(value ?? "").trim()).join("\0")}\0`;

function meaningOfStep({ part, nesting }: Step): string {
  const { _type: type, href = "", src = "", title } = part;
  if (type === "link") return nesting > 0 ? described(type, addressOf(href), title) : "</a>";
  if (nesting !== 0) return tagOf(type, nesting);
  if (type === "image") return described(type, addressOf(src), title, part.alt);
  if (type === "break") return "<br>";
  if (type === "span") return escapeHtml(part.text ?? "");
  return part.html ?? described(part.source, part.label);
}

function meaningOfToken(token: Token): string {
  const { type, tag, nesting, content } = token;
  if (type === "link_open") return described("link", token.attrGet("href"), token.attrGet("title"));
  if (nesting !== 0) return `<${nesting < 0 ? "/" : ""}${tag}>`;
  if (type === "image") return described(type, token.attrGet("src"), token.attrGet("title"), altText(token));
  if (type === "text") return escapeHtml(content);
  if (type === "code_inline") return `<code>${escapeHtml(content)}</code>`;
  if (type.endsWith("break")) return type === "hardbreak" ? "<br>" : " ";
  return type === "html_inline" ? content : described(content, token.meta?.label);
}
