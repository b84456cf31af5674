// Reads folders of Markdown without Pressrun's readers, and with none of its additions to markdown-it.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { escapeText } from "entities";
import MarkdownIt from "markdown-it";
import { parse as parseToml } from "smol-toml";
import { parse as parseYaml } from "yaml";

const markdown = new MarkdownIt({ html: true });
const FRONT_MATTER = /^(---|\+\+\+)\n(.*?)^\1$/ms;

/** `own` gives what is particular to one generator, and may give the `body` anew without that generator's tags. */
function folder(path, own = () => ({})) {
  const names = readdirSync(path, { recursive: true }).filter((name) => /\.(md|markdown)$/.test(name));
  const files = names.sort().map((name) => {
    const details = readFileSync(join(path, name), "utf8").replaceAll("\r", "");
    const [head = "", fence, written = ""] = /^[-+]{3}/.test(details) ? FRONT_MATTER.exec(details) : [];
    const fields = (fence === "+++" ? parseToml(written) : parseYaml(written, { logLevel: "silent" })) ?? {};
    const file = { name, fields, details, body: details.slice(head.length) };
    return {
      title: escapeText(String(fields.title ?? "")),
      summary: fields.summary ? markdown.render(fields.summary) : escapeText(fields.description ?? ""),
      isPublic: !name.includes("_drafts/") && fields.draft !== true && fields.published !== false,
      ...file,
      ...own(file),
    };
  });
  const isList = ({ name, body }) => basename(name) === "_index.md" && !body.trim();
  return {
    entries: files.filter((file) => !isList(file)).map((file) => ({ ...file, html: htmlOf(file.body) })),
    details: files
      .filter(isList)
      .map(({ details }) => details)
      .join("\n"),
  };
}

/** Footnotes stay where they are written, as list items. Ticks and the ids of headings are not words. */
function htmlOf(body) {
  return markdown.render(
    body
      .replace(/^ *\[\^[^\]\s]+\]: */gm, "\n- ")
      .replace(/\[\^[^\]\s]+\]|(?<=[-*] )\[[ x]\]| \{#[\w-]+\}$/gm, " "),
  );
}

export const hexo = (path) => folder(path);

export const zola = (path) =>
  folder(path, ({ fields }) => ({ permalink: fields.path && `/${fields.path}/` }));

/** blogdown wraps its formulas in code spans. */
export const hugo = (path) =>
  folder(path, ({ body }) => ({
    body: body
      .replace(/`(\\\([^`]+\\\)|\$\$[^`]+\$\$)`/g, "<math></math>")
      .replace(/\{\{[<%].*?[%>]\}\}/g, ""),
  }));

const LIQUID = /\{% raw %\}(.*?)\{% endraw %\}|\{\{.*?\}\}|\{%.*?%\}|\{:.*?\}/gs;

/** Liquid is not run: `_` stands for whatever a tag gave, and for the address of any link that a loop defined. */
export const jekyll = (path) =>
  folder(path, ({ body }) => ({
    body: body.replace(/\]\[[\w-]*\]/g, "](_)").replace(LIQUID, (tag, raw) => {
      if (/^\{% (end)?highlight/.test(tag)) return "```";
      return raw ?? (/^\{(\{|% link|% post_url)/.test(tag) ? "_" : "");
    }),
  }));

export const obsidian = (path) =>
  folder(path, ({ name, fields, body }) => ({
    title: basename(name, ".md"),
    isPublic: !name.startsWith("Templates/") && fields.publish !== false,
    body: body
      .replace(/!\[\[([^\]#|]*).*?\]\]/g, '<embed src="$1">')
      .replace(/\[\[(?:[^\]|]*\|)?(.*?)\]\]/g, "$1"),
  }));
