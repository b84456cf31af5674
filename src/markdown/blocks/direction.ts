import type { MarkdownIt, Token } from "markdown-it";
import { type Direction, directionOfText, RIGHT_TO_LEFT } from "../direction.ts";

const TURNS =
  /^(?:paragraph|heading|blockquote|callout|solution|bullet_list|ordered_list|list_item|table|th|td)_open$/;

/** Gives `dir` to each block that runs against what is around it. `env.direction` is the site's. */
export function directions(md: MarkdownIt): void {
  md.core.ruler.push("direction", ({ src, tokens, env }) => {
    const site: Direction = env.direction === "rtl" ? "rtl" : "ltr";
    if (site === "ltr" && !env.statesDirection && !RIGHT_TO_LEFT.test(src)) return;
    const open: Direction[] = [];
    for (const [at, token] of tokens.entries()) {
      if (token.nesting < 0) open.pop();
      if (token.children && open.at(-1) === "rtl") turnCode(token.children);
      if (token.nesting <= 0) continue;
      const around = open.at(-1) ?? site;
      const direction = TURNS.test(token.type) ? directionOfText(proseIn(tokens, at), around) : around;
      const mustState = env.statesDirection && open.length === 0 && TURNS.test(token.type);
      if (direction !== around || mustState) token.attrSet("dir", direction);
      open.push(direction);
    }
  });
}

/** Or `close()` would be shown as `()close`. In the HTML, so that it holds in feeds and in any theme. */
function turnCode(inline: Token[]): void {
  for (const token of inline) if (token.type === "code_inline") token.attrSet("dir", "ltr");
}

/** Several kinds of block draw a caption, so these are turned in the finished HTML. */
export function turnCaptions(html: string, site: Direction = "ltr"): string {
  if (!html.includes("<figcaption>")) return html;
  return html.replace(/<figcaption>(?=([^<]+))/g, (tag, text: string) => {
    const direction = directionOfText(text.replace(/&#?\w+;/g, " "), site);
    return direction === site ? tag : `<figcaption dir="${direction}">`;
  });
}

/** The words of the block that opens at `start`, without code, formulas, and titles, which may be ours. */
function proseIn(tokens: Token[], start: number): string {
  let prose = "";
  for (let at = start + 1, depth = 1; depth > 0 && at < tokens.length; at++) {
    const { nesting, children } = tokens[at] as Token;
    depth += nesting;
    if (tokens[at - 1]?.type.endsWith("_title_open")) continue;
    for (const { type, content } of children ?? []) prose += type === "text" ? `${content} ` : "";
  }
  return prose;
}
