import { callout, fold, MORE } from "../../../markdown/write.ts";
import { flagOf } from "../../input/fields.ts";
import { editProse, regionsOf } from "../../links/regions.ts";
import type { Note } from "../../warnings.ts";
import type { Page } from "./entry.ts";

/** Turns a generator's own additions to Markdown into Pressrun's. Most bodies have none, and pass through. */
export async function convertBody(page: Page, note: Note): Promise<string> {
  let { body } = page;
  if (/\.mdx$/i.test(page.path)) body = (await import("./mdx.ts")).withoutJsx(body, note);
  if (/\{[{%]/.test(body)) body = (await import("./template-tags.ts")).expandTags({ ...page, body }, note);
  if (/\.(html?|textile)$/i.test(page.path)) {
    const html = /\.textile$/i.test(page.path) ? (await import("textile-js")).default(body) : body;
    return (await import("./html-post.ts")).htmlPost(html, note);
  }
  if (usesMath(page)) body = withDollarMath(body);
  if (/^:::/m.test(body)) body = withContainers(body);
  if (!/<!--|\{:|\]\(@\/|\]: +@\//.test(body)) return body;
  return editProse(body.replace(/^<!--\s*(more|excerpt|truncate|break)\s*-->[ \t]*$/im, MORE), (prose) =>
    prose
      .replace(/(\]\(|\]: +)@\//g, `$1/${page.site.content}`)
      .replace(/^[*-] .*\n\{:\s*toc\s*\}|\{:\s*(?:[.#][\w-]|[\w-]+=)[^{}\n]*\}/gm, () => {
        note("Its kramdown attributes, such as {: .note}, were left out.");
        return "";
      }),
  );
}

function usesMath({ fields, site }: Page): boolean {
  return [fields, site.config].some((each) =>
    Object.keys(each).some((key) => /math|katex|latex/.test(key) && flagOf(each[key])),
  );
}

/** MathJax's brackets, also in the backticks that blogdown puts around them. */
function withDollarMath(body: string): string {
  const dollars = (_: string, inline?: string, display?: string) =>
    inline ? `$${inline.trim().replace(/\s*\n\s*/g, " ")}$` : `$$${display}$$`;
  return regionsOf(body)
    .map(({ type, text }) => {
      if (type !== "prose")
        return text.replace(/^`\\\((.+)\\\)`$|^`(?:\$\$|\\\[|(?=\\begin))(.+?)(?:\$\$|\\\])?`$/s, dollars);
      return text.replace(/\\\\?\((.{1,500}?)\\\\?\)|^\\\\?\[((?:.|\n(?!\n)){1,2000}?)\\\\?\]$/gm, dollars);
    })
    .join("");
}

/** The admonitions of Starlight, VuePress and their like. */
function withContainers(body: string): string {
  const inCode = new Set(
    regionsOf(body).flatMap(({ type, text }) => (type === "prose" ? [] : (text.match(/^:::.+/gm) ?? []))),
  );
  const container =
    /^(::: ?(note|tip|info|warning|danger|caution|important|details)\b\[?(.*?)\]?)\n((?:(?!:::).*\n)*):::[ \t]*$/gm;
  return body.replace(container, (all, opening: string, kind: string, title: string, inner: string) => {
    if (inCode.has(opening)) return all;
    return kind === "details"
      ? fold(title.trim() || "Details", inner)
      : callout(kind, `${title.trim() && `**${title.trim()}**\n\n`}${inner}`);
  });
}
