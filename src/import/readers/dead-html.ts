import { isTag } from "domhandler";
import { htmlToMarkdown } from "../../markdown/from-html/convert.ts";
import { parseHtml } from "../../markdown/from-html/dom.ts";
import { isOnOwnComputer, replacementOf } from "../../markdown/from-html/mend.ts";
import { htmlOf } from "../../markdown/from-html/raw.ts";
import { editProse, regionsOf } from "../links/regions.ts";
import type { Note } from "../warnings.ts";

const ELEMENT =
  /(?<!\\)(?:<object\b(?:(?!<object\b).){0,20000}?<\/object>|<embed\b[^<>]*>(?:\s*<\/embed>)?|<img\b[^<>]*>)/gis;
/** A list's tag, or a run of items. One that is never closed ends at the next, or at an empty line. */
const LISTS =
  /<(\/?)(?:[uo]l|menu)\b|^ {0,3}(?:<li\b(?:(?:(?!<\/?(?:li|[uo]l)\b).){0,5000}<\/li>|(?:(?!<\/?(?:li|[uo]l)\b|\n[ \t]*\n).){0,5000})(?:\s*(?=<li\b))?)+/gims;
const PICTURE = /!\[[^[\]]*\]\(<?([^()<>"]+)>?(?:"[^"()]*")?\)/g;

/** Mends the HTML inside Markdown as `htmlToMarkdown` would: Flash players, gists, bare list items, pictures at `file:` addresses. */
export function withoutDeadHtml(markdown: string, note: Note): string {
  if (!/<(object|embed|script|img|li)\b|\]\(<?(file|[a-z]):/i.test(markdown)) return markdown;
  const linked = regionsOf(markdown).map(({ type, text }) =>
    type === "literal" && /^<script\b[^<>]*>\s*<\/script>$/i.test(text)
      ? mendedTag(text, "link", note)
      : text,
  );
  const played = replaceInProse(linked.join(""), ELEMENT, (html, { index, input }) => {
    const before = input.slice(Math.max(0, index - 2000), index);
    const isAlone = /(^|\n)$/.test(before) && /^[ \t]*(\n|$)/.test(input.slice(index + html.length));
    return mendedTag(html, isAlone ? "block" : isAtTopLevel(before) ? "split" : "html", note);
  });
  return editProse(withLists(played), (prose) =>
    prose.replace(PICTURE, (all, picture: string) => (isOnOwnComputer(picture.trim(), note) ? "" : all)),
  );
}

/** Unlike `editProse`, sees what is around a match: its `input` is the whole text, with code blanked out. */
function replaceInProse(
  markdown: string,
  pattern: RegExp,
  edit: (text: string, match: RegExpExecArray) => string,
): string {
  const blanked = regionsOf(markdown).map(({ type, text }) =>
    type === "prose" ? text : text.replace(/./g, "x"),
  );
  let [result, done] = ["", 0];
  for (const match of blanked.join("").matchAll(pattern)) {
    const end = match.index + match[0].length;
    result += markdown.slice(done, match.index) + edit(markdown.slice(match.index, end), match);
    done = end;
  }
  return result + markdown.slice(done);
}

/** Not in a list, quote, heading, table, link or open element, which a block would break. */
function isAtTopLevel(before: string): boolean {
  const paragraph = before.split(/\n[ \t]*\n/).at(-1) ?? "";
  const count = (pattern: RegExp) => paragraph.match(pattern)?.length ?? 0;
  const opened = count(/\[|<(?!(?:p|div|center|br|hr|img|embed|param)\b)[a-z]+[\s>]/gi);
  const closed = count(/\]|<\/(?!(?:p|div|center|embed|param)\b)[a-z]/gi);
  return opened <= closed && !/^([ \t>#]|([-*+]|\d+[.)]) |\[\^)|\|/m.test(paragraph);
}

/** Browsers show items that have no list around them as one. */
function withLists(markdown: string): string {
  let depth = 0;
  return replaceInProse(markdown, LISTS, (html, [, slash]) => {
    if (slash !== undefined) depth = Math.max(0, depth + (slash ? -1 : 1));
    return slash === undefined && depth === 0 ? `<ul>\n${html}\n</ul>` : html;
  });
}

function mendedTag(html: string, as: "link" | "block" | "split" | "html", note: Note): string {
  const element = parseHtml(html)?.find(isTag);
  const replacement = element && replacementOf(element, note);
  if (!replacement) return html;
  // A link stays HTML, which is read both inside a `<div>` and outside.
  if (as === "link") return htmlOf(replacement.flatMap(({ children }) => children));
  if (as === "html" || replacement.length === 0) return htmlOf(replacement);
  const gap = as === "split" ? "\n\n" : "\n";
  return gap + htmlToMarkdown(htmlOf(replacement), { note }) + gap;
}
