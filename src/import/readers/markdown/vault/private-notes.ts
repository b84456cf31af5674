// Obsidian's `%%notes to self%%`. Where a text can be read in two ways, the one that hides more is taken.
import { regionsOf } from "../../../links/regions.ts";
import type { Note } from "../../../warnings.ts";
import { codeFinder } from "../code-finder.ts";

type Range = [start: number, end: number];

/** Outside a vault, `%%` may be mere text, so only what has the shape of a note is one. */
export function withoutPrivateNotes(text: string, note: Note, isVault: boolean): string {
  if (!text.includes("%%")) return text;
  // A `%%` in code inside a note may end that note or not. The reading that leaves none open is the one meant.
  const readings = [notesIn(text, true, isVault), notesIn(text, false, isVault)];
  const closed = readings.filter((ranges) => ranges.at(-1)?.[1] !== Number.POSITIVE_INFINITY);
  const hidden = (closed.length > 0 ? closed : readings)
    .flat()
    .filter(([start, end]) => isVault || Number.isFinite(end) || isAloneOnLine(text, start))
    .sort((a, b) => a[0] - b[0]);
  if (hidden.length === 0) return text;
  if (hidden.every(([, end]) => Number.isFinite(end)))
    note("Its private notes, between %% and %%, were left out.", "detail");
  else
    note("A private note in it starts with %% and never ends, so all after that was left out.", "left-out");

  let kept = "";
  let done = 0;
  for (const [start, end] of hidden) {
    kept += text.slice(done, Math.max(done, start));
    if (start >= done) kept += CUT;
    done = Math.max(done, end);
  }
  return (kept + text.slice(done)).replace(LINE_OF_CUTS, "").replace(SPACED_CUT, "");
}

const CUT = "\ufdd1";
const LINE_OF_CUTS = /^[ \t>]*(?:(?:[-*+]|\d+\.) +)?\ufdd1[ \t\ufdd1]*(?:\n|$)/gm;
const SPACED_CUT = /(?<=^|[ \n])\ufdd1 | ?\ufdd1(?=[\n.,;:!?]|$)|\ufdd1/g;

function notesIn(text: string, heedsCodeInNotes: boolean, isVault: boolean): Range[] {
  const code = codeFinder(text);
  const indented = indentedCode(text);
  const ranges: Range[] = [];
  let open: number | undefined;
  let done = 0;
  for (const { 0: mark, index } of text.matchAll(/\\[\\`]|%%|`+|~{3,}/g)) {
    if (index < done || mark.startsWith("\\")) continue;
    if (mark !== "%%") {
      // The Admonition plug-in's fences hold ordinary text.
      const isCode = !text.startsWith("ad-", index + mark.length) && (open === undefined || heedsCodeInNotes);
      done = (isCode && code(index, mark)) || done;
    } else if (!isVault && isMereText(text, index, open)) continue;
    else if (open !== undefined) {
      ranges.push([open, index + 2]);
      open = undefined;
    } else if (!indented.has(index)) open = index;
  }
  return open === undefined ? ranges : [...ranges, [open, Number.POSITIVE_INFINITY]];
}

function isAloneOnLine(text: string, at: number): boolean {
  return (at === 0 || text[at - 1] === "\n") && /^[ \t]*\n/.test(text.slice(at + 2, at + 80));
}

/** `100%%` and R's `7 %% 2` open nothing, and Jupyter's `%%time` does not close another of its kind. */
function isMereText(text: string, at: number, open: number | undefined): boolean {
  const [before, after] = [text.slice(Math.max(0, at - 2), at), text.slice(at + 2, at + 4)];
  if (open !== undefined)
    return /[\s`]$/.test(before) && /^[a-z]{2}$/.test(after) && /[a-z]/.test(text.charAt(open + 2));
  // Scripts without capitals may have no spaces either.
  return /[\p{LC}\d]$/u.test(before) || (/\d $/.test(before) && /^ ?\d/.test(after));
}

/** The places of the `%%` in blocks that are code by their indentation. */
function indentedCode(text: string): Set<number> {
  const places = new Set<number>();
  let start = 0;
  for (const { type, text: region } of regionsOf(text)) {
    if (type === "literal" && /^[ >]*( {4}|\t)/.test(region) && !/```|~~~/.test(region))
      for (const { index } of region.matchAll(/%%/g)) places.add(start + index);
    start += region.length;
  }
  return places;
}
