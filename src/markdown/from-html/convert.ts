import { type ChildNode, type Element, isTag } from "domhandler";
import { findAll } from "domutils";
import { escapeUTF8 } from "entities";
import { player } from "../write.ts";
import { block } from "./block.ts";
import { type Conversion, holdsBlock, MAX_NESTING, parseHtml, type Tell, withLineBreaks } from "./dom.ts";
import { inline } from "./inline.ts";
import { isFootnoteList, notesIn } from "./lists.ts";
import { mended } from "./mend.ts";
import { htmlToText } from "./text.ts";

export interface HtmlOptions {
  note: Tell;
  /** A line end is a break and a blank line starts a paragraph, without tags that say so. */
  lineBreaks?: boolean;
  /** A video's URL alone in a paragraph is a player. */
  embeds?: boolean;
  /** The Markdown for an element that only this source has. */
  special?(element: Element, conversion: Conversion): string | undefined;
}

/** Markdown wherever that loses nothing, and HTML elsewhere. */
export function htmlToMarkdown(html: string, options: HtmlOptions): string {
  const parsed = parseHtml(html) ?? flattened(html, options.note);
  const nodes = mended(options.lineBreaks ? withLineBreaks(parsed) : parsed, options.note);
  const lists = html.includes("footnotes") ? findAll(isFootnoteList, nodes) : [];
  const notes = lists.flatMap(notesIn);
  const conversion: Conversion = {
    note: options.note,
    footnotes: new Map(
      notes.map(({ attribs }, index) => [attribs.id ?? "", { number: index + 1, isCited: false }]),
    ),
    blocks: (nodes) => blocksOf(nodes, conversion, options),
  };
  return conversion.blocks(nodes).join("\n\n");
}

/** Usually an editor left hundreds of spans unclosed, and all is well without them. */
function flattened(html: string, note: Tell): ChildNode[] {
  note(`Its HTML nests more than ${MAX_NESTING} deep, so some of its formatting was left out.`, "text");
  const simpler = html.replace(/<\/?(span|font)\b[^<>]*>/gi, "").replace(/<\/?div\b[^<>]*>/gi, "<p>");
  return parseHtml(simpler) ?? withLineBreaks(parseHtml(escapeUTF8(htmlToText(html))) ?? []);
}

function blocksOf(nodes: ChildNode[], conversion: Conversion, options: HtmlOptions): string[] {
  const blocks: string[] = [];
  const add = (texts: string[]) => {
    for (const text of texts.filter(Boolean)) {
      // Two lists in a row would become one.
      if (listKind(text) && listKind(text) === listKind(blocks.at(-1) ?? "")) blocks.push("<!-- -->");
      blocks.push(text);
    }
  };
  let run: ChildNode[] = [];
  for (const node of nodes) {
    if (isTag(node) && holdsBlock(node)) {
      add(paragraphsOf(run, conversion, options));
      run = [];
      const special = options.special?.(node, conversion);
      add(special === undefined ? block(node, conversion) : [special]);
    } else run.push(node);
  }
  add(paragraphsOf(run, conversion, options));
  return blocks;
}

function paragraphsOf(run: ChildNode[], conversion: Conversion, options: HtmlOptions): string[] {
  if (run.length === 0) return [];
  const lines = inline(run, conversion)
    .split("\n")
    .map((line) => withCommentsLast(line.trim()));
  const paragraphs = lines
    .join("\n")
    .trim()
    .split(/\n{2,}/);
  return paragraphs.flatMap((text) => {
    if (!options.embeds || !text.includes("<http")) return paragraph(text);
    return text.split(/^<(https?:\S+)>$/m).map((part, index) => {
      return index % 2 ? (player(part) ?? `<${part}>`) : paragraph(part.trim());
    });
  });
}

/** A line that starts with a comment is read as HTML, and ends the paragraph before it. */
function withCommentsLast(line: string): string {
  const [comments] = /^(<!--.*?--> *)+/.exec(line) ?? [];
  if (!comments) return line;
  return comments === line ? `\n${line}\n` : line.slice(comments.length) + comments.trim();
}

function listKind(text: string): string | undefined {
  return /^\d*([-.]) /.exec(text)?.[1];
}

/** Escapes what would start a block at the beginning of a line. */
function paragraph(text: string): string {
  return text
    .replace(/^(?:[#>+=|-]|:(?=::|-))/gm, "\\$&")
    .replace(/^(\d+)([.)])(?=\s|$)/gm, "$1\\$2")
    .replace(/^(\[\^\d+\]):/gm, "$1\\:")
    .replaceAll("\n", "\\\n");
}
