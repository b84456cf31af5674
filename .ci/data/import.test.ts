// Holds each real blog's published site against its source, entry by entry. `words/` reads the source by its own
// means, so that a fault in a reader cannot hide itself. It fails on a lost entry, word, picture, formula or player,
// on leftover markup and on a moved permalink, unless a warning names it or the old site showed that markup too.
// Nothing excuses publishing an e-mail address, or words found only in private entries or comments.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { importTo, rowsOf } from "../../test/import/importing.ts";
import { startBlog } from "../../test/support/blog.ts";
import { setsOf, total } from "./blog-sets.ts";
import { DATA } from "./sets.ts";
import { arrivalsOf } from "./words/arrivals.ts";
import { leaksOf, marksOf, publishedBy } from "./words/leaks.ts";
import { leftoversOf } from "./words/leftovers.ts";
import { lossesOf } from "./words/losses.ts";
import { BLOGS, originalOf } from "./words/originals.ts";

const DESCRIBED = ["wp-", "ghost-", "blogger-", "mt-", "md-"].flatMap(setsOf);

function expectedCounts({ set, counts }) {
  const { entries, nonempty_sections: sections } = counts;
  if (set.startsWith("mt-")) {
    return { posts: total(entries), pages: 0, comments: (sections.COMMENT ?? 0) + (sections.PING ?? 0) };
  }
  if (set.startsWith("blogger-")) {
    return { posts: total(entries.post), pages: total(entries.page), comments: total(entries.comment) };
  }
  const expected = { posts: total(counts.posts ?? counts.types), pages: total(counts.pages) };
  return set.startsWith("md-") ? { ...expected, media: counts.attachments } : expected;
}

/** The words that Pressrun publishes by itself, in the theme, its scripts, its players and its feeds. */
async function stockMarks() {
  const blog = await startBlog({ posts: 11, settings: { comments: true } });
  await blog.addPost({ title: "A", body: "![](/a.png)\n\n```video\nsrc: https://youtu.be/aaaaaaaaaaa\n```" });
  await blog.live();
  const inAllLanguages = readFileSync("layouts/builtin/words.json", "utf8");
  return new Set([inAllLanguages, ...publishedBy(blog).map(({ text }) => text)].flatMap(marksOf));
}

function movesOf({ original: { permalink }, address, shown, warnings }) {
  if (!permalink || !shown?.isPublic || [permalink, `${permalink}/`].includes(address)) return [];
  const isNamed = warnings.some(({ kind, message }) => kind === "address" && message.includes(permalink));
  return isNamed ? [] : [`It moved from ${permalink} to ${address}`];
}

let stock;

// Importing takes most of the time, so each blog is imported once for all of the checks.
test.each(BLOGS)("%s is published whole, where it was, and with nothing private", async (name) => {
  const original = originalOf(name);
  stock ??= await stockMarks();
  const blog = await startBlog({ settings: { comments: true } });
  const path = join(DATA, name);

  const report = await importTo(blog, path, { keepAddresses: true });

  const arrivals = await arrivalsOf(blog, original.entries, report);
  const faults = (check) =>
    arrivals.flatMap((one) => check(one).map((fault) => `${one.original.name}: ${fault}`));
  expect.soft(faults(lossesOf), "losses").toEqual([]);
  expect.soft(faults(leftoversOf), "leftover markup").toEqual([]);
  expect.soft(leaksOf(blog, original, arrivals, stock), "leaks").toEqual([]);
  expect.soft(faults(movesOf), "addresses").toEqual([]);

  const imported = arrivals.filter(({ row }) => row);
  expect((await rowsOf(blog, "entries")).length, "entries").toBe(imported.length);
  expect(report.comments).toBe(imported.flatMap(({ original }) => original.comments).length);
  const described = DESCRIBED.find((set) => set.path === path);
  if (described) expect(report).toMatchObject(expectedCounts(described));
  if (name === "md-zola-rust-blog") await expectTwoRustBlogs(blog, arrivals);
});

/** Here no warning excuses a move. */
async function expectTwoRustBlogs(blog, arrivals) {
  const namesOf = (isWanted) => arrivals.filter(isWanted).map(({ original }) => original.name);
  expect(
    namesOf(({ original, address, shown }) => shown.isPublic && address === original.permalink),
  ).toHaveLength(376);
  expect(namesOf(({ section }) => section === "inside-rust")).toEqual(
    namesOf(({ original }) => original.name.includes("/inside-rust/")),
  );
  expect(await blog.read("/inside-rust/")).toContain("Inside Rust");
}

test("without its old addresses, a blog's posts are all under /posts/", async () => {
  const blog = await startBlog();

  await importTo(blog, join(DATA, "md-jekyll-docs"));

  const files = await blog.files();
  const pages = (await rowsOf(blog, "entries")).map(({ slug }) => `posts/${slug}/index.html`);
  expect(pages.filter((page) => files.includes(page))).toHaveLength(102);
  expect(files.filter((file) => /^posts\/(page\/\d+\/)?index\.html$/.test(file))).toHaveLength(11);
});
