import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { createFirstSite } from "../../src/accounts/first-site.ts";
import { addGuest } from "../../src/content/catalogue/authors.ts";
import { renameUser } from "../../src/content/catalogue/bylines.ts";
import { insertComment } from "../../src/content/comments/comments.ts";
import { autosave } from "../../src/content/entries/drafts.ts";
import { createFriend } from "../../src/content/friends.ts";
import { createRedirect } from "../../src/content/redirects/redirects.ts";
import { importTheme } from "../../src/content/themes/import.ts";
import { readDocument, writeDocument } from "../../src/export/document.ts";
import { finishVariants } from "../../src/media/resizer.ts";
import { MediaStore } from "../../src/media/store.ts";
import { contentOf, importTo, rowsOf } from "../import/importing.ts";
import { fileOf, zipOf } from "../import/sources.ts";
import { fence } from "../markdown/render.ts";
import { addBlog, PASSWORD, startBlog, startPressrun, tempFolder } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";
import { addPicture, env, exported, published } from "./exporting.ts";

test("an export publishes the same bytes in another installation", async () => {
  const settings = {
    url: "https://example.org/blog/",
    timezone: "Asia/Tokyo",
    smart_punctuation: true,
    permalink: "/:year/:section/:slug/",
  };
  const from = await startBlog({ env, settings: { ...settings, comments: true, slug_style: "unicode" } });
  const { db, site } = from;
  await addPicture(from, "red");
  await finishVariants(db, new MediaStore(from.server.services.storage, site));
  await renameUser(db, from.user, { name: "Zoë" });
  const namesake = await addGuest(db, site, { name: "Zoë" });
  const section = await from.addSection({ title: "笔记", page_size: 1 });
  const twins = [await from.addCategory({ name: "Café" }), await from.addCategory({ name: "Café" })];
  const same = { published_at: "2020-01-01T00:30", category_ids: twins.map(({ id }) => id) };
  const purged = await from.addPost({ title: "Purged" });
  for (const step of ["delete", "purge"]) await from.submit(`/posts/${purged.id}/${step}`);
  const body = "\n\n    code\n\n![](/media/pic.png) {{< x >}} a[^1]\n\n[^1]: b  \n\n";
  const post = await from.addPost({
    ...same,
    title: 'Z "quoted": \u0085x',
    body,
    cover: "pic.png",
    show_toc: true,
  });
  await from.addPost({ ...same, title: "Index", byline_id: namesake.id });
  await from.addPost({ ...same, title: "重庆", guid: "not a uuid", section_id: section.id, byline_id: "" });
  await from.addPost({ title: "Draft", status: "draft" });
  await from.addPost({ title: "Tomorrow", published_at: "2999-01-01" });
  await from.submit(`/posts/${(await from.addPost({ title: "Trashed" })).id}/delete`);
  const pages = [await from.addPage({ title: "B", show_in_nav: true, show_friends: true })];
  pages.unshift(await from.addPage({ title: "A", slug: "a.html", show_in_nav: true }));
  await from.postJson("/pages/reorder", { page_ids: pages.map(({ id }) => id) });
  const said = { entry_id: post.id, status: "approved", author: "Ann", body: "Hello" };
  await insertComment(db, site, { ...said, parent_id: await insertComment(db, site, said), by_member: 1 });
  await insertComment(db, site, { ...said, status: "spam" });
  await from.submit(`/posts/${post.id}`, { slug: "moved" });
  await from.submit(`/categories/${twins[0].id}`, { name: "Café", slug: "other" });
  await createFriend(db, site, { name: "Bo", url: "https://bo.example/", picture: "pic.png" });
  const gone = await from.addCategory({ name: "Gone" });
  const topics = [{ category_id: twins[0].id }, { category_id: gone.id }, { section_id: section.id }];
  const items = [
    { page_id: pages[1].id, items: topics },
    { label: "Pic", url: "/media/pic.png" },
    { pages: true },
  ];
  for (const menu of ["main", "footer"])
    expect((await from.postJson(`/menus/${menu}`, { items })).json()).toEqual({ ok: true });
  await from.submit(`/categories/${gone.id}/delete`);
  await createRedirect(db, site, { source: "/out/", target: "https://bo.example/?a=1" });
  const files = new Map([["static/own.css", Buffer.from("a{}")]]);
  await importTheme(db, site, { name: "magazine", files, options: {}, custom_css: "p{color:red}" });
  await from.submit("/settings", { slug_style: "ascii" });
  const zip = join(tempFolder(), "blog.zip");
  expect((await pressrun(from.dataDir, ["export", "blog", zip])).status).toBe(0);

  const to = await startBlog({ env });
  await to.live();
  const planned = await importTo(to, zip, { dryRun: true });
  const report = await importTo(to, zip);

  expect(report).toEqual(planned);
  expect(report).toMatchObject({ posts: 6, pages: 2, categories: 2, media: 1, comments: 3, warnings: [] });
  expect(await published(to)).toEqual(await published(from));
  const kept = async (blog) =>
    (await rowsOf(blog, "entries")).map(
      ({ id, section_id, author_id, byline_id, version, changed, import_id, ...row }) => row,
    );
  expect(await kept(to)).toEqual(await kept(from));
  expect(await importTo(to, zip)).toMatchObject({ posts: 0, media: 0, existing: 8, warnings: [] });
});

test("a site with content keeps its settings and files, and the export's links follow what moved", async () => {
  const from = await startBlog({ posts: 1, settings: { title: "Theirs" } });
  await addPicture(from, "red");
  const body = (post, pic) =>
    [
      `[a](${post}#x) ![](${pic})`,
      `[![](${pic}){.wide}](${post})`,
      fence("gallery", `![](${pic} "Caption")`),
      fence("bookmark", `url: ${post}\nimage: ${pic}`),
      fence("button", `url: ${post}`),
    ].join("\n\n");
  await from.addPost({ title: "Links", body: body("/posts/post-1/", "/media/pic.png"), cover: "pic.png" });
  const to = await startBlog({ posts: 1 });
  await addPicture(to, "blue");

  const { warnings } = await importTo(to, fileOf(await exported(from)));

  expect(warnings[0]).toBe(
    'This site is not empty, so it keeps its settings. The export has title="Theirs".',
  );
  const [site, entries] = await contentOf(to);
  expect(site).toEqual(to.site);
  expect(entries[2]).toMatchObject({
    body: body("/posts/post-1-2/", "/media/pic-2.png"),
    cover: "pic-2.png",
  });
});

/** The first site of a new installation, with its welcome post. */
async function firstSite() {
  const server = await startPressrun(env);
  const { db } = server.services;
  const { site } = await createFirstSite(db, { email: "a@example.org", password: PASSWORD, title: "First" });
  return { server, db, site };
}

test("an export takes the place of the welcome post, unless that was edited", async () => {
  const from = await startBlog({ settings: { title: "Theirs", comments: true } });
  await from.addPost({ title: "Their welcome", slug: "welcome" });
  const zip = fileOf(await exported(from));
  const slugs = async (blog) => (await rowsOf(blog, "entries")).map(({ slug, title }) => [slug, title]);

  const fresh = await firstSite();
  expect(await importTo(fresh, zip, { dryRun: true })).toMatchObject({ warnings: [] });
  expect(await importTo(fresh, fileOf(await exported(fresh)))).toMatchObject({ existing: 1 });
  expect(await slugs(fresh)).toEqual([["welcome", "Welcome to Pressrun"]]);
  expect(await importTo(fresh, zip)).toMatchObject({ warnings: [] });
  expect((await contentOf(fresh))[0]).toMatchObject({ title: "Theirs", comments: 1 });
  expect(await slugs(fresh)).toEqual([["welcome", "Their welcome"]]);

  const edited = await firstSite();
  await autosave(edited.db, edited.site, { kind: "post", id: 1, authorId: null }, { body: "My own words" });
  expect((await importTo(edited, zip)).warnings[0]).toContain("not empty");
  expect((await slugs(edited)).map(([slug]) => slug)).toEqual(["welcome", "welcome-2"]);
});

test("a copy beside its original leaves it its URL, and says so", async () => {
  const original = await startBlog({ posts: 1, settings: { url: "https://example.org/" } });
  const copy = await addBlog(original.server, "copy");

  const { warnings } = await importTo(copy, fileOf(await exported(original)));

  expect(warnings).toEqual([expect.stringMatching(/^Another site .* https:\/\/example.org\/, so/)]);
  expect(await copy.filesWith("https://example.org/")).toEqual([]);
});

test("an export that breaks a rule is refused with its cause, and changes nothing", async () => {
  const files = unzipSync(await exported(await startBlog({ posts: 1 })));
  const edited = (path, old, text) => {
    const content = Buffer.from(files[path]).toString().replace(old, text);
    return fileOf(zipOf({ ...files, [path]: content }));
  };
  const blog = await startBlog();
  const before = await contentOf(blog);
  const post = "content/posts/post-1.md";

  for (const [path, old, text, message] of [
    ["pressrun.json", '"version": 1', '"version": 4', "version 4 of the export format"],
    ["pressrun.json", "/:section/:slug/", "/../:slug/", "permalink pattern"],
    [
      "pressrun.json",
      '"friends": []',
      '"friends": [{"name":"a","url":"javascript:x"}]',
      "must start with https://",
    ],
    ["pressrun.json", '"simplecss"', '"../x"', "cannot be the name of a theme"],
    ["media.json", "[]", '[{"name":"a.png","alt":"","variants":null}]', "lacks static/media/a.png"],
    [post, "Post 1", "x".repeat(501), `${post} cannot be imported. The title is too long`],
    [post, /lastmod: .*/, "lastmod: soon", "lastmod is not as the format has it"],
  ]) {
    await expect(importTo(blog, edited(path, old, text))).rejects.toThrow(message);
  }
  expect(await contentOf(blog)).toEqual(before);

  await importTo(blog, edited(post, '"post-1"', "../../up"));
  expect(await blog.read("/posts/up/")).toContain("Text 1.");
});

test("any text comes back from its file as it was", async () => {
  const pieces = [
    "{{",
    "{",
    "}}",
    "<",
    ">",
    "%",
    "/*",
    "*/",
    "\u2060",
    "x",
    "\n",
    "\r\n",
    "---\n",
    "{{<",
    ">}}",
    "\u2028",
  ];
  let seed = 1;
  const piece = () => {
    seed = (seed * 48271) % 2147483647;
    return pieces[seed % pieces.length];
  };
  for (let round = 0; round < 5000; round++) {
    const body = Array.from({ length: round % 12 }, piece).join("");
    expect(await readDocument(writeDocument({ title: body }, body))).toEqual({
      fields: { title: body },
      body,
    });
  }
});
