// What Obsidian adds to Markdown, other than links and private notes.
import { callout, quote } from "../../../../markdown/write.ts";
import { editProse, regionsOf } from "../../../links/regions.ts";
import type { Note } from "../../../warnings.ts";

const CALLOUT = /^([ \t>]*> ?)\[!([\w-]+)(?:\|[^\]\n]*)?\][+-]?[ \t]*(\S?)/gm;
const BLOCK_ID = /(?:^|[ \t])\^[a-z\d-]+[ \t]*$/gim;
const TAG = /(?<=^|\s)#([\p{L}\p{N}_/-]*[\p{L}_][\p{L}\p{N}\p{M}_/-]*)/gu;
const KINDS: [RegExp, string][] = [
  [/^(check|done)$/, "tip"],
  [/^attention$/, "warning"],
  [/^(fail(ure)?|missing|bug)$/, "caution"],
];

function markerOf(kind: string): string {
  const name = KINDS.find(([pattern]) => pattern.test(kind.toLowerCase()))?.[1] ?? kind;
  return callout(name, "").slice(2).trim();
}

/** Comes first, since the text in an admonition's fence is not code. */
export function withPluginBlocks(body: string, note: Note): string {
  if (!/(```|~~~)(ad-|dataview|query|base|tasks)|`\$?= /.test(body)) return body;
  return regionsOf(body)
    .map(({ type, text }) => {
      if (type === "prose") return text;
      if (/^[ \t>]*(`{3,}|~{3,})(dataview(js)?|query|base|tasks)[ \t]*\n|^`\$?= /.test(text)) {
        note("A list or value that Obsidian works out from other notes was left out.", "text");
        return "";
      }
      const [, kind, inner = ""] =
        /^(?:`{3,}|~{3,})ad-([\w-]+).*\n([\s\S]*?)\n?[`~]{3,}\s*$/.exec(text) ?? [];
      const title = /^title: *(.*)/m.exec(inner)?.[1] ?? "";
      const rest = inner.replace(/^((title|collapse|icon|color):.*\n?)+/, "");
      return kind ? `${quote(`[!${kind}] ${title}\n${rest}`)}\n` : text;
    })
    .join("");
}

export function withPlainSyntax(body: string): string {
  const footnotes: string[] = [];
  const text = editProse(body, (prose) =>
    prose
      .replace(CALLOUT, (_, margin: string, kind: string, first: string) => {
        const marker = markerOf(kind);
        // Without a title, Obsidian shows the kind.
        const isNamed = marker === `[!${kind.toUpperCase()}]`;
        const title = first || (isNamed ? "" : kind.replace(/^./, (letter) => letter.toUpperCase()));
        return `${margin}${marker}${title && ` ${title}`}`;
      })
      .replace(BLOCK_ID, "")
      .replace(/(?<![=\\\w])==(?![\s=])([^=\n]{1,1000})(?<!\s)==(?!=)/g, "<mark>$1</mark>")
      .replace(/^([ \t>]*(?:[-*+]|\d+\.) )\[[^\s\]x]\](?= )/gim, "$1[x]")
      .replace(/(?<!\\|\[)\^\[((?:[^[\]\n]|\[[^[\]\n]*\]){1,2000})\]/g, (_, inner: string) => {
        return `[^aside-${footnotes.push(inner)}]`;
      }),
  );
  return text + footnotes.map((inner, index) => `\n\n[^aside-${index + 1}]: ${inner}`).join("");
}

/** The `#tags` in a text. */
export function tagsIn(body: string): string[] {
  return regionsOf(body).flatMap(({ type, text }) => {
    const words = type === "prose" ? text.replace(/<[^<>]*>|#\S{100}/g, "") : "";
    return [...words.matchAll(TAG)].map(([, tag = ""]) => tag);
  });
}

/** The part of a note under a heading, or the block that has this `^id`. Nothing if there is none. */
export function partOf(body: string, place: string): string | undefined {
  if (!place) return body;
  const blanked = regionsOf(body)
    .map(({ type, text }) => (type === "prose" || !text.includes("\n") ? text : text.replace(/./g, "x")))
    .join("");
  if (place.startsWith("^")) {
    const mark = [...blanked.matchAll(BLOCK_ID)].find(([id]) => id.trim() === place);
    if (!mark) return undefined;
    const before = blanked.slice(0, mark.index).trimEnd();
    const line = before.lastIndexOf("\n") + 1;
    const isItem = !mark[0].startsWith("^") && /^\s*([-*+]|\d+\.) /.test(before.slice(line));
    const block = body.slice(isItem ? line : before.lastIndexOf("\n\n") + 1, before.length).trim();
    return block.replace(/^(#+ .*\n)+/, "");
  }
  const headings = [...blanked.matchAll(/^(#{1,6}) +(.*)/gm)];
  const words = (text = "") => text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "");
  const at = headings.findIndex((heading) => words(heading[2]) === words(place));
  const level = headings[at]?.[1]?.length;
  const next = headings.slice(at + 1).find((heading) => (heading[1]?.length ?? 0) <= (level ?? 0));
  return level ? body.slice(headings[at]?.index, next?.index) : undefined;
}
