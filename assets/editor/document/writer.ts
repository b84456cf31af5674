import type { Node } from "@tiptap/pm/model";
import { fieldsOf, hasFields } from "../../../src/markdown/fences.ts";
import { fenced, fenceFor, headingLine, prefix, RULERS } from "../../../src/markdown/spelling.ts";
import { inlineMeaning } from "./meaning.ts";
import type { Reader } from "./reader.ts";
import { CAUTIONS, writeInline, writePicture } from "./write-inline.ts";

/** Writes blocks as plain Markdown, with no more escapes than the reader proves necessary. */
export class Writer {
  // Nodes never change, so an edit to one item of a long list writes only that item again.
  private readonly written = new WeakMap<Node, string>();

  constructor(private readonly reader: Reader) {}

  /** Empty for a block with nothing in it. */
  write(block: Node): string {
    const text = this.written.get(block) ?? this.compose(block);
    this.written.set(block, text);
    return text;
  }

  writeAll(blocks: readonly Node[], tight = false): string {
    const filled = blocks.filter((block) => this.write(block));
    return filled.map((block, at) => gapBetween(filled[at - 1], block, tight) + this.write(block)).join("");
  }

  private compose(block: Node): string {
    const { attrs, children } = block;
    if (hasFields(block.type.name)) return fieldLines(block);
    switch (block.type.name) {
      case "heading":
        return this.line(block, "<br>", (text) => headingLine(attrs.level, text, attrs.mark));
      case "blockquote":
        return prefix(this.writeAll(children).replace(/^\[!/, "\\[!"), "> ", "> ");
      case "callout": {
        const marker = `[!${attrs.kind.toUpperCase()}] ${attrs.title}`.trim();
        const opensWithText = block.firstChild?.type.name === "paragraph";
        return prefix(
          `${marker}\n${opensWithText ? "" : "\n"}${this.writeAll(children)}`.trimEnd(),
          "> ",
          "> ",
        );
      }
      case "solution": {
        const body = this.writeAll(children);
        const fence = fenceFor(body.match(/^\s*:::+/gm)?.join(" ") ?? "", ":", 3);
        return [`${fence} solution ${attrs.title}`.trim(), body, fence].filter(Boolean).join("\n");
      }
      case "footnote":
        return prefix(this.writeAll(children), `[^${attrs.label}]: `, "    ");
      case "bulletList":
      case "orderedList":
        return children.map((item, at) => this.item(block, item, at)).join(attrs.tight ? "\n" : "\n\n");
      case "table":
        return this.table(block);
      case "codeBlock":
        if (attrs.kind === "raw") return block.textContent.trimEnd();
        if (attrs.kind === "math")
          return block.textContent.trim() && `$$\n${block.textContent.trim().replace(/\n\s*\n/g, "\n")}\n$$`;
        return fenced(attrs.language ?? "", block.textContent);
      case "figure":
        return writePicture(attrs);
      case "gallery":
        return fenced("gallery", attrs.lines);
      case "horizontalRule":
        return "---";
      case "more":
        return "<!--more-->";
      default:
        return this.line(block, "\\\n", (text) => text);
    }
  }

  /** The least cautious spelling of a block's text that reads back as the same text. */
  private line(block: Node, lineBreak: string, frame: (text: string) => string): string {
    const { children } = block;
    for (const { type, attrs } of children)
      if (type.name === "footnoteMark") this.reader.defineFootnote(attrs.label);
    const wanted = inlineMeaning(children);
    if (!wanted) return "";
    let escaped = "";
    for (const caution of CAUTIONS) {
      const text = frame(writeInline(children, caution, lineBreak));
      const read = this.reader.readLine(text, block.type.name);
      if (read && inlineMeaning(read) === wanted) return text;
      if (caution === "escaped") escaped = text;
    }
    return escaped;
  }

  private item({ attrs }: Node, item: Node, index: number): string {
    const marker = `${attrs.start === undefined ? "" : attrs.start + index}${attrs.marker} `;
    const { checked } = item.attrs;
    const body = this.writeAll(item.children, attrs.tight);
    const text = checked === null ? body.replace(/^\[[ xX]\]/, "\\$&") : `[${checked ? "x" : " "}] ${body}`;
    return prefix(text, marker, " ".repeat(marker.length));
  }

  private table({ children: rows, firstChild: head }: Node): string {
    const cell = ({ firstChild: text }: Node) =>
      text ? this.line(text, "<br>", (line) => line).replaceAll("|", "\\|") : "";
    const lines = rows.map((row) => row.children.map(cell));
    lines.splice(1, 0, head?.children.map(({ attrs }) => RULERS[attrs.align] ?? "---") ?? []);
    return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
  }
}

function fieldLines({ type, attrs }: Node): string {
  const fields = fieldsOf(type.name).filter(({ key, required }) => attrs[key] || required);
  return fenced(type.name, fields.map(({ key }) => `${key}: ${attrs[key]}`.trim()).join("\n"));
}

function gapBetween(before: Node | undefined, block: Node, tight: boolean): string {
  if (!before) return "";
  const { type, attrs } = block;
  const isList = type.name.endsWith("List");
  // Markdown would read two such lists as one.
  if (isList && before.type === type && before.attrs.marker === attrs.marker) return "\n\n<!-- -->\n\n";
  const interrupts = isList
    ? (attrs.start ?? 1) === 1 && block.firstChild?.textContent !== ""
    : type.name === "blockquote"
      ? before.type !== type
      : type.name === "codeBlock" && attrs.kind !== "raw";
  const closed = before.type.name === "codeBlock" && before.attrs.kind !== "raw";
  return tight && (interrupts || closed) ? "\n" : "\n\n";
}
