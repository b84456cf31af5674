import { MORE } from "../../../markdown/write.ts";
import { fieldsOf, flagOf } from "../../input/fields.ts";
import { editProse, regionsOf } from "../../links/regions.ts";
import type { Note } from "../../warnings.ts";
import { dedented, titledCallout, withHardBreaks } from "./blocks.ts";
import type { Page } from "./pages.ts";
import { pelicanBody } from "./pelican.ts";

/** Turns a generator's own additions to Markdown into Pressrun's. Most bodies have none, and pass through. */
export async function convertBody(page: Page, note: Note): Promise<string> {
  let { body } = page;
  if (/\.mdx$/i.test(page.path)) body = (await import("./mdx.ts")).withoutJsx(page, note);
  if (page.site.generator === "pelican") body = pelicanBody(page.site, body);
  if (/^(eleventy|hexo)$/.test(page.site.generator ?? "")) body = withoutNunjucksComments(body, note);
  if (/\{[{%]/.test(body)) body = (await import("./template-tags.ts")).expandTags({ ...page, body }, note);
  if (/\.(html?|textile)$/i.test(page.path)) {
    const html = /\.textile$/i.test(page.path) ? (await import("textile-js")).default(body) : body;
    return (await import("./html-post.ts")).htmlPost(html, note);
  }
  if (usesMath(page)) body = withDollarMath(body);
  if (/^[ \t]*:::/m.test(body)) body = withContainers(body);
  if (hasHardBreaks(page)) body = withHardBreaks(body);
  if (!/<!--|\{:|\]\(@\/|\]: +@\//.test(body)) return body;
  return editProse(body.replace(/^<!--\s*(more|excerpt|truncate|break)\s*-->[ \t]*$/im, MORE), (prose) =>
    prose
      .replace(/(\]\(|\]: +)@\//g, `$1/${page.site.content}`)
      .replace(/^[*-] .*\n\{:\s*toc\s*\}|\{:\s*(?:[.#][\w-]|[\w-]+=)[^{}\n]*\}/gm, () => {
        note("Its kramdown attributes, such as {: .note}, were left out.", "detail");
        return "";
      }),
  );
}

function hasHardBreaks({ site: { generator, config } }: Page): boolean {
  if (generator === "obsidian") return !flagOf(config.strictlinebreaks);
  const hardWraps = fieldsOf(fieldsOf(fieldsOf(config.markup).goldmark).renderer).hardWraps;
  return flagOf(config.breaks ?? hardWraps ?? fieldsOf(config.kramdown).hard_wrap) ?? generator === "hexo";
}

/** With a space after the sign, since `{#route}` is a heading's anchor. */
function withoutNunjucksComments(body: string, note: Note): string {
  if (!body.includes("#}")) return body;
  return editProse(body, (prose) =>
    prose.replace(/\{#-?\s(?:[^#]|#(?![}\s])|(?<!\{)#(?!\})){0,5000}#\}/g, () => {
      note("Its comments, which readers never saw, were left out.", "detail");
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
    regionsOf(body).flatMap(({ type, text }) => (type === "prose" ? [] : (text.match(/:::.+/g) ?? []))),
  );
  const container =
    /^([ \t]*)(:{3,} ?(note|tip|info|warning|danger|caution|important|details)\b\[?(.*?)\]?(?:\{[^{}\n]*\})?)\n((?:(?![ \t]*:::).*\n)*)[ \t]*:{3,}[ \t]*$/gm;
  const convert = (text: string) =>
    text.replace(
      container,
      (all, margin: string, opening: string, kind: string, title: string, inner: string) =>
        inCode.has(opening) ? all : titledCallout(kind, title, dedented(inner)).replace(/^/gm, margin),
    );
  // Once more for those that hold another.
  return convert(convert(body));
}
