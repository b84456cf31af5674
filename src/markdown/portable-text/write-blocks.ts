import type { Token } from "markdown-it";
import { languageOf } from "../blocks/fence-text.ts";
import { splitMark } from "../blocks/heading-mark.ts";
import { fenceNamed, fieldsOf } from "../fences.ts";
import { nest, startsBlock } from "../outline.ts";
import { fenced, headingLine, prefix, RULERS } from "../spelling.ts";
import { MORE } from "../write.ts";
import { group } from "./flat.ts";
import type { Writing } from "./marks.ts";
import { Allowance, DEEPEST, type Part, parser, refuse, TOO_DEEP } from "./parts.ts";
import { writeImage, writeSpans } from "./write-spans.ts";

const MOST_BREAKS = 50_000;
/** A text that fits as it is stored may be longer with every address and escape spelled out. */
const ROOM = 4;

/** Writes the blocks of one text, which may have `most` characters. */
export class Writer implements Writing {
  readonly cited = new Map<string, string>();
  readonly allowance: Allowance;
  readonly breaks = new Allowance(MOST_BREAKS, () =>
    refuse(undefined, `has more than ${MOST_BREAKS.toLocaleString("en")} line breaks`),
  );
  private readonly most: number;

  constructor(most: number) {
    this.most = most;
    this.allowance = new Allowance(ROOM * most, () => this.tooLong());
  }

  /** The Markdown of each block that is not blank. `within` has the types of the blocks around them. */
  all(sent: Part[], at: string, within: string[] = []): string[] {
    const texts: string[] = [];
    let length = 0;
    for (const part of group(sent, at, within.at(-1))) {
      const text = this.one(part, texts.at(-1) ?? "", within);
      length += text.length;
      if (length > ROOM * this.most) this.tooLong();
      if (text) texts.push(text);
    }
    return texts;
  }

  one(part: Part, before: string, within: string[] = []): string {
    const { _type: type, at, content = [], heading = [] } = part;
    if (within.length > DEEPEST) refuse(at, TOO_DEEP);
    const body = () => this.all(content, `${at}.content`, [...within, type]).join("\n\n");
    const title = () => this.phrase(heading, `${at}.heading`);
    switch (type) {
      case "block":
        return /^h\d/.test(part.style ?? "") ? this.heading(part) : writeSpans(part, this, true);
      case "image":
        return writeImage(part);
      case "list":
        return this.list(part, before, within);
      case "table":
        return this.table(part);
      case "blockquote":
        return prefix(body(), "> ", "> ");
      case "callout": {
        const marker = `[!${part.tone?.toUpperCase()}] ${title()}`.trim();
        const text = body();
        return prefix(text ? `${marker}\n${opensWithText(content) ? "" : "\n"}${text}` : marker, "> ", "> ");
      }
      case "solution": {
        const text = [`::: solution ${title()}`.trim(), body(), ":::"].filter(Boolean).join("\n");
        return onlyBlock(text) ? text : refuse(at, "holds HTML or Markdown with a line that would end it");
      }
      case "footnote":
        return prefix(body(), `[^${part.label}]: `, "    ");
      case "code": {
        const { language = "", info = "", code = "" } = part;
        return fenced(languageOf(info) === language ? info : language.trim(), code);
      }
      case "horizontal-rule":
        // Hyphens would join a list's marker, or underline the text above.
        return within.length > 0 ? "___" : "---";
      case "more":
        return MORE;
      case "html":
        return htmlBlock(part.html?.trim() ?? "");
      case "markdown":
        return part.markdown?.trimEnd() ?? "";
      default:
        return fenced(type, fenceText(part));
    }
  }

  private heading(block: Part): string {
    const { style = "", anchor, classes = [], at } = block;
    const names = [...(anchor ? [`#${anchor}`] : []), ...classes.map((name) => `.${name}`)];
    const mark = names.length > 0 ? `{${names.join(" ")}}` : "";
    if (splitMark(`a ${mark}`)[1] !== mark || names.some((name) => name.includes(" ")))
      refuse(at, "has an anchor or class that is not one word of letters, digits and hyphens");
    const text = writeSpans(block, this, false).replace(/^#+$/, "\\$&");
    return headingLine(Number(style[1]), text || (mark && "&#32;"), mark);
  }

  private list({ at, kind, start = 1, loose, items = [] }: Part, before: string, within: string[]): string {
    // With the same marker as the list before it, the two would be read as one.
    const [bullet, dot] = [/^-(\s|$)/.test(before) ? "*" : "-", /^\d+\.(\s|$)/.test(before) ? ")" : "."];
    const texts = items.map(({ content = [], checked = kind === "task" ? false : undefined }, index) => {
      const marker = kind === "number" ? `${start + index}${dot} ` : `${bullet} `;
      const blocks = this.all(content, `${at}.items[${index}].content`, [...within, "list"]);
      if (checked !== undefined) {
        const text = (opensWithText(content) && blocks.shift()) || "&#32;";
        blocks.unshift(`[${checked ? "x" : " "}] ${text}`);
      }
      const gap = (block: string, previous: string) =>
        !loose && startsBlock(parser, `${previous}\n`, block) ? "\n" : "\n\n";
      const text = blocks
        .map((block, at) => (at > 0 ? gap(block, blocks[at - 1] ?? "") : "") + block)
        .join("");
      // Three bare markers are a rule, and a solution looks for fences only at the start of a line.
      const needsLine =
        /^[-*](\n|$)/.test(text) || (within.includes("solution") && /^(```|~~~|:::)/.test(text));
      return prefix(needsLine ? `\n${text}` : text, marker, " ".repeat(marker.length));
    });
    return texts.join(loose ? "\n\n" : "\n");
  }

  private table({ at, rows = [], headerRows, alignment = [] }: Part): string {
    const lines = rows.map(({ cells = [] }, row) =>
      cells.map(({ value = [] }, cell) =>
        this.phrase(value, `${at}.rows[${row}].cells[${cell}].value`).replaceAll("|", "\\|"),
      ),
    );
    const length = lines.reduce((most, cells) => Math.max(most, cells.length), 0);
    if (length === 0) return "";
    const columns = Array.from({ length }, (_, column) => RULERS[alignment[column] ?? ""] ?? "---");
    if (!headerRows) lines.unshift([]);
    lines.splice(1, 0, columns);
    return lines
      .map((cells) => `| ${columns.map((_, column) => cells[column] ?? "").join(" | ")} |`)
      .join("\n");
  }

  /** Blocks where Markdown has only one line. */
  private phrase(blocks: Part[], at: string): string {
    return blocks
      .map((block, index) =>
        block._type === "image"
          ? writeImage(block)
          : writeSpans({ ...block, at: `${at}[${index}]` }, this, false),
      )
      .filter(Boolean)
      .join("<br>");
  }

  tooLong(): never {
    return refuse(undefined, `makes a text of more than ${this.most.toLocaleString("en")} characters`);
  }
}

function opensWithText([first]: Part[]): boolean {
  const hasText = first?.children?.some(({ text = "object" }) => /[^ \t\n]/.test(text)) ?? false;
  return hasText && !first?.listItem && (first?.style ?? "normal") === "normal";
}

function fenceText(part: Part): string {
  const { source, pictures } = fenceNamed(part._type) ?? {};
  if (source) return part.source ?? "";
  if (pictures) return part.images?.map(writeImage).join("\n") ?? "";
  const values: Record<string, unknown> = { ...part };
  const fields = fieldsOf(part._type).filter(({ key, required }) => required || values[key]);
  return fields.map(({ key }) => `${key}: ${values[key]}`.trim()).join("\n");
}

/** The type of the one block that `text` is, if it also lets another follow. */
function onlyBlock(text: string): string | undefined {
  const tokens: Token[] = [];
  parser.block.parse(`${text}\n\n***`, parser, {}, tokens);
  const [block, rule, more] = nest(tokens);
  return rule?.token.type === "hr" && !more ? block?.token.type : undefined;
}

export const isHtmlBlock = (html: string): boolean => onlyBlock(html) === "html_block";

/** Markdown takes HTML only from a block's tag to the next blank line, so any other is made to fit. */
function htmlBlock(html: string): string {
  if (!html || isHtmlBlock(html)) return html;
  const unbroken = html.replace(/\n(?=[ \t]*\n)/g, "&#10;");
  return isHtmlBlock(unbroken) ? unbroken : `<div>\n${unbroken}\n</div>`;
}
