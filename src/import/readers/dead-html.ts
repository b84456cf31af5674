import { isTag } from "domhandler";
import { htmlToMarkdown } from "../../markdown/from-html/convert.ts";
import { parseHtml } from "../../markdown/from-html/dom.ts";
import { isOnOwnComputer, replacementOf } from "../../markdown/from-html/mend.ts";
import { htmlOf } from "../../markdown/from-html/raw.ts";
import { editProse, regionsOf } from "../links/regions.ts";
import type { Note } from "../warnings.ts";

const ELEMENT =
  /(?<!\\)(?:<object\b(?:(?!<object\b).){0,20000}?<\/object>|<embed\b[^<>]*>(?:\s*<\/embed>)?|<img\b[^<>]*>)/gis;
const PICTURE = /!\[[^[\]]*\]\(<?([^()<>"]+)>?(?:"[^"()]*")?\)/g;

/** Mends the HTML inside Markdown as `htmlToMarkdown` would: Flash players, gists, pictures at `file:` addresses. */
export function withoutDeadHtml(markdown: string, note: Note): string {
  if (!/<(object|embed|script|img)\b|\]\(<?(file|[a-z]):/i.test(markdown)) return markdown;
  const linked = regionsOf(markdown).map(({ type, text }) =>
    type === "literal" && /^<script\b[^<>]*>\s*<\/script>$/i.test(text)
      ? mendedTag(text, "link", note)
      : text,
  );
  return editProse(linked.join(""), (prose) =>
    prose
      .replace(ELEMENT, (html: string, at: number) => {
        // Anywhere else it may be in a list, a table or more HTML, which a block would break.
        const isAlone =
          (at === 0 || prose[at - 1] === "\n") && /^[ \t]*(\n|$)/.test(prose.slice(at + html.length));
        return mendedTag(html, isAlone ? "block" : "html", note);
      })
      .replace(PICTURE, (all, picture: string) => (isOnOwnComputer(picture.trim(), note) ? "" : all)),
  );
}

function mendedTag(html: string, as: "link" | "block" | "html", note: Note): string {
  const element = parseHtml(html)?.find(isTag);
  const replacement = element && replacementOf(element, note);
  if (!replacement) return html;
  // A link stays HTML, which is read both inside a `<div>` and outside.
  if (as === "link") return htmlOf(replacement.flatMap(({ children }) => children));
  if (as === "html" || replacement.length === 0) return htmlOf(replacement);
  return `\n${htmlToMarkdown(htmlOf(replacement), { note })}\n`;
}
