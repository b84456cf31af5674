import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeHTML } from "entities";
import { renderMarkdown } from "../../src/markdown/render.ts";
import { DATA } from "./sets.ts";

/** The counts that a set's description gives for each of its files. */
function described(set) {
  const sections = readFileSync(join(DATA, "about", `${set}.md`), "utf8")
    .split(/^### /m)
    .slice(1);
  return sections.map((section) => {
    const name = section.slice(0, section.indexOf("\n"));
    const facts = [...section.split("Oddities")[0].matchAll(/^- (\w+): (.+)$/gm)];
    const path = join(DATA, set, name.startsWith("(") ? "" : name);
    return {
      set,
      name,
      path,
      counts: Object.fromEntries(facts.map(([, key, json]) => [key, JSON.parse(json)])),
    };
  });
}

export const setsOf = (prefix) =>
  readdirSync(DATA)
    .filter((set) => set.startsWith(prefix))
    .flatMap(described);
export const total = (counts = {}) => Object.values(counts).reduce((sum, count) => sum + count, 0);
export const wordsOf = (text) =>
  decodeHTML(text)
    .normalize()
    .match(/\p{Script=Han}|[\p{Script=Latin}\p{Script=Greek}\p{N}]+|\p{L}/gu) ?? [];

/** Leaves out what was never words on a page: tags, scripts, shortcodes and URLs that became players. */
function prose(html) {
  return html
    .replace(/<!--.*?-->|<(script|style|object|iframe)\b.*?<\/\1>/gs, "")
    .replace(/<\/?[a-z][^<>]*>|\[\/?(caption|gallery|audio|embed|wpvideo)\b[^\]]*\]/gi, " ")
    .replace(/&#\d+;/g, (entity) => decodeHTML(entity))
    .replace(/https?:\/\/\S+/g, " ");
}

/** The source's words that are not, in the same order, in the page that the entry renders as. */
export async function lostWords(sourceHtml, { body }) {
  const { html } = await renderMarkdown(body, { idPrefix: "a", cleanHtml: true });
  const shown = wordsOf(html.replace(/<[^<>]*>/g, " ")).join("");
  let from = 0;
  return wordsOf(prose(sourceHtml)).filter((word) => {
    const at = shown.indexOf(word, from);
    if (at >= 0) from = at + word.length;
    return at < 0;
  });
}
