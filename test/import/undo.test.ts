import { writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { menusOf } from "../../src/content/menus/menus.ts";
import { updateRedirect } from "../../src/content/redirects/redirects.ts";
import { requestsOf } from "../../src/content/sites/edit.ts";
import { siteById } from "../../src/content/sites/site.ts";
import { tryLock } from "../../src/queue/locks.ts";
import { sendComment } from "../content/comments/reader.ts";
import { addBlog, startBlog } from "../support/blog.ts";
import { contentOf, importTo, picture, rowsOf } from "./importing.ts";
import { fileOf, folderOf, wxr } from "./sources.ts";

const tag = (name) => `<category domain="post_tag" nicename="${name}">${name}</category>`;
const COMMENT =
  "<wp:comment><wp:comment_id>1</wp:comment_id><wp:comment_author>Ann</wp:comment_author><wp:comment_approved>1</wp:comment_approved><wp:comment_content>Hello</wp:comment_content></wp:comment>";
const menuLink = (post_id, title, url) => ({
  post_id,
  title,
  post_type: "nav_menu_item",
  extra: `<category domain="nav_menu" nicename="main">Main</category>${Object.entries({ type: "custom", url })
    .map(
      ([key, value]) =>
        `<wp:postmeta><wp:meta_key>_menu_item_${key}</wp:meta_key><wp:meta_value>${value}</wp:meta_value></wp:postmeta>`,
    )
    .join("")}`,
});

/** Each post has a category, an author, a picture and a comment of its own. */
async function oldBlog(...names) {
  const posts = names.map((name) => ({
    title: name,
    post_name: name,
    post_date: "2020-05-06 10:00:00",
    body: `Of ${name} days. <img src="/wp-content/uploads/${name}.png">`,
    extra: `<link>https://old.example/2020/05/${name}/</link><dc:creator>${name}</dc:creator>${tag(name)}${COMMENT}`,
  }));
  const pages = ["about", "map"].map((name) => {
    return {
      title: name,
      post_name: name,
      post_type: "page",
      extra: `<link>https://old.example/${name}/</link>`,
    };
  });
  const pictures = names.map(async (name, n) => [
    `wp-content/uploads/${name}.png`,
    await picture("red", 20 + n),
  ]);
  const facts = "<channel><title>Boats</title><description>Afloat</description><language>de</language>";
  return folderOf({
    "old.xml": wxr(...posts, ...pages, menuLink(900, "Us", "https://old.example/about/")).replace(
      "<channel>",
      facts,
    ),
    ...Object.fromEntries(await Promise.all(pictures)),
  });
}

const undoPath = async (blog) => `/transfer/reports/${(await rowsOf(blog, "imports")).at(-1).id}/undo`;
const names = async (blog, table) => (await rowsOf(blog, table)).map((row) => row.title ?? row.name);
const rowNamed = async (blog, table, name) =>
  (await rowsOf(blog, table)).find((row) => (row.title ?? row.name) === name);
const everything = async (blog) => [
  (await contentOf(blog)).slice(0, -1),
  await rowsOf(blog, "bylines"),
  await blog.files(),
];

test("an undo says what will go, leaves the site as it was in one publish, and the blog can be imported again", async () => {
  const blog = await startBlog();
  const before = await everything(blog);
  const folder = await oldBlog("one", "two");
  const first = await importTo(blog, folder, { keepAddresses: true });
  expect(await blog.read("/2020/05/one/")).toMatch(/lang="de".*>Us</s);
  const path = await undoPath(blog);
  const { requested } = await requestsOf(blog.db, blog.site.id);

  const goes = (await blog.get(path)).$("#goes").text();
  expect(goes).toMatch(
    /2 posts, 2 pages, 2 comments, 2 categories, 2 authors, 2 media files and \d+ redirects/,
  );
  expect(goes).toMatch(/description.*language.*main menu/);
  expect(await names(blog, "entries")).toHaveLength(4);
  expect((await (await addBlog(blog.server, "other")).post(path)).statusCode).toBe(404);

  await blog.submit(path);
  await blog.submit(path);

  expect(await everything(blog)).toEqual(before);
  expect(await requestsOf(blog.db, blog.site.id)).toMatchObject({
    requested: requested + 1,
    cause: expect.stringMatching(/^Undid the import of/),
  });
  expect((await blog.get("/transfer")).$("#imports").text()).toContain("Undone");
  expect(await importTo(blog, folder, { keepAddresses: true })).toEqual(first);
  expect(await blog.read("/2020/05/one/")).toContain("Of one days");
});

test("an undo keeps what was edited since, with all that it needs", async () => {
  const blog = await startBlog({ settings: { comments: true } });
  const kept = ["saved", "commented", "trashed", "bulk", "replaced"];
  const folder = await oldBlog(...kept, "spammed", "merged", "target", "alone");
  await importTo(blog, folder, { keepAddresses: true });
  const id = async (table, name) => (await rowNamed(blog, table, name)).id;
  await blog.settled();

  await blog.submit(`/posts/${await id("entries", "saved")}`, {
    summary: "Mine",
    category_ids: await id("categories", "saved"),
  });
  for (const name of ["commented", "spammed"]) await sendComment(blog, await rowNamed(blog, "entries", name));
  await blog.submit(`/comments/${(await rowsOf(blog, "comments")).at(-1).id}/spam`);
  await blog.submit(`/posts/${await id("entries", "trashed")}/delete`);
  await blog.submit("/posts/bulk", {
    post_ids: await id("entries", "bulk"),
    action: `file:${await id("categories", "saved")}`,
  });
  await blog.submit("/replace", { find: "replaced days", with: "better days" });
  await blog.submit(`/categories/${await id("categories", "merged")}/merge`, {
    into: await id("categories", "target"),
  });
  await blog.submit("/settings", { description: "Ashore" });
  const items = [{ page_id: await id("entries", "about") }, { page_id: await id("entries", "map") }];
  await blog.postJson("/menus/main", { items });
  const feed = (await rowsOf(blog, "redirects")).find(({ source }) => source === "/feed/");
  await updateRedirect(blog.db, blog.site, feed.id, { target: "/atom.xml" });

  const { $ } = await blog.get(await undoPath(blog));
  expect(
    $("#stays li")
      .toArray()
      .map((item) => $(item).text()),
  ).toEqual([...kept, "map"]);
  expect($("#stays").text()).toContain("Changed since: description and main menu.");
  await blog.submit(await undoPath(blog));

  expect(await names(blog, "entries")).toEqual([...kept, "map"]);
  expect(await names(blog, "categories")).toEqual([...kept, "target"]);
  expect((await names(blog, "bylines")).filter(Boolean)).toEqual(kept);
  expect((await names(blog, "media")).sort()).toEqual(kept.map((name) => `${name}.png`).sort());
  expect(await siteById(blog.db, blog.site.id)).toMatchObject({ description: "Ashore", language: "en" });
  expect(await blog.read("/2020/05/replaced/")).toContain("better days");
  const leadsTo = async (path) => (await blog.visit(path)).headers.location;
  expect(await leadsTo("/wp-content/uploads/saved.png")).toBe("/media/saved.png");
  expect(await leadsTo("/feed/")).toBe("/atom.xml");
  expect(await blog.filesWith("alone days")).toEqual([]);
  expect(await importTo(blog, folder)).toMatchObject({ posts: 4, pages: 1, existing: 6 });
});

test("undoing a Pressrun export takes back its sections, friends, menus, home page and theme", async () => {
  const old = await startBlog({ settings: { description: "Old" } });
  const section = await old.addSection({ title: "Notes" });
  await old.addPost({ title: "A note", section_id: section.id });
  await old.submit("/settings", { home_page_id: (await old.addPage({ title: "Hello" })).id });
  await old.submit("/friends", { name: "Bo", url: "https://bo.example/" });
  await old.useTheme({ "static/a.css": "a{}" }, "mine");
  await old.postJson("/menus/main", { items: [{ section_id: section.id }] });
  const file = fileOf("", "export.zip");
  writeFileSync(file, (await old.get("/transfer/export.zip")).rawPayload);
  const blog = await addBlog(old.server, "copy");
  await blog.postJson("/menus/main", { items: [{ label: "Shop", url: "https://shop.example/" }] });
  const state = async () => [
    (await contentOf(blog)).slice(0, 7),
    await menusOf(blog.db, blog.site),
    await blog.files(),
  ];
  const before = await state();
  await importTo(blog, file);
  expect(await blog.files()).toEqual(expect.arrayContaining(["notes/a-note/index.html", "a.css"]));

  await blog.submit(await undoPath(blog));

  expect(await state()).toEqual(before);
  expect(
    await blog.db.selectFrom("theme_files").selectAll().where("site_id", "=", blog.site.id).execute(),
  ).toEqual([]);
});

test("an undo that is cut off, or that meets a running import, changes nothing", async () => {
  const blog = await startBlog();
  await importTo(blog, await oldBlog());
  const before = await everything(blog);
  const { config, log } = blog.server.services;
  const lock = await tryLock(config, "import", blog.site.id);
  expect((await blog.post(await undoPath(blog))).statusCode).toBe(409);
  await lock.release();

  // Asking for the publish is its last step.
  await blog.db.schema.alterTable("publish_states").renameColumn("waiting_since", "broken").execute();
  vi.spyOn(log, "error").mockImplementation(() => {});
  const { statusCode } = await blog.post(await undoPath(blog));
  await blog.db.schema.alterTable("publish_states").renameColumn("broken", "waiting_since").execute();

  expect(statusCode).toBe(500);
  expect(await everything(blog)).toEqual(before);
  await blog.submit(await undoPath(blog));
  expect(await names(blog, "entries")).toEqual([]);
});
