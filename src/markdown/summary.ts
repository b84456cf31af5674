import { readText, singleSpaced } from "./plain-text.ts";
import { UNSPACED } from "./words.ts";

export const MORE = /<!--\s*more\s*-->/i;

const OPENING_LENGTH = 200;
const LONGEST = 500;
const NEVER = /^(?:pre|details|nav)$/;
const NEVER_CLASS = /class="(?:footnotes|callout-title|button-block|fault|diagram)"/;
const NOT_PROSE = /^(?:h[1-6]|figure|table)$/;
const STRUCK = /^(?:s|del|strike)$/;
const ITEM = /^\/?(?:li|dt|dd|td|th|caption|figcaption)$|^\/h[1-6]$/;
const ENDS_IN_PUNCTUATION = /[\p{Terminal_Punctuation}…]["'\p{Pf}\p{Pe}]*$/u;

type Skip = (tag: string, attributes: string) => boolean;

const isUnfit: Skip = (tag, attributes) => NEVER.test(tag) || NEVER_CLASS.test(attributes);
const isNotProse: Skip = (tag, attributes) =>
  NOT_PROSE.test(tag) || attributes === ' class="math-display"' || isUnfit(tag, attributes);

/**
 * The prose before `<!--more-->`, else the opening prose, as one line of plain text. Where there is no prose,
 * tables, formulas, headings and captions stand in.
 */
export function summarize(html: string): string {
  const more = html.includes("<!--") ? html.search(MORE) : -1;
  return (
    (more > 0 && opening(html.slice(0, more), LONGEST, isNotProse)) ||
    opening(html, OPENING_LENGTH, isNotProse) ||
    opening(html, OPENING_LENGTH, isUnfit)
  );
}

function opening(html: string, length: number, skip: Skip): string {
  let words = "";
  let openItems = 0;
  /** What came between the words so far and the next. */
  let gap: "item" | "struck" | undefined;
  const collect = (text: string, endsBlock: boolean, tag = ""): boolean => {
    if (gap && text.trim()) {
      const before = words.trimEnd();
      if (gap === "struck") words = /^[,.;:!?)]/.test(text) ? before.replace(/[,;:]$/, "") : words;
      else if (before && !ENDS_IN_PUNCTUATION.test(before)) words = `${before} · `;
      gap = undefined;
    }
    words += endsBlock ? `${text} ` : text;
    if (endsBlock && ITEM.test(tag)) {
      // The first item follows on from the words that lead to it.
      if (tag[0] === "/" || openItems > 0) gap = "item";
      openItems = Math.max(0, openItems + (tag[0] === "/" ? -1 : 1));
    }
    if (words.length <= length) return true;
    words = singleSpaced(words) + (/\s/.test(words.slice(-1)) ? " " : "");
    return words.length <= length + 1;
  };
  readText(html, collect, (tag, attributes) => {
    const isStruck = STRUCK.test(tag) || /text-decoration[\w-]*:\s*line-through/.test(attributes);
    if (isStruck) gap ??= "struck";
    // A formula is often part of a sentence, which would make no sense with nothing in its place.
    const isFormula = /^ class="(?:math-display|fault)"$/.test(attributes) && skip(tag, attributes);
    if (isFormula && /[^\s.!?。！？…]$/.test(words.trimEnd())) words += " … ";
    return isStruck || skip(tag, attributes);
  });
  return shorten(singleSpaced(words), length);
}

export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, cutBefore(text, length)).replace(/[\s,;:.·…、，；：。]+$/, "")}…`;
}

/** The last place before `length` that is between words, or failing that between characters. */
function cutBefore(text: string, length: number): number {
  for (let index = length - 1; index > length / 2; index--) {
    if (text[index] === " " || UNSPACED.test(text.charAt(index - 1))) return index;
  }
  return new Intl.Segmenter("en").segment(text.slice(0, length + 1)).containing(length - 1)?.index ?? 0;
}
