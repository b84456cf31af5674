import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { undoAbandoned } from "../../src/import/store/undo/unfinished.ts";
import { Writer } from "../../src/import/store/writer.ts";
import { addFile } from "../../src/media/add.ts";
import { MediaStore } from "../../src/media/store.ts";
import { startBlog } from "../support/blog.ts";
import { pressrun, spawnPressrun } from "../support/command.ts";
import { contentOf, importTo, markdown, picture, rowsOf, startHost } from "./importing.ts";
import { fileOf, folderOf, wxr } from "./sources.ts";

const link = (path) => `<link>https://old.example${path}</link>`;
const tag = (name) => `<category domain="post_tag" nicename="${name}">${name}</category>`;
const comment = (id, parent, approved, text) =>
  `<wp:comment><wp:comment_id>${id}</wp:comment_id><wp:comment_parent>${parent}</wp:comment_parent><wp:comment_author>Ann</wp:comment_author><wp:comment_approved>${approved}</wp:comment_approved><wp:comment_content>${text}</wp:comment_content></wp:comment>`;
const leadsTo = async (blog, path) => (await blog.visit(path)).headers.location;

test("a WordPress blog arrives with its addresses, links and comments, and what was hidden stays so", async () => {
  const blog = await startBlog();
  const comments = [
    comment(2, 1, 1, "Reply"),
    comment(1, 0, 1, "x".repeat(6000)),
    comment(3, 0, 0, "Unapproved"),
  ];
  const file = fileOf(
    wxr(
      {
        title: "First",
        post_name: "first",
        post_date_gmt: "2020-05-01 10:00:00",
        post_modified_gmt: "2021-01-02 03:04:05",
        body: '<a href="https://old.example/?p=2#end">next</a> <a href="/gone/">gone</a>',
        extra: link("/2020/05/first/") + tag("boats") + comments.join(""),
      },
      { title: "Later", post_name: "later", status: "draft", body: "Secretword", extra: tag("secrettag") },
      { title: "Binned", status: "trash", body: "Secretword" },
      { title: "", post_name: "about", post_type: "page" },
    ),
  );
  const before = await contentOf(blog);

  const planned = await pressrun(blog.dataDir, ["import", "blog", file, "--dry-run", "--json"]);
  expect(await contentOf(blog)).toEqual(before);
  const report = await importTo(blog, file);

  expect(report).toEqual(planned.json);
  expect(report).toMatchObject({ posts: 3, pages: 1, categories: 2, media: 0, comments: 3, hidden: 2 });
  expect(report.warnings).toEqual([
    "“First”: The source has nothing at /gone/, which it links to.",
    "“First”: A comment by Ann had its text cut to 5,000 characters.",
    "“about”: A page needs a title, so it is named after its slug.",
    expect.stringContaining("Comments are switched off"),
  ]);
  expect(await blog.read("/posts/first/")).toContain('href="/posts/later/#end"');
  expect(await blog.read("/sitemap.xml")).toContain("2021-01-02");
  expect(await leadsTo(blog, "/2020/05/first/")).toBe("/posts/first/");
  expect(await leadsTo(blog, "/?p=1")).toBe("/posts/first/");
  expect(await leadsTo(blog, "/feed/")).toBe("/index.xml");
  const [parent, reply, unapproved] = await rowsOf(blog, "comments");
  expect([reply.parent_id, reply.status, unapproved.status]).toEqual([parent.id, "approved", "pending"]);
  for (const word of ["Secretword", "secrettag", "Unapproved"])
    expect(await blog.filesWith(word)).toEqual([]);

  const [, draft, binned] = await rowsOf(blog, "entries");
  expect(binned.deleted_at).not.toBeNull();
  await blog.submit(`/posts/${draft.id}`, { status: "published", slug: "at-last" });
  expect(await leadsTo(blog, "/?p=2")).toBe("/posts/at-last/");
  expect(await leadsTo(blog, "/posts/later/")).toBe("/posts/at-last/");
});

test("a clash gets a suffix, and a published post keeps its slug before a draft", async () => {
  const blog = await startBlog();
  await blog.addPost({ title: "Taken" });
  const slugs = ["notes", "notes", "notes", "notes-2", "taken", "page"];
  const posts = slugs.map((post_name, index) => ({ post_name, status: index ? "publish" : "draft" }));

  const { warnings } = await importTo(blog, fileOf(wxr(...posts)));

  const stored = (await rowsOf(blog, "entries")).map(({ slug }) => slug);
  expect(stored).toEqual(["taken", "notes-4", "notes", "notes-3", "notes-2", "taken-2", "page-2"]);
  expect(warnings).toContain("“Post”: The slug taken was taken, so it has taken-2.");
});

test("a second import adds what is new and leaves edits alone, and knows another blog's file", async () => {
  const blog = await startBlog();
  const first = {
    "posts/a.md": markdown({ title: "A", tags: "[x]" }),
    "posts/b.md": markdown({ title: "B" }),
  };
  await importTo(blog, folderOf(first));
  await blog.submit(`/posts/${(await rowsOf(blog, "entries"))[0].id}`, { body: "Edited", slug: "moved" });
  const edited = await contentOf(blog);

  expect(await importTo(blog, folderOf(first))).toMatchObject({
    posts: 0,
    categories: 0,
    existing: 2,
    warnings: [],
  });
  expect((await contentOf(blog)).slice(0, -1)).toEqual(edited.slice(0, -1));

  const report = await importTo(
    blog,
    folderOf({
      "posts/a.md": markdown({ title: "A" }, "Changed"),
      "posts/b.md": markdown({ title: "Another", date: "2022-02-02" }, "[a](a.md)"),
    }),
  );
  expect(report).toMatchObject({ posts: 1, existing: 1 });
  expect(report.warnings[0]).toMatch(/^“A”: It has changed in the source/);
  expect((await rowsOf(blog, "entries")).map(({ body }) => body)).toEqual([
    "Edited",
    "Text.",
    "[a](/posts/moved/)",
  ]);
});

test("images and covers come from the folder, and a draft's stay unpublished", async () => {
  const blog = await startBlog();
  const folder = folderOf({
    "hugo.toml": 'baseURL = "https://old.example/"',
    "content/posts/a/index.md": markdown(
      { title: "A", cover: "pic.png", tags: "[Old Boats]" },
      "![](pic.png) ![](bad.png)",
    ),
    "content/posts/a/pic.png": await picture("red"),
    "content/posts/a/bad.png": "not a picture",
    "content/posts/b/index.md": markdown({ title: "B", draft: true }, "![](pic.png)"),
    "content/posts/b/pic.png": await picture("blue"),
    "static/img/unused.png": await picture("green"),
  });

  const planned = await importTo(blog, folder, { dryRun: true });
  const report = await importTo(blog, folder);

  expect(report).toEqual(planned);
  expect(report.media).toBe(3);
  expect(report.warnings).toEqual([
    expect.stringMatching(/^“A”: bad.png was not imported. The file is not of a known/),
  ]);
  const [a, b] = await rowsOf(blog, "entries");
  expect([a.cover, a.body, b.body]).toEqual([
    "pic.png",
    "![](/media/pic.png) ![](bad.png)",
    "![](/media/pic-2.png)",
  ]);
  expect(await leadsTo(blog, "/posts/a/pic.png")).toBe("/media/pic.png");
  expect(await leadsTo(blog, "/tags/old-boats/")).toBe("/categories/old-boats/");
  expect((await blog.visit(await leadsTo(blog, "/img/unused.png"))).statusCode).toBe(200);
  expect((await blog.visit("/media/pic-2.png")).statusCode).toBe(404);
});

test("a save during an import goes through, and an import that is stopped leaves only that save", async () => {
  const blog = await startBlog();
  const files = Array.from({ length: 30 }, (_, n) => [
    `posts/p${n}.md`,
    markdown({ tags: "[t]", aliases: `[/old/${n}/]` }, "word ".repeat(30_000)),
  ]);
  const folder = folderOf({ ...Object.fromEntries(files), "posts/a.png": await picture() });
  const stop = new AbortController();
  const onProgress = async ({ stage, done }) => {
    if (stage === "media" && done === 1) await blog.addPost({ title: "Mine", slug: "p9" });
    if (stage === "entries" && done === 30) stop.abort(new Error("Stopped"));
  };

  await expect(importTo(blog, folder, { signal: stop.signal, onProgress })).rejects.toThrow("Stopped");

  const [, entries, ...others] = await contentOf(blog);
  expect(entries.map(({ title }) => title)).toEqual(["Mine"]);
  expect(others.flat().map(({ slug }) => slug)).toEqual(["posts"]);
  // The server may be in the middle of resizing the picture.
  await expect.poll(() => readdirSync(join(blog.dataDir, "sites/blog/media"))).toEqual([]);
});

test("a stopped import keeps what people edited or began to use meanwhile", async () => {
  const blog = await startBlog({ settings: { comments: true } });
  const names = ["saved", "typed", "answered", "shared", "chosen", "renamed", "alone"];
  const posts = names.map((name) => ({
    title: name,
    body: `<img src="/wp-content/uploads/${name}.png">`,
    extra: `<dc:creator>${name}</dc:creator>${tag(name)}${comment(1, 0, 1, "Hello")}`,
  }));
  const files = [...names, "linked", "again"].map(async (name, n) => [
    `wp-content/uploads/${name}.png`,
    await picture("red", 20 + n),
  ]);
  const body = '<img src="/wp-content/uploads/linked.png"><img src="/wp-content/uploads/again.png">';
  const folder = folderOf({
    "old.xml": wxr(...posts, { body }),
    ...Object.fromEntries(await Promise.all(files)),
  });
  const idOf = async (table, name) =>
    (await rowsOf(blog, table)).find((row) => (row.title ?? row.name) === name).id;
  const meanwhile = async () => {
    await blog.submit(`/posts/${await idOf("entries", "saved")}`, {
      title: "Mended",
      category_ids: await idOf("categories", "saved"),
    });
    await blog.post(`/posts/${await idOf("entries", "typed")}/autosave`, { summary: "Half a thought" });
    await blog.submit(`/comments/${(await rowsOf(blog, "comments"))[2].id}/reply`, {
      author: "Me",
      body: "Hi",
    });
    await blog.submit(`/posts/${await idOf("entries", "shared")}/shares`, { days: 7 });
    await blog.addPost({ title: "Mine", body: "![](/media/linked.png)" });
    await blog.post("/posts/autosave", {
      guid: "unsaved",
      title: "Unsaved",
      cover: "chosen.png",
      category_ids: await idOf("categories", "chosen"),
      byline_id: await idOf("bylines", "chosen"),
    });
    await blog.submit(`/categories/${await idOf("categories", "renamed")}`, { name: "New name" });
    await blog.submit(`/authors/${await idOf("bylines", "renamed")}`, { name: "New name" });
    await blog.submit(`/media/${await idOf("media", "renamed.png")}`, { alt: "A boat" });
    const store = new MediaStore(blog.server.services.storage, blog.site);
    await addFile(blog.db, store, { name: "again.png", content: await picture("red", 28) });
    throw new Error("Stopped");
  };
  vi.spyOn(Writer.prototype, "finish").mockImplementationOnce(meanwhile);

  await expect(importTo(blog, folder)).rejects.toThrow("Stopped");

  const left = async (table) =>
    (await rowsOf(blog, table)).map((row) => row.title ?? row.name).filter(Boolean);
  const used = ["saved", "typed", "answered", "shared", "chosen"];
  expect(await left("entries")).toEqual(["Mended", "typed", "answered", "shared", "Mine", "Unsaved"]);
  expect(await left("categories")).toEqual([...used, "New name"]);
  expect(await left("bylines")).toEqual([...used, "New name"]);
  expect(await left("media")).toEqual([...used, "renamed", "linked", "again"].map((name) => `${name}.png`));
  expect(await blog.titlesAt("/")).toContain("Mended");
  await blog.read("/media/linked.png");

  expect(await importTo(blog, folder)).toMatchObject({ posts: 4, existing: 4, media: 1 });
});

test("a killed import is undone at the next chance, and a living one is not", async () => {
  const blog = await startBlog({ posts: 1 });
  const host = await startHost(() => {});
  const file = fileOf(wxr({ body: `<img src="${host.url}/a.png">`, extra: tag("boats") }));
  const before = await contentOf(blog);
  const env = { PRESSRUN_ALLOW_PRIVATE_ADDRESSES: "true" };
  const { child, ended } = spawnPressrun(
    blog.dataDir,
    ["import", "blog", file, "--download", "--old-url", host.url],
    { env },
  );
  await expect.poll(() => host.requests, { timeout: 50_000 }).toEqual(["/a.png"]);

  await undoAbandoned(blog.server.services, blog.site);
  expect(await rowsOf(blog, "categories")).toHaveLength(1);
  child.kill("SIGKILL");
  await ended;
  await undoAbandoned(blog.server.services, blog.site);

  await expect.poll(() => contentOf(blog)).toEqual(before);
});

test("where sharp cannot load, that is what is said of a picture", async () => {
  const blog = await startBlog();
  const oldProcessor = `const { dlopen } = process;
    process.dlopen = (module, ...rest) => {
      dlopen(module, ...rest);
      if (module.exports._isUsingX64V2) module.exports = { ...module.exports, _isUsingX64V2: () => false };
      if (module.exports._isUsingX64V2 && process.platform + process.arch !== "linuxx64") throw new Error("No");
    };`;
  const env = { NODE_OPTIONS: `--require ${fileOf(oldProcessor, "old.cjs")}` };
  const folder = folderOf({ "a.md": markdown({}, "![](a.png)"), "a.png": await picture() });

  const { status, stderr } = await pressrun(blog.dataDir, ["import", "blog", folder], { env });

  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/image library did not load \((Unsupported CPU|Could not load)/),
  ]);
});
