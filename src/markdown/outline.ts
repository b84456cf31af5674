// A text's blocks as a tree, and where each stands. The visual editor loads this file too.
import type { MarkdownIt, Token } from "markdown-it";
import { lineStartsWith } from "./blocks/lines.ts";
import { createParser } from "./syntax.ts";

/** An opening token with the tokens up to its close, or a token that stands alone. */
export interface Branch {
  token: Token;
  children: Branch[];
}

/** The publisher's parser, but with footnotes and link definitions left where they were written. */
export function createOutlineParser(): MarkdownIt {
  const parser = createParser().disable(["footnote_tail", "strip_references"]);
  // A footnote's tokens do not tell where it starts, so a token that does goes before it.
  parser.block.ruler.before("footnote_def", "footnote_start", (state, line) => {
    if (state.level === 0 && lineStartsWith(state, line, "[^")) state.push("start", "", 0).map = [line, line];
    return false;
  });
  return parser;
}

export function nest(tokens: Token[]): Branch[] {
  const top: Branch[] = [];
  const open = [top];
  for (const [at, token] of tokens.entries()) {
    if (token.nesting < 0) open.pop();
    else if (token.type !== "start") {
      const branch = { token, children: [] };
      if (tokens[at - 1]?.type === "start") token.map ??= tokens[at - 1]?.map ?? null;
      open.at(-1)?.push(branch);
      if (token.nesting > 0) open.push(branch.children);
    }
  }
  return top;
}

export const isDefinition = (branch?: Branch): boolean => branch?.token.type === "reference_definition";

/** Where each top-level block stands in `text`. A run of link definitions is one block. */
export function locate(text: string, branches: Branch[]): { branch: Branch; from: number; to: number }[] {
  const starts = [0, ...[...text.matchAll(/\r\n?|\n/g)].map(({ index, 0: end }) => index + end.length)];
  const blocks = branches.filter((branch, at) => !(isDefinition(branch) && isDefinition(branches[at - 1])));
  const offsets = blocks.map((branch) => starts[firstLine(branch)] ?? 0);
  return blocks.map((branch, at) => {
    const from = offsets[at] ?? 0;
    const source = text.slice(from, offsets[at + 1]);
    const lastWord = source.trimEnd().length;
    return { branch, from, to: from + lastWord + source.slice(lastWord).search(/[\r\n]|$/) };
  });
}

/** Whether `text` opens a block of its own when it follows `before`. */
export function startsBlock(parser: MarkdownIt, before: string, text: string): boolean {
  const tokens: Token[] = [];
  parser.block.parse((before + text).replace(/\r\n?/g, "\n"), parser, {}, tokens);
  const line = before.split(/\r\n?|\n/).length - 1;
  return nest(tokens).some((branch) => firstLine(branch) === line);
}

const firstLine = ({ token }: Branch): number => token.map?.[0] ?? 0;
