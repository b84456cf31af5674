import { expect, test } from "vitest";
import { TypedPath } from "../../../src/content/entries/typed-path.ts";
import { saveRootFile } from "../../../src/content/root-files/files.ts";
import { startBlog } from "../../support/blog.ts";
import { colleague } from "../../web/roles/team.ts";
import { openForm, refusalOf } from "./editing.ts";

test.each([
  ["about/team", "/about/team/"],
  [" /about// team /index.html ", "/about/team/"],
  ["2019/03/notes.html", "/2019/03/notes.html"],
  ["/Caf%C3%A9/e\u0301t%C3%A9%20chaud", "/Café/été chaud/"],
  ["/index.php/2019/v1.2", "/index.php/2019/v1.2/"],
  ["", ""],
])("the address %j is tidied to %j, once and for all", (typed, path) => {
  expect([TypedPath.parse(typed), TypedPath.parse(path)]).toEqual([path, path]);
});

test.each([
  ["/a/../b/", ". or .."],
  ["/a/%2e%2e%2fb", ". or .."],
  ["/a%00b/", "control character"],
  ["/a\ud800/", "control character"],
  ["/a%ff/", "not UTF-8"],
  ["/a/?p=1", "?, #"],
  ["/a%2541/", "%"],
  ["/a\\b", "backslash"],
  ["/.well-known/a/", "starts with a dot"],
  [`/${"é".repeat(101)}/`, "200 bytes"],
  ["/a".repeat(301), "600 characters"],
  ["/index.html", "Use as the home page"],
  ["/a.html/b/", "file name a.html"],
  ["/posts/index.xml", "file name index.xml"],
  ["/media/kit/", "cannot be in /media/"],
  ["//example.org/a/", "must be in this site"],
])("the address %j is refused", (typed, reason) => {
  expect(TypedPath.safeParse(typed).error.issues[0].message).toContain(reason);
});

test("a post moves to a pasted link of the site and back, and its old links follow", async () => {
  const blog = await startBlog({ settings: { url: "https://example.org/blog/" } });
  const { id } = await blog.addPost({ title: "Notes", body: "Old times" });
  await blog.submit(`/posts/${id}`, { path: "example.org/blog/2019/caf%C3%A9.html" });
  await blog.submit(`/posts/${id}`, { slug: "other" });
  expect(await blog.read("/blog/2019/caf%C3%A9.html")).toContain("Old times");
  expect((await blog.visit("/blog/posts/notes/")).headers.location).toBe("/blog/2019/caf%C3%A9.html");

  const elsewhere = await blog.post(`/posts/${id}`, { path: "https://example.com/blog/a/" });
  expect(refusalOf(elsewhere)).toContain("a link under https://example.org/blog/");
  expect(elsewhere.$("#path.is-invalid").val()).toBe("https://example.com/blog/a/");

  await blog.submit(`/posts/${id}`, { path: "" });
  expect((await blog.visit("/blog/2019/caf%C3%A9.html")).headers.location).toBe("/blog/posts/other/");
});

test("a path cannot take another entry's address, a list's, or a file's", async () => {
  const blog = await startBlog({ posts: 1 });
  const about = await blog.addPage({ title: "About" });
  await blog.submit(`/pages/${about.id}/delete`);
  await blog.addPost({ title: "Draft", status: "draft", path: "/mine/" });
  await saveRootFile(blog.db, blog.site, { path: "list.csv", content: Buffer.from("a") });
  await blog.useTheme({ "static/img/logo.jpg": "a" });

  for (const [kind, path, reason] of [
    ["pages", "/posts/post-1/index.html", "belongs to the post “Post 1”"],
    ["posts", "about", "belongs to the page “About” in the trash"],
    ["pages", "/mine/", "belongs to the post “Draft”"],
    ["posts", "/posts/page/2/", "kept for a list"],
    ["posts", "/404.html", "kept for a list"],
    ["pages", "/list.csv/old/", "the site’s file list.csv"],
    ["posts", "/img/logo.jpg", "the site’s file img/logo.jpg"],
  ]) {
    expect(refusalOf(await blog.post(`/${kind}`, { title: "New", path }))).toContain(reason);
    const query = new URLSearchParams({ kind: kind.slice(0, -1), title: "New", path });
    expect((await blog.get(`/slug?${query}`)).json().problem).toContain(reason);
  }
});

test("no slug, date or section moves an entry onto another's path", async () => {
  const blog = await startBlog({ settings: { permalink: "/:section/:year/:slug/" } });
  const notes = await blog.addSection({ title: "Notes" });
  for (const path of ["/posts/2020/taken/", "/posts/2019/trip/", "/notes/2020/trip/", "/team/"])
    await blog.addPage({ title: "Holder", path });
  const published_at = "2020-05-01T09:00";
  const { id } = await blog.addPost({ title: "Trip", published_at });

  for (const change of [{ slug: "taken" }, { published_at: "2019-05-01T09:00" }, { section_id: notes.id }])
    expect(refusalOf(await blog.post(`/posts/${id}`, change))).toContain("belongs to the page “Holder”");
  expect(refusalOf(await blog.post("/pages", { title: "T", slug: "team" }))).toContain("would be at /team/");
  expect(await blog.addPost({ title: "Taken", published_at })).toMatchObject({ slug: "taken-2" });
  expect(await blog.addPage({ title: "Team", path: "/about/team/" })).toMatchObject({ slug: "team" });
});

test("an autosaved path waits in the editor, is previewed, and is published with the draft", async () => {
  const blog = await startBlog();
  const { id } = await blog.addPost({ title: "Trip", status: "draft" });
  const typed = `${blog.origin}/2019/trip`;
  await (await openForm(blog, `/posts/${id}`, "tab")).autosave({ path: typed });
  expect((await blog.get(`/posts/${id}`)).$("#path").val()).toBe(typed);
  await blog.submit(`/posts/${id}/preview`, { path: "2019/trip" });

  await blog.submit("/posts/bulk", { post_ids: id, action: "publish" });
  await blog.submit(`/posts/${id}/revisions/1/restore`);
  expect(await blog.read("/2019/trip/")).toContain("Trip");
});

test("an author can choose a free address, but hides no page and no redirect, even by way of an autosave", async () => {
  const blog = await startBlog();
  const ann = await colleague(blog, "ann", "author");
  await blog.addPage({ title: "Secret plan", slug: "plan", status: "draft" });
  await blog.submit("/redirects", { source: "/shop/", target: "https://example.org/shop/" });
  const { id } = await ann.addPost({ title: "Mine", status: "draft", path: "/mine/" });

  expect(refusalOf(await ann.post(`/posts/${id}`, { path: "/plan/" }))).toContain("belongs to another page.");
  expect(refusalOf(await ann.post(`/posts/${id}`, { path: "/shop/" }))).toContain("only an editor");
  await (await openForm(ann, `/posts/${id}`, "tab")).autosave({ path: "/shop/" });
  await blog.submit("/posts/bulk", { post_ids: id, action: "publish" });
  expect(await blog.read("/mine/")).toContain("Mine");
  expect((await blog.visit("/shop/")).headers.location).toBe("https://example.org/shop/");
});

test("the desk says what a page would replace", async () => {
  const blog = await startBlog({ settings: { permalink: "/:slug.html" } });
  await blog.addPost({ title: "Trip", new_categories: "Boats" });
  await blog.submit("/authors", { name: "Ann" });
  await blog.submit("/redirects", { source: "/shop", target: "https://example.org/" });
  await saveRootFile(blog.db, blog.site, { path: "proof.html", content: Buffer.from("a") });

  for (const [query, hidden] of Object.entries({
    "title=Posts": "the first page of the list “Posts”",
    "slug=atom.xml": "the Atom feed",
    "slug=trip.html": "the post “Trip”",
    "slug=proof.html": "the site’s file proof.html",
    "title=Shop": "the redirect from /shop",
    "path=categories/boats/page/2": "page 2 of the category “Boats”",
    "path=/authors/ann/": "the first page of the posts by Ann",
    "title=Posts&path=/start/": undefined,
  }))
    expect((await blog.get(`/slug?kind=page&${query}`)).json().replaces, query).toBe(hidden);
});

test("without JavaScript, a page that would replace something is published by a second press", async () => {
  const blog = await startBlog({ posts: 1 });
  const warnedOf = ({ body }) =>
    /<noscript><input type="hidden" name="warned_of" value="(.*?)"/.exec(body)[1];
  const form = { title: "Posts", body: "Start here", status: "published" };

  const first = await blog.post("/pages", { ...form, warned_of: warnedOf(await blog.get("/pages/new")) });
  expect(refusalOf(first)).toContain("at /posts/, this page would replace the first page of the list");
  expect(await blog.titlesAt("/posts/")).toEqual(["Post 1"]);

  const { id } = await blog.addPage({ ...form, warned_of: warnedOf(first) });
  await blog.submit(`/pages/${id}`, { ...form, warned_of: warnedOf(await blog.get(`/pages/${id}`)) });
  expect(await blog.read("/posts/")).toContain("Start here");
});
