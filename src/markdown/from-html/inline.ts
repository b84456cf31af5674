import { type ChildNode, type Element, isComment, isTag, isText } from "domhandler";
import { escapeText, link, MORE } from "../write.ts";
import type { Conversion } from "./dom.ts";
import { isBlank, names, READY, tag } from "./dom.ts";
import { footnoteReference } from "./lists.ts";
import { enlarged, inlineImage } from "./media.ts";
import { htmlOf, isEmpty, tellingAttributes } from "./raw.ts";
import { visibleText } from "./text.ts";

const MARKS = new Map(
  Object.entries({ strong: "**", b: "**", em: "*", i: "*", del: "~~", s: "~~", strike: "~~" }),
);
const KEPT = names(
  "abbr acronym bdi bdo big cite dfn ins kbd mark q rp rt ruby samp small sub sup time u var",
);
const KEPT_WHOLE = names("svg math input select textarea wbr");
const URL_OR_MATH =
  /(https?:\/\/[^\s<>"\u3000-\u303f\uff00-\uffef]*[\w/=#]|\$\$[^$]+\$\$|\\\([^\n]{1,500}?\\\))/;

/** Emphasis is spelled last, since whether asterisks work depends on what stands beside them. */
type Part = string | { mark: string; text: string };

/** One line end stands for a `<br>`. `within` lists the marks that are already open. */
export function inline(nodes: ChildNode[], conversion: Conversion, within: string[] = []): string {
  const parts = nodes.flatMap((node) => partsOf(node, conversion, within)).filter(Boolean);
  const spelled: string[] = [];
  for (const [index, part] of parts.entries()) {
    const before = spelled.at(-1)?.at(-1) ?? " ";
    if (typeof part !== "string")
      spelled.push(
        emphasis(
          part,
          before,
          parts[index + 1],
          within.some((each) => each !== "link"),
        ),
      );
    else {
      // Neighbours must not join up into an image, a link or a longer code span.
      if (before === "!" && part.startsWith("[")) spelled.push(`${spelled.pop()?.slice(0, -1)}\\!`);
      spelled.push(/^(``|\]\(|~~)$/.test(before + part.charAt(0)) ? `<!---->${part}` : part);
    }
  }
  return spelled.join("");
}

function emphasis({ mark, text }: Exclude<Part, string>, before: string, next: Part = " ", isNested = false) {
  const after = typeof next === "string" ? next.charAt(0) : "*";
  const flanks = (inner: string, outer: string) =>
    /\s/.test(outer) || (!/[*~\\]/.test(outer) && (/[.,;:!?()]/.test(outer) || /[\p{L}\p{N}]/u.test(inner)));
  // Inside other emphasis, asterisks that could both open and close would close the wrong one.
  const isClear =
    !isNested ||
    (/\s/.test(before) && /[\s.,;:!?)]/.test(after) && /^[\p{L}\p{N}](.*[\p{L}\p{N}])?$/u.test(text));
  const works =
    isClear && flanks(text.charAt(0), before) && flanks(text.at(-1) ?? "", after) && !/^~|~$/.test(text);
  return works
    ? mark + text + mark
    : tag([...MARKS].find(([, each]) => each === mark)?.[0] ?? "span", {}, text);
}

function partsOf(node: ChildNode, conversion: Conversion, within: string[]): Part | Part[] {
  if (isText(node)) return textOf(node.data, within.includes("link"));
  if (isComment(node)) return comment(node.data, conversion);
  if (!isTag(node)) return "";
  const { name, children } = node;
  if (name === "br") return "\n";
  if (name === "img") return inlineImage(node);
  if (name === READY) return visibleText(children);
  if (KEPT_WHOLE.has(name)) return htmlOf(node).replace(/\s+/g, " ");
  const reference = footnoteReference(node, conversion);
  if (reference !== undefined) return reference;
  if (name === "a") return anchor(node, conversion, within);
  if (isPlainCode(node, within)) return visibleText(children).split("\n").map(codeSpan).join("\n");

  const attributes = tellingAttributes(node);
  const mark = MARKS.get(name);
  if (!isEmpty(attributes) || KEPT.has(name) || name === "code") {
    const kept = mark || KEPT.has(name) || /^(code|font)$/.test(name) ? name : "span";
    const text = inline(children, conversion, within);
    if (!text.trim() && attributes.id) return tag("a", { id: attributes.id }, "") + text;
    return eachLine(text, (line) => tag(kept, attributes, line).replace(/\n/g, " "));
  }
  if (!mark || within.includes(mark)) return children.flatMap((child) => partsOf(child, conversion, within));
  return eachLine(inline(children, conversion, [...within, mark]), (text) => ({ mark, text }));
}

/** Keeps line ends and outer spaces outside the markup, where Markdown needs them. */
function eachLine(text: string, wrap: (line: string) => Part): Part[] {
  return text.split(/(\n)/).flatMap((line) => {
    const core = line.trim();
    const start = line.indexOf(core);
    return core && core !== MORE ? [line.slice(0, start), wrap(core), line.slice(start + core.length)] : line;
  });
}

function textOf(data: string, isInLink: boolean): string {
  const text = data.replace(/[ \t\r\n]{2,}|[\t\r\n]/g, " ");
  if (isInLink || !/:\/\/|\$\$|\\\(/.test(text)) return escapeText(text);
  const pieces = text.split(URL_OR_MATH).map((piece, index) => {
    if (index % 2 === 0) return escapeText(piece);
    if (piece.startsWith("http")) return `<${piece}>`;
    // What MathJax or KaTeX drew on the old site.
    const tex = piece.slice(2, -2).trim();
    if (piece.startsWith("$$")) return /[\\^_=]/.test(tex) ? `$$${tex}$$` : escapeText(piece);
    return tex && !/[$`]/.test(tex) ? `$${tex}$` : escapeText(piece);
  });
  return pieces.join("");
}

function isPlainCode({ name, children }: Element, within: string[]): boolean {
  if (name !== "code" && name !== "tt") return false;
  // A link whose text holds `]:` would be taken for a link's definition.
  if (within.includes("link") && visibleText(children).includes("]:")) return false;
  return children.every((child) => !isTag(child) || child.name === "br" || child.name === "span");
}

function codeSpan(code: string): string {
  if (!code.trim()) return code;
  const ticks = "`".repeat(
    (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0) + 1,
  );
  const padding = /^`|`$|^ .* $/.test(code) ? " " : "";
  return ticks + padding + code + padding + ticks;
}

function anchor(element: Element, conversion: Conversion, within: string[]): Part[] {
  const { href = "", title, name, id = name } = element.attribs;
  if (id === "more" && element.children.every(isBlank)) return [comment("more", conversion)];
  const target = id ? tag("a", { id }, "") : "";
  const picture = enlarged(element);
  if (picture) return [inlineImage(picture)];
  const isLink = href.trim() !== "" && !within.includes("link");
  const label = inline(element.children, conversion, isLink ? [...within, "link"] : within);
  if (!isLink) return [target, label];
  return [target, ...eachLine(label, (line) => link(line.replace(/^\^/, "\\^"), href.trim(), title))];
}

/** An author's comment stays, unseen as before. An editor's own marks go. */
function comment(data: string, { note }: Conversion): string {
  if (/^\s*(more\b|members-only)/.test(data) && data.length < 200) return `\n\n${MORE}\n\n`;
  if (/^\s*nextpage\s*$/.test(data)) {
    note("Its pages were joined into one.", "detail");
    return "\n\n";
  }
  if (data.startsWith("[CDATA[")) return escapeText(`<!${data.replace(/\s+/g, " ")}>`);
  const isMark = /^\s*(\/?wp:|kg-|noteaser|\[|(Start|End)Fragment|$)/.test(data);
  return isMark ? "" : `<!-- ${data.replace(/\s+/g, " ").replaceAll("--", "- -").trim()} -->`;
}
