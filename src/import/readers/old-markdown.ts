import { regionsOf } from "../links/regions.ts";

/** The marks that end a heading, but not the one of C#. */
const CLOSING = /(?<![\s#\\])(#{2,6}|(?<!\b[A-GJQ])#)[ \t]*$/;

/** Respells what Markdown.pl and its heirs read, and CommonMark does not. */
export function withTodaysSyntax(markdown: string): string {
  const regions = regionsOf(markdown);
  const labels = new Set(markdown.toLowerCase().match(/(?<=^ {0,3}\[)[^[\]\n]+(?=\]:)/gm));
  let isLineStart = true;
  const respelled = regions.map(({ type, text }) => {
    const continuesLine = !isLineStart;
    if (text) isLineStart = text.endsWith("\n");
    if (type !== "prose") return text;
    return text
      .replace(/^((?:> ?)*#{1,6})(?!#)[ \t]*(\S.*)/gm, (all, marks: string, rest: string, at: number) => {
        return at === 0 && continuesLine ? all : `${marks} ${rest.replace(CLOSING, "")}`;
      })
      .replace(/(\[[^[\]\n]+\]) \[([^[\]\n]*)\](?![(:[])/g, (all, words: string, label: string) =>
        labels.has((label || words.slice(1, -1)).toLowerCase()) ? `${words}[${label}]` : all,
      )
      .replace(/\]\(((?:https?:)?\/[^\s()<>"']*(?: [^\s()<>"']+)+)(?=\)| ")/g, (_, url: string) => {
        return `](${url.replaceAll(" ", "%20")}`;
      });
  });
  return respelled.join("");
}
