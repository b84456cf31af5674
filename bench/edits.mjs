// What a writer waits for, measured against a running server.
import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import Sqlite from "../src/db/sqlite-library.mjs";
import { median, repeat, rest, until } from "./measure.mjs";

const mark = () => `mark${randomUUID().slice(0, 8)}`;
const bodyOf = (corpus, number) =>
  readFileSync(join(corpus, `post-${number}.md`), "utf8").split("---\n\n")[1];

/** The form that the editor would send for a post, so that only what a step changes is changed. */
function formOf({ dataDir }, number) {
  const database = new Sqlite(join(dataDir, "pressrun.sqlite"), { readonly: true });
  const { id, title, body } = database
    .prepare("select * from entries where site_id = 1 and slug = ?")
    .get(`post-${number}`);
  const categories = database
    .prepare("select category_id from entry_categories where entry_id = ?")
    .pluck()
    .all(id);
  database.close();
  return { id, title, body, categories: categories.map((category) => ["category_ids", category]) };
}

/** Adds a sentence to a post, a different one each turn and spread over the site. */
export function editPost(pressrun, posts, turn, { retitle = false } = {}) {
  const number = 1 + ((turn * 7919 + Math.floor(posts / 2)) % posts);
  const { id, title, body, categories } = formOf(pressrun, number);
  const added = mark();
  const form = [
    ["title", retitle ? `${title} 2` : title],
    ["body", `${body}\nOne more sentence, ending in ${added}.\n`],
    ["status", "published"],
    ...categories,
  ];
  return pressrun.timeToLive(`/posts/${id}`, form, `/posts/post-${number}/`, added);
}

/** Kills the server the moment that an edit is live, starts it again, and edits once the site is up to date. */
export async function editAfterKill(pressrun, posts, turn) {
  const [{ id }, title] = [formOf(pressrun, turn), mark()];
  await pressrun.submit(`/sites/1/posts/${id}`, { title });
  await until(async () =>
    (await pressrun.read({ slug: "bench" }, `/posts/post-${turn}/`)).body.includes(title),
  );
  await pressrun.stop("SIGKILL");
  const started = performance.now();
  await pressrun.start();
  await pressrun.settled();
  const recovery = performance.now() - started;
  await rest();
  return { recovery, edit: await editPost(pressrun, posts, turn + 1) };
}

export async function medianEdit(pressrun, posts, options) {
  return median(await repeat(15, (turn) => editPost(pressrun, posts, turn + 1, options)));
}

export function newPost(pressrun, corpus, turn) {
  const title = mark();
  const form = [
    ["title", title],
    ["body", bodyOf(corpus, turn + 1)],
    ["status", "published"],
    ...formOf(pressrun, turn + 1).categories,
  ];
  return pressrun.timeToLive("/posts", form, "/", title);
}

export function retitleSite(pressrun) {
  const title = mark();
  return pressrun.timeToLive("/settings", { title }, "/posts/post-1/", title);
}

/** What an owner does on the Design and Menus pages, and one pinned post. */
export async function applyDesign(pressrun, posts) {
  const picture = sharp({ create: { width: 1200, height: 630, channels: 3, background: "teal" } });
  await pressrun.upload({ id: 1 }, "mark.png", await picture.png().toBuffer());
  await pressrun.submit("/sites/1/settings", {
    logo: "mark.png",
    icon: "mark.png",
    og_image: "mark.png",
    accent_color: "#0f766e",
    fonts: "editorial",
    introduction: "Notes on *everything*, since 2005.",
    social_links: "https://example.org/bench\nbench@example.org",
    footer_text: "Written by a program.",
    custom_css: "h1 { letter-spacing: 0; }",
    head_html: '<meta name="robots" content="noai">',
  });
  const topics = [1, 2, 3].map((id) => ({ category_id: id }));
  const items = [
    { label: "Topics", items: topics },
    { built_in: "archive" },
    { label: "Shop", url: "https://example.org/" },
  ];
  for (const menu of ["main", "footer"]) await pressrun.saveMenu({ id: 1 }, menu, items);
  const { id, categories } = formOf(pressrun, posts);
  await pressrun.submit(`/sites/1/posts/${id}`, [["pinned", "true"], ["status", "published"], ...categories]);
  await pressrun.settled();
}

/** The plain theme, but with lists made by filtering and sorting every post. */
export async function installFilteringTheme(pressrun, work) {
  const list = readFileSync(join(import.meta.dirname, "../layouts/simplecss/_default/list.html"), "utf8");
  const filtered = list.replace(
    "page.Pages | paginate",
    'site.RegularPages | where: "Section", "posts" | sort: "Date" | reverse | paginate',
  );
  if (filtered === list) throw new Error("The plain theme no longer paginates page.Pages.");
  const folder = join(work, "filtering");
  mkdirSync(join(folder, "_default"), { recursive: true });
  mkdirSync(join(folder, "posts"), { recursive: true });
  writeFileSync(join(folder, "posts/list.html"), filtered);
  writeFileSync(join(folder, "_default/term.html"), list);
  writeFileSync(
    join(folder, "_default/baseof.html"),
    readFileSync(join(import.meta.dirname, "../layouts/simplecss/_default/baseof.html")),
  );
  await pressrun.command("theme", "install", "bench", folder);
  await pressrun.settled();
}

/** How many files of the search index `change` replaces. */
export async function searchFilesChangedBy({ dataDir }, change) {
  const folder = join(dataDir, "sites/bench/live/search/");
  const versions = () =>
    readdirSync(folder, { recursive: true })
      .map((name) => statSync(folder + name))
      .filter((stats) => stats.isFile())
      .map((stats) => `${stats.ino} ${stats.mtimeMs}`);
  const before = new Set(versions());
  await change();
  return versions().filter((version) => !before.has(version)).length;
}
