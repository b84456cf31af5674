import { expect, test } from "vitest";
import { addGuest } from "../../../src/content/catalogue/authors.ts";
import { redirectSource } from "../../../src/content/redirects/addresses.ts";
import { recordMoves } from "../../../src/content/redirects/moves.ts";
import { editSite } from "../../../src/content/sites/edit.ts";
import { addBlog, startBlog } from "../../support/blog.ts";
import { texts } from "../comments/reader.ts";
import { expectMoved, rules } from "./moved.ts";

const SITE = "https://example.org/blog/";

test.each([
  ["old", "/old"],
  ["/old/index.html#top", "/old/"],
  ["/blog/old/", "/old/"],
  ["/blogroll/", "/blogroll/"],
  ["http://EXAMPLE.org/blog/caf%C3%A9/", "/café/"],
  ["https://example.org/blog/cafe\u0301 noir/", "/café noir/"],
  ["https://example.org/blog?p=12", "/?p=12"],
  ["?tag=日 本", "/?tag=%E6%97%A5%20%E6%9C%AC"],
  ["/a//100%/", "/a/100%/"],
])("the source %s is stored as %s", (typed, source) => {
  expect(redirectSource(typed, SITE)).toBe(source);
});

test.each([
  ["/a/../b", "between slashes"],
  ["/a/%2e%2E/b", "between slashes"],
  ["/a%2f..%2fb", "between slashes"],
  ["/a\\b", "backslash"],
  ["/a%0A/b", "control character"],
  ["/a\tb", "control character"],
  ["/a/*", "wildcards"],
  ["/a/:name/", "wildcards"],
  ["/?p=:id", "wildcards"],
  ["/a%3Fb", "percent escape"],
  ["/%E9", "percent escape"],
  ["/.pressrun.json", "Nothing can be published"],
  ["/_redirects", "Nothing can be published"],
  ["/blog/index.html", "home page"],
  ["https://example.org/shop/", "must be in this site"],
  ["https://other.example/blog/a", "must be in this site"],
  ["//other.example/a", "must be in this site"],
  [`/${"a".repeat(600)}`, "too long"],
])("the source %j is refused", (typed, message) => {
  expect(() => redirectSource(typed, SITE)).toThrow(message);
});

test("a redirect to an entry or a list follows it when it moves", async () => {
  const blog = await startBlog({ settings: { url: SITE, permalink: "/:section/:year-:slug/" } });
  const category = await blog.addCategory({ name: "Sea" });
  const post = await blog.addPost({
    slug: "a-boat",
    published_at: "2020-01-01T00:00",
    category_ids: category.id,
  });
  const add = (source, target) => blog.submit("/redirects", { source, target });
  await add("/my boat/", `${SITE}posts/2020-a-boat`);
  await add("/second-hand/", "/my%20boat/");
  await add("/tag/sea/", "/categories/sea/");
  await add("/part/", "/posts/2020-a-boat/#k%C3%B6l");
  await add("/?tag=船", "/posts/2020-a-boat/");
  await add("/away", "https://other.example/a?b=c%20d");
  const stored = await blog.db
    .selectFrom("redirects")
    .select(["entry_id", "category_id"])
    .orderBy("id")
    .execute();
  expect(stored.slice(0, 3)).toMatchObject([
    { entry_id: post.id },
    { entry_id: post.id },
    { category_id: category.id },
  ]);

  await blog.submit(`/posts/${post.id}`, { slug: "ship", category_ids: category.id });
  await blog.submit(`/categories/${category.id}`, { name: "Sea", slug: "ocean" });
  await expectMoved(blog, "/my boat/", "/posts/2020-ship/", "/blog");
  await expectMoved(blog, "/tag/sea/", "/categories/ocean/", "/blog");
  const locationOf = async (path) => (await blog.visit(path)).headers.location;
  expect(await locationOf("/blog/part/")).toBe("/blog/posts/2020-ship/#k%C3%B6l");
  expect(await locationOf("/blog/?tag=%E8%88%B9")).toBe("/blog/posts/2020-ship/");
  expect(await locationOf("/blog/away/")).toBe("https://other.example/a?b=c%20d");
  expect((await blog.visit("/blog/")).statusCode).toBe(200);
  expect(rules(blog)[0]).toBe("/blog/ tag=%E8%88%B9 /blog/posts/2020-ship/ 301!");
});

test("loops, twins and targets that are no web address are refused, and the form keeps its text", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.submit("/redirects", { source: "/a/", target: "/b/" });
  await blog.submit("/redirects", { source: "/b/", target: "/c/" });
  for (const [source, target, message] of [
    ["/c", "/a/", "loop"],
    ["/d/", "/d/?x=1", "loop"],
    ["/d/", `${blog.origin}/d/index.html#x`, "loop"],
    ["/posts/post-1/", "/posts/post-1/", "loop"],
    ["/a", "/d/", "already a redirect"],
    ["/d/", "javascript:alert(1)", "must be a path"],
    ["/d/", "//other.example/", "must be a path"],
    ["/d/", "/\\other.example/", "backslash"],
  ]) {
    const { statusCode, $ } = await blog.post("/redirects", { source, target });
    expect([statusCode, $("#source").val(), $("#target").val()]).toEqual([422, source, target]);
    expect($(".alert-danger").text()).toContain(message);
  }
  await blog.addPage({ title: "C" });
  await expectMoved(blog, "/a/", "/c/");
});

test("stored redirects that loop, hold wildcards or lie under a file do no harm", async () => {
  const blog = await startBlog();
  await blog.useTheme({
    "_default/list.html": "",
    "_default/single.html": "",
    "static/CNAME": "example.org",
  });
  await editSite(blog.db, blog.site, "", (tx) =>
    recordMoves(tx, blog.site, [
      { source: "/a/", url: "/b?x=1" },
      { source: "/b/", url: `${blog.origin}/a/` },
      { source: "/all/*/:x", url: "/" },
      { source: "/CNAME/old/", url: "/" },
    ]),
  );
  expect(await blog.read("/CNAME")).toBe("example.org");
  expect(rules(blog)).toEqual(["/CNAME/old/ / 301", "/all/%2A/%3Ax / 301"]);
});

test("the list says where each redirect leads and why one does not, and removes it", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Boat", slug: "old" });
  await blog.submit(`/posts/${post.id}`, { slug: "new", status: "draft" });
  await blog.addPage({ title: "About" });
  for (const [source, target] of [
    ["/about/", "/posts/"],
    ["/gone/", "/nothing/"],
    ["/café/", "/archive/"],
  ])
    await blog.submit("/redirects", { source, target });
  await blog.live();
  const listed = async (query = "") => texts((await blog.get(`/redirects${query}`)).$, ".row-main");
  expect(await listed()).toEqual([
    "/café/ →leads to /archive/",
    expect.stringMatching(/^\/gone\/ Leads nowhere/),
    expect.stringMatching(/^\/about\/ Not in use →leads to \/posts\//),
    expect.stringMatching(/^\/posts\/old\/ Not public →leads to \/posts\/new\/ · Boat/),
  ]);
  expect(await listed("?q=BOAT")).toHaveLength(1);

  const remove = (await blog.get("/redirects?q=caf%25C3%25A9"))
    .$(".rows form")
    .attr("action")
    .slice(blog.base.length);
  expect((await (await addBlog(blog.server, "other")).post(remove)).statusCode).toBe(404);
  await blog.submit(remove);
  expect((await blog.visit("/caf%C3%A9/")).statusCode).toBe(404);
  expect(await blog.files()).not.toContain("café/index.html");

  await editSite(blog.db, blog.site, "", (tx) =>
    recordMoves(
      tx,
      blog.site,
      Array.from({ length: 25 }, (_, number) => ({ source: `/${number}/`, url: "/" })),
    ),
  );
  expect(await listed("?page=2")).toHaveLength(3);
});

test("a typed target follows an entry's path, an author and the home page, and / stays /", async () => {
  const blog = await startBlog();
  const ann = await addGuest(blog.db, blog.site, { name: "Ann" });
  const post = await blog.addPost({ title: "Notes", path: "/2019/notes.html", byline_id: ann.id });
  const page = await blog.addPage({ title: "Welcome" });
  await blog.submit("/settings", { home_page_id: page.id });
  const targets = { "/n/": "/2019/notes.html", "/a/": "/authors/ann/", "/w/": "/welcome/", "/h/": "/" };
  for (const [source, target] of Object.entries(targets)) await blog.submit("/redirects", { source, target });

  await blog.submit(`/posts/${post.id}`, { path: "/notes/" });
  await blog.submit(`/authors/${ann.id}`, { slug: "anne" });
  await blog.submit("/settings", { home_page_id: "" });

  const moved = { "/n/": "/notes/", "/a/": "/authors/anne/", "/w/": "/welcome/", "/h/": "/" };
  for (const [source, target] of Object.entries(moved)) await expectMoved(blog, source, target);
  await blog.submit(`/posts/${post.id}/delete`);
  await blog.live();
  const [row] = texts((await blog.get("/redirects?q=anne")).$, ".rows .row-main");
  expect(row).toMatch(/leads to \/authors\/anne\/.*until this author has a published post/s);
});

test("an address that leads to itself is not listed or counted, and does not block a new redirect", async () => {
  const blog = await startBlog({ settings: { smart_punctuation: "true" } });
  const category = await blog.addCategory({ name: "Books" });
  const post = await blog.addPost({ title: "On *Emma*", slug: "old", category_ids: category.id });
  const page = await blog.addPage({ title: "About" });
  for (const slug of ["new", "old"])
    await blog.submit(`/posts/${post.id}`, { slug, category_ids: category.id });
  for (const slug of ["novels", "books"])
    await blog.submit(`/categories/${category.id}`, { name: "Books", slug });
  await blog.submit(`/pages/${page.id}/delete`);

  const { $ } = await blog.get("/redirects");
  expect(texts($, ".row-main b")).toEqual(["/categories/novels/", "/posts/new/"]);
  expect(texts($, ".row-meta a")).toEqual(["On Emma"]);
  expect(texts($, ".count")).toEqual(["2 redirects"]);

  await blog.submit("/redirects", { source: "/about/", target: "/posts/" });
  expect(texts((await blog.get("/redirects")).$, ".count")).toEqual(["3 redirects"]);
});

test("an import's rule for every list is not taken for an address that is in use", async () => {
  const blog = await startBlog({ posts: 1 });
  await editSite(blog.db, blog.site, "Imported", (tx) =>
    recordMoves(tx, blog.site, [{ source: "*/atom.xml", url: "*/index.xml" }]),
  );
  await blog.live();
  expect(texts((await blog.get("/redirects")).$, ".row-main")).toEqual(["*/atom.xml →leads to */index.xml"]);
});
