// Markdown that reads back exactly as given, where `write.ts` tidies. The visual editor loads this file too.
import { splitMark } from "./blocks/heading-mark.ts";

export const RULERS: Record<string, string> = { left: ":--", center: ":-:", right: "--:" };

/** A run of `sign` that is longer than any in `text`. */
export function fenceFor(text: string, sign: string, shortest: number): string {
  const runs = text.match(new RegExp(`${sign}+`, "g")) ?? [];
  return sign.repeat(runs.reduce((length, run) => Math.max(length, run.length + 1), shortest));
}

export function fenced(info: string, code: string): string {
  const fence = fenceFor(code, info.includes("`") ? "~" : "`", 3);
  return `${fence}${info}\n${code && `${code}\n`}${fence}`;
}

export function codeSpan(code: string): string {
  const ticks = fenceFor(code, "`", 1);
  const losesSpaces = code.startsWith(" ") && code.endsWith(" ") && /[^ ]/.test(code);
  const pad = losesSpaces || /^`|`$/.test(code) ? " " : "";
  return ticks + pad + code + pad + ticks;
}

/** What stands between a link's parentheses. */
export function destination(address: string, title?: string | null): string {
  const disarm = (text: string, signs: RegExp) => text.replace(signs, "\\$&").replace(/&(?=#?\w+;)/g, "\\&");
  const balanced = !/[()]/.test(address.replace(/\([^()]*\)/g, ""));
  const target = disarm(address.replace(/[\s<>]/g, encodeURIComponent), balanced ? /\\/g : /[\\()]/g);
  return title ? `${target || "<>"} "${disarm(title, /["\\]/g)}"` : target;
}

export function escapeLineStart(line: string): string {
  return line.replace(/^(?:[#>+=|:-]|~(?=~~))/, "\\$&").replace(/^(\d+)([.)])(?=[ \t]|$)/, "$1\\$2");
}

/** Text that would be read as closing signs, or as a mark, is escaped. */
export function headingLine(level: number, text: string, mark: string): string {
  const [, lookalike] = splitMark(text);
  const safe = lookalike
    ? `${text.slice(0, -lookalike.length)}\\${lookalike}`
    : text.replace(/([ \t])(#+)$/, "$1\\$2");
  return ["#".repeat(level), safe, mark].filter(Boolean).join(" ");
}

/** Puts `first` before the first line, and `rest` before the others. */
export function prefix(text: string, first: string, rest: string): string {
  return text
    .split("\n")
    .map((line, at) => (line ? (at === 0 ? first : rest) + line : (at === 0 ? first : rest).trimEnd()))
    .join("\n");
}
