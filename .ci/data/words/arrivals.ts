import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { entryAddress, filePath } from "../../../src/content/addresses.ts";
import { siteById } from "../../../src/content/sites/site.ts";
import { renderMarkdown } from "../../../src/markdown/render.ts";
import { rowsOf } from "../../../test/import/importing.ts";
import { lacking, parse, seenIn, wordsOf } from "./text.ts";

/** Each original with what became of it: its `row`, the `warnings` about it, and what is `shown` of it. */
export async function arrivalsOf(blog, originals, { findings }) {
  await blog.live();
  const site = await siteById(blog.db, blog.site.id);
  const sections = await rowsOf(blog, "sections");
  const rows = pairUp(originals, await rowsOf(blog, "entries"));
  const arrivals = [];
  for (const original of originals) {
    const row = rows.get(original);
    const warnings = findings.filter((finding) => isAbout(finding, original, row));
    const section = sections.find(({ id }) => id === row?.section_id)?.slug;
    const address = row && entryAddress(site, row, section);
    const shown = row && (pageAt(blog, address) ?? (await preview(row)));
    arrivals.push({ original, row, warnings, section, address, shown });
  }
  return arrivals;
}

/** By title, and among equals by likeness, so that nothing rests on the keys or the order that a reader gives. */
function pairUp(originals, rows) {
  const pairs = new Map();
  const free = new Map(rows.map((row) => [row, wordsOf(row.title).join("")]));
  for (const byTitle of [true, false]) {
    const offers = originals
      .filter((original) => !pairs.has(original))
      .flatMap((original) => {
        const title = wordsOf(original.title.text).join("");
        const rivals = [...free.keys()].filter((row) => !byTitle || free.get(row) === title);
        return rivals.map((row) => ({
          original,
          row,
          score: byTitle && rivals.length === 1 && title ? 1 : likeness(original, row),
        }));
      });
    for (const { original, row, score } of offers.sort((a, b) => b.score - a.score)) {
      if (!pairs.has(original) && (byTitle || score > 0.5) && free.delete(row)) pairs.set(original, row);
    }
  }
  return pairs;
}

function likeness({ name, title, body }, row) {
  const [a, b] = [`${title.text} ${body.text}`, `${row.title} ${row.body.replace(/\]\(.*?\)/g, " ")}`].map(
    wordsOf,
  );
  const shared = a.length - lacking(a, b).length;
  return (2 * shared) / (a.length + b.length || 1) + (name.includes(row.slug) ? 0.1 : 0);
}

function isAbout({ about, message }, { name }, row) {
  if (about?.guid) return about.guid === row?.guid;
  if (about) return about.name === name || about.name === (row?.title || row?.slug);
  // One about files names the file, or its folder as a whole.
  return (
    name.includes(".") && (message.includes(name) || new RegExp(` ${dirname(name)}/(?!\\w)`).test(message))
  );
}

function pageAt(blog, address) {
  const file = join(blog.liveFolder, filePath(address));
  const $ = parse(existsSync(file) ? readFileSync(file, "utf8") : "");
  const body = $("article.entry > .prose");
  if (body.length === 0) return undefined;
  return {
    isPublic: true,
    title: seenIn($("article.entry > header > h1")),
    body: seenIn(body),
    html: body.html(),
    comments: seenIn($("#comments").find(".byline b, .comment-text")),
  };
}

/** A draft has no page, so this is its text as it would be published. */
async function preview({ title, body }) {
  const { html } = await renderMarkdown(body, { idPrefix: "a", cleanHtml: true });
  return { isPublic: false, title: { text: title, prose: title }, body: seenIn(html), html };
}
