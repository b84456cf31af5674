// Changes to the lines of a text, for the dialects that are read here.
import type { Token } from "markdown-it";
import { createParser } from "../../../markdown/syntax.ts";
import { callout, fold } from "../../../markdown/write.ts";

/** What a further line needs before it to stay in the list item or quote that this place is in. */
export function marginAt(body: string, index: number): { margin: string; isFirst: boolean } {
  const before = body.slice(Math.max(0, index - 500), index);
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const [lead = ""] = /^[ \t>]*(?:(?:[-*+]|\d+[.)]) +)?/.exec(line) ?? [];
  return { margin: lead.replace(/[^\s>]/g, " "), isFirst: lead === line };
}

/** A block must have its lines to itself, inside the list item or quote that it is in. */
export function placed(block: string, body: string, start: number, end: number): string {
  if (!block.includes("\n") && !/^(>|#+) /.test(block)) return block;
  const { margin, isFirst } = marginAt(body, start);
  const blank = `\n${margin.trimEnd()}`;
  const opening = isFirst ? "" : `${blank}\n${margin}`;
  const after = body.slice(end, end + 100);
  const closing = /^[ \t]*(\n\n|\n?$)/.test(after)
    ? ""
    : /^[ \t]*\n/.test(after)
      ? blank
      : `${blank}\n${margin}`;
  return opening + block.replace(/\n(.?)/g, (_, first) => (first ? `\n${margin}${first}` : blank)) + closing;
}

export function dedented(text: string): string {
  const margins = text.match(/^[ \t]*(?=\S)/gm) ?? [];
  const least = margins.reduce((width, margin) => Math.min(width, margin.length), 100);
  return least === 0 ? text : text.replace(new RegExp(`^[ \\t]{1,${least}}`, "gm"), "");
}

/** `title` is Markdown. */
export function titledCallout(kind: string, title: string, body: string): string {
  if (kind === "details") return fold(title.trim() || "Details", body);
  return callout(kind, body).replace("]", () => `] ${title.replace(/\s+/g, " ").trim()}`.trimEnd());
}

const parser = createParser();

/** For Hexo and Obsidian, where each line of a paragraph is shown as a line. */
export function withHardBreaks(body: string): string {
  const tokens: Token[] = [];
  parser.block.parse(body, parser, {}, tokens);
  const lines = body.split("\n");
  for (const { type, map } of tokens) {
    if (type !== "paragraph_open" || !map) continue;
    for (let at = map[0]; at < map[1] - 1; at++) {
      const line = lines[at] ?? "";
      if (!/( {2}|\\|<br ?\/?>)$|^[ \t>]*\[!\w+\]/.test(line)) lines[at] = `${line.trimEnd()}  `;
    }
  }
  return lines.join("\n");
}
