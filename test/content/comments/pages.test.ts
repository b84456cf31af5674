import { readFileSync } from "node:fs";
import { join } from "node:path";
import { load } from "cheerio";
import { expect, test } from "vitest";
import { moderateComments } from "../../../src/content/comments/moderation.ts";
import { siteById } from "../../../src/content/sites/site.ts";
import { checkLinks } from "../../../src/link-check/check.ts";
import { startDiscussion } from "./discussion.ts";
import { texts } from "./reader.ts";

/** What a reader sees who presses Next until there is none. */
async function readOn(blog, first = "/posts/boats/") {
  const pages = [];
  for (let address = first; address; ) {
    const html = await blog.read(address);
    const $ = load(html);
    const ids = $(".thread li").map((_, { attribs }) => attribs.id.replace("comment-", ""));
    pages.push({ address, $, bytes: Buffer.byteLength(html), ids: ids.toArray() });
    address = $("#comments [rel=next]").attr("href")?.replace("#comments", "");
  }
  return pages;
}

async function rewrittenBy(blog, change) {
  const contents = async () =>
    new Map((await blog.files()).map((path) => [path, readFileSync(join(blog.liveFolder, path), "latin1")]));
  const before = await contents();
  await change();
  return [...(await contents())].filter(([path, text]) => before.get(path) !== text).map(([path]) => path);
}

test.each([
  ["no replies", () => -1],
  ["one comment with all the replies", () => 0],
  ["a chain", (at) => at - 1],
  ["a tree", (at) => Math.floor((at - 1) / 2)],
])("every comment is on one page of under 500 KB, by its parent or a link to it: %s", async (_, parentOf) => {
  const { blog, comments } = await startDiscussion(200, { parentOf });
  const pages = await readOn(blog);
  expect(pages.flatMap(({ ids }) => ids).sort()).toEqual(comments.map(({ guid }) => guid).sort());
  expect(Math.max(...pages.map(({ bytes }) => bytes))).toBeLessThan(500_000);
  expect(texts(pages[0].$, "#comments h2")).toEqual(["Comments 200"]);
  for (const { $, ids } of pages) {
    const [address, id] = $(".hint a[href*='#comment-']").attr("href")?.split("#comment-") ?? [];
    expect(id !== undefined).toBe(comments.find(({ guid }) => guid === ids[0]).parent_id !== null);
    if (id) expect(pages.find((page) => page.address === address).ids).toContain(id);
  }
});

test("replies stay with their parents, however late they came", async () => {
  const { blog, comments } = await startDiscussion(200, { parentOf: (at) => (at < 20 ? -1 : at % 20) });
  const pages = await readOn(blog);
  const pageOf = (id) =>
    pages.findIndex(({ ids }) => ids.includes(comments.find((one) => one.id === id).guid));
  expect(pages.length).toBeGreaterThan(2);
  expect(comments.filter(({ id, parent_id }) => parent_id && pageOf(id) !== pageOf(parent_id))).toEqual([]);
});

test("a new comment rewrites its page, the count on the first, and the index", async () => {
  const { blog, comments, addOne } = await startDiscussion(200);
  const withPage = (number) =>
    [`comments-${number}.html`, "comments-pages.json", "index.html"].map((name) => `posts/boats/${name}`);
  expect(await rewrittenBy(blog, () => addOne({}))).toEqual(withPage(7));
  expect(await rewrittenBy(blog, () => addOne({ parent_id: comments[45].id }))).toEqual(withPage(2));
});

test("the pages and the script go when the discussion is short again", async () => {
  const { blog, comments } = await startDiscussion(70);
  const extras = async () => (await blog.files()).filter((path) => path.includes("comments"));
  expect(await extras()).toHaveLength(4);
  const ids = comments.slice(50).map(({ id }) => id);
  await moderateComments(blog.db, blog.site, ids, "delete");
  expect(await extras()).toEqual([]);
  const $ = await blog.html("/posts/boats/");
  expect([$(".thread li").length, $("script[src], #comments nav").length]).toEqual([50, 0]);
});

test("a theme that loops over all comments gets them all, and no further pages", async () => {
  const { blog } = await startDiscussion(70);
  await blog.useTheme({
    "partials/comments.html": "{% for comment in page.Comments %}<q>{{ comment.Author }}</q>{% endfor %}",
  });
  expect((await blog.html("/posts/boats/"))("q")).toHaveLength(70);
  expect((await blog.files()).filter((path) => path.includes("comments"))).toEqual([]);
});

test("later pages lie beside an entry that is a file, under the site's path", async () => {
  const { blog } = await startDiscussion(70, {
    settings: { url: "https://example.org/blog/" },
    entry: { path: "/2020/café.html" },
  });
  const pages = await readOn(blog, "/blog/2020/caf%C3%A9.html");
  expect(pages[1].address).toBe("/blog/2020/caf%C3%A9.comments-2.html");
  expect(pages.flatMap(({ ids }) => ids)).toHaveLength(70);
});

test("a link to a comment on a later page is not reported as broken", async () => {
  const { blog, comments } = await startDiscussion(70);
  await blog.addPost({ title: "Oars", body: `[As was said](/posts/boats/#comment-${comments[69].guid})` });
  await blog.live();
  expect((await checkLinks(blog.server.services, await siteById(blog.db, blog.site.id))).broken).toEqual([]);
});

test("a preview of the whole site has the later pages too", async () => {
  const { blog } = await startDiscussion(70);
  const preview = async (address) =>
    (
      await blog.server.services.builders.run("preview", {
        siteId: blog.site.id,
        base: `${blog.origin}/`,
        address,
      })
    )?.content;
  for (const name of ["comments-2.html", "comments-pages.json"])
    expect(await preview(`/posts/boats/${name}`)).toBe(await blog.read(`/posts/boats/${name}`));
  expect(await preview("/posts/boats/comments-4.html")).toBeUndefined();
});
