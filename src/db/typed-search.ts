// Searching for what a person typed. Keyboards, smart punctuation and other blogs each write quotes and
// dashes their own way, so a mark finds every mark of its kind.
import { type RawBuilder, type SqlBool, sql } from "kysely";
import { isLike, likeText, searched } from "./query.ts";

const KINDS = ["['‘’‚‛‹›ʼʻ′]", '["“”„‟«»″]', "(?:…|\\.\\.\\.)"];
const DASH = "[-‐‑‒–—―−]";
/** Between two words, Markdown may break the line, and begin or end emphasis or a link. */
const GAP = "[*_`]{0,3}(?:\\]\\([^)\\s]{0,250}\\))?[*_`]{0,3}[\\s\u00a0]+[*_`\\[]{0,4}";
/** A row of dashes is one mark, as `--` is, and so are the spaces between two words. */
const MARK = new RegExp(`(${KINDS.join("|")}|${DASH}+|(?<=\\S)\\s+(?=\\S))`);
const TERM = /["“”„«»]([^"“”„«»]+)["“”„«»]|\S+/g;

/** The words of a search. What stands in quotation marks is one term, without them. */
export function termsIn(search: string): string[] {
  return [...search.matchAll(TERM)].map(([word, phrase]) => (phrase ?? word).trim()).filter(Boolean);
}

/** Whether any of the columns holds the text, in any letter case and with any kind of quotes and dashes. */
export function mentions(columns: string[], text: string): RawBuilder<SqlBool> {
  const plain = text.split(MARK).filter((_, index) => index % 2 === 0);
  const roughly = `%${plain.map(likeText).join("%")}%`;
  const tests = columns.map((name) => {
    const column = searched(name, text);
    if (plain.length === 1) return isLike(column, roughly);
    // `like` is much the faster, so it goes first.
    return sql`(${isLike(column, roughly)} and texticregexeq(${column}, ${patternOf(text)}))`;
  });
  return sql<SqlBool>`(${sql.join(tests, sql` or `)})`;
}

/** `mentions`, for a text that is not in the database. */
export function isMentioned(within: string, text: string): boolean {
  return new RegExp(patternOf(text)).test(within.toLowerCase());
}

/** A regular expression that JavaScript and Postgres read alike. */
function patternOf(text: string): string {
  const parts = text.toLowerCase().split(MARK);
  return parts
    .map((part, index) => {
      if (index % 2 === 0) return part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
      if (!part.trim()) return GAP;
      // At the start one dash finds as much, and does not go through a long row again from each of its dashes.
      const dashes = index === 1 && !parts[0] ? DASH : `${DASH}+`;
      return KINDS.find((marks) => new RegExp(marks).test(part)) ?? dashes;
    })
    .join("");
}
