import type { Token } from "markdown-it";
import { altText } from "../blocks/picture.ts";
import { type Allowance, DECORATORS, filled, type Part, Unsupported } from "./parts.ts";

const BY_TAG = new Map([...DECORATORS].map(([name, tag]) => [tag, name]));
/** Marks and tags inside one another. */
const MOST_OPEN = 50;
/** About what a part weighs in JSON, without its texts. */
export const PART_SIZE = 80;

/** The tokens of a paragraph, a heading or a cell, as a block. */
export function readSpans(tokens: Token[], style: string, allowance: Allowance): Part {
  const children: Part[] = [];
  const markDefs: Part[] = [];
  const open: string[] = [];
  const paired = pairedTags(tokens);
  const isOnlyTags = tokens.every(({ type, content }) => type === "html_inline" || !content.trim());

  function add(part: Part): void {
    const marks = [...new Set(open)];
    const last = children.at(-1);
    const isSpan = part._type === "span";
    if (isSpan && last?._type === "span" && String(last.marks) === String(marks))
      last.text += part.text ?? "";
    else {
      allowance.spend(PART_SIZE + (part.src?.length ?? 0) + (part.title?.length ?? 0));
      children.push(isSpan || marks.length > 0 ? { ...part, marks } : part);
    }
  }

  for (const [at, token] of tokens.entries()) {
    const { type, content, nesting, tag } = token;
    const attribute = (name: string) => String(token.attrGet(name) ?? "");
    const step = paired.get(token) ?? nesting;
    if (step < 0) open.pop();
    else if (type === "link_open") {
      if (tokens[at + 1]?.type === "link_close") throw new Unsupported();
      const [href, title] = [attribute("href"), attribute("title")];
      allowance.spend(PART_SIZE + href.length + title.length);
      const _key = `link${markDefs.length + 1}`;
      markDefs.push({ _type: "link", _key, href, ...filled({ title }) });
      open.push(_key);
    } else if (step > 0) open.push(String(BY_TAG.get(tag || content.slice(1, -1))));
    else if (type === "text") content && add({ _type: "span", text: content.replace(/[\r\n]/g, " ") });
    else if (type === "softbreak") isBreak(tokens[at - 1]) || add({ _type: "span", text: " " });
    else if (isBreak(token) && !isOnlyTags) add({ _type: "span", text: "\n" });
    else if (type === "code_inline") {
      open.push("code");
      add({ _type: "span", text: content });
      open.pop();
    } else if (type !== "checkbox") add(objectOf(token));
    if (open.length > MOST_OPEN) throw new Unsupported();
  }
  if (children.length === 0) add({ _type: "span", text: "" });
  return { _type: "block", style, markDefs, children };
}

function isBreak(token: Token | undefined): boolean {
  return token?.type === "hardbreak" || (token?.type === "html_inline" && /^<br ?\/?>$/.test(token.content));
}

function objectOf(token: Token): Part {
  const { type, content, markup, meta } = token;
  switch (type) {
    case "image": {
      const title = String(token.attrGet("title") ?? "");
      return { _type: "image", src: String(token.attrGet("src")), alt: altText(token), ...filled({ title }) };
    }
    case "math_inline":
      return { _type: "math", source: content, ...filled({ display: markup === "$$" }) };
    case "footnote_ref":
      return { _type: "footnote-reference", label: String(meta?.label) };
    case "html_inline":
      return { _type: "html", html: content };
    case "hardbreak":
      return { _type: "html", html: "<br>" };
    default:
      throw new Unsupported();
  }
}

/** Tags such as `<sup>` that open (1) and close (-1) a decorator. A pair that crosses anything stays HTML. */
function pairedTags(tokens: Token[]): Map<Token, number> {
  const paired = new Map<Token, number>();
  const open: { token: Token; at: number }[] = [];
  for (const [at, token] of tokens.entries()) {
    if (token.nesting > 0) open.push({ token, at });
    else if (token.nesting < 0)
      open.length = Math.max(
        0,
        open.findLastIndex((one) => one.token.nesting > 0),
      );
    const [, slash, tag = ""] =
      (token.type === "html_inline" && /^<(\/?)([a-z]+)[\s>]/.exec(token.content)) || [];
    if (!tag || /^(br|img|wbr)$/.test(tag)) continue;
    if (!slash) open.push({ token, at });
    else if (open.at(-1)?.token.nesting === 0) {
      const start = open.pop() as (typeof open)[number];
      const isTwice = open.some((outer) => outer.token.content === start.token.content);
      if (BY_TAG.has(tag) && start.token.content === `<${tag}>` && at > start.at + 1 && !isTwice)
        paired.set(start.token, 1).set(token, -1);
    }
    if (open.length > MOST_OPEN) throw new Unsupported();
  }
  return paired;
}
