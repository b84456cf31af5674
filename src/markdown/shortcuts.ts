import MarkdownIt, { type Env, type MarkdownIt as Parser, type StateInline, type Token } from "markdown-it";

// The characters at which markdown-it stops plain text to try its inline rules.
const SPECIAL = /[\n!#$%&*+\-:<=>@[\\\]^_`{}~]/g;
const LINK_HINT = /@|:\/\/|www\./i;
const NORMAL_URL = /^(?:https?:\/\/[a-z\d][a-z\d.-]{0,62})?(?:\/(?!\/)[\w./#-]*)?$/;

/** Skips work that cannot change the result. A large build spends most of its time in this parser. */
export function shortcuts(md: Parser): void {
  md.block.State = QuickBlockState;
  md.inline.ruler.at("text", text);

  const normalizeLink = md.normalizeLink.bind(md);
  md.normalizeLink = (url) => (NORMAL_URL.test(url) ? url : normalizeLink(url));

  const linkify = md.core.ruler.__rules__.find(({ name }) => name === "linkify")?.fn;
  md.core.ruler.at("linkify", (state) => state.tokens.some(mayHoldLink) && linkify?.(state));
}

function mayHoldLink({ content, children }: Token): boolean {
  if (!children || !LINK_HINT.test(content)) return false;
  return children.some((child) => child.type === "text" && LINK_HINT.test(child.content));
}

function text(state: StateInline, silent: boolean): boolean {
  SPECIAL.lastIndex = state.pos;
  const end = SPECIAL.test(state.src) ? Math.min(SPECIAL.lastIndex - 1, state.posMax) : state.posMax;
  if (end === state.pos) return false;
  if (!silent) state.pending += state.src.slice(state.pos, end);
  state.pos = end;
  return true;
}

class QuickBlockState extends MarkdownIt.StateBlock {
  /** Finds line ends by `indexOf`, not character by character. */
  constructor(source: string, md: Parser, env: Env, tokens: Token[]) {
    super("", md, env, tokens);
    this.src = source;
    for (const marks of [this.bMarks, this.eMarks, this.tShift, this.sCount, this.bsCount]) marks.pop();
    for (let start = 0; start < source.length; ) {
      let first = start;
      let column = 0;
      for (; source[first] === " " || source[first] === "\t"; first++) {
        column += source[first] === "\t" ? 4 - (column % 4) : 1;
      }
      if (first === source.length) break;
      const lineBreak = source.indexOf("\n", first);
      const end = lineBreak < 0 ? source.length : lineBreak;
      this.addLine(start, end, first - start, column);
      start = end + 1;
    }
    this.lineMax = this.bMarks.length;
    this.addLine(source.length, source.length, 0, 0);
  }

  private addLine(start: number, end: number, indent: number, column: number): void {
    this.bMarks.push(start);
    this.eMarks.push(end);
    this.tShift.push(indent);
    this.sCount.push(column);
    this.bsCount.push(0);
  }
}
