import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { filesIn } from "../../../src/files.ts";
import { DATA } from "../sets.ts";
import { blogger, ghost, medium, movableType, substack, tumblr, wordpress } from "./exports.ts";
import { hexo, hugo, jekyll, obsidian, zola } from "./folders.ts";
import { parse, seenIn, wordsOf } from "./text.ts";

/** By how a set's name begins. In these sets, each file is a blog. */
const FILES = { "wp-": wordpress, "ghost-": ghost, "blogger-": blogger, "mt-": movableType };
const FOLDERS = {
  "md-hexo-": hexo,
  "md-hugo-": hugo,
  "md-jekyll-": jekyll,
  "md-obsidian-": obsidian,
  "md-zola-": zola,
  "medium-": medium,
  "substack-": substack,
  "tumblr-": tumblr,
};

const readerOf = (readers, set) => Object.entries(readers).find(([start]) => set.startsWith(start))?.[1];

/** Every blog in the data: whatever is not a set of photos. */
export const BLOGS = readdirSync(DATA)
  .filter((set) => !/^(about$|README|img-)/.test(set))
  .flatMap((set) =>
    readerOf(FILES, set) ? readdirSync(join(DATA, set)).map((file) => join(set, file)) : set,
  );

/**
 * A blog as its old software showed it. Each of its `entries` has a `name` in the source, `isPublic`, a `title`,
 * `summary`, `body` and `comments`, and a `permalink` if the source states one.
 * `details`, of an entry or of the blog, is whatever else the source says, which may be published or not.
 * `written` is the whole source.
 */
export function originalOf(name) {
  const read = readerOf({ ...FILES, ...FOLDERS }, name);
  if (!read) throw new Error(`Nothing compares the words of ${name}. Add it to .ci/data/words/originals.ts.`);
  const path = join(DATA, name);
  const { entries, details = "" } = read(path);
  const files = statSync(path).isFile() ? [path] : filesIn(path).map((file) => join(path, file));
  const written = files.map((file) => readFileSync(file, "utf8")).join("\n");
  return { written, details, entries: entries.map(asSeen) };
}

function asSeen({ title, summary = "", html, comments = [], ...entry }) {
  const $ = parse(html);
  const wordsIn = (part) => wordsOf(seenIn(part).text).join(" ");
  // An opening line that repeats the title is shown once, as the title.
  const heading = $("h1, .graf:not(figure)").first();
  if (wordsIn(heading) === wordsIn(title)) heading.remove();
  return {
    ...entry,
    html,
    title: seenIn(title),
    summary: seenIn(summary),
    body: seenIn($.root()),
    comments: comments.map((comment) => ({ ...comment, body: seenIn(comment.html) })),
  };
}
