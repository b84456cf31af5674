import { expect, test } from "vitest";
import { siteById } from "../../src/content/sites/site.ts";
import { startBlog } from "../support/blog.ts";
import { importTo, markdown, rowsOf } from "./importing.ts";
import { folderOf } from "./sources.ts";

const KEEP = { keepAddresses: true };
const CONFIG = `baseURL = "https://old.example/"\ntitle = "Boats"\ndescription = "Afloat"\ntimeZone = "Asia/Tokyo"
[permalinks]\nposts = "/:slug/"\n[[menu.main]]\nname = "Shop"\nurl = "https://shop.example/"`;
const post = (title, fields = {}, body = undefined) => markdown({ title, ...fields }, body);
const hugo = (files) => folderOf({ "hugo.toml": CONFIG, "content/posts/write.md": post("write"), ...files });
const MORE = { "content/posts/sail.md": post("sail"), "content/notes/knot.md": post("knot") };
const lastReport = async (blog) => `/transfer/reports/${(await rowsOf(blog, "imports")).at(-1).id}`;

async function editAndUndo(blog, slug) {
  const { id } = (await rowsOf(blog, "entries")).find((entry) => entry.slug === slug);
  await blog.submit(`/posts/${id}`, { summary: "Mine" });
  await blog.submit(`${await lastReport(blog)}/undo`);
}

test.each([
  ["some", MORE],
  ["all", {}],
])("after an undo that kept %s posts, they stay in place and the site is new again", async (_, files) => {
  const blog = await startBlog();
  const folder = hugo(files);
  await importTo(blog, folder, KEEP);
  const settings = await siteById(blog.db, blog.site.id);
  expect(settings).toMatchObject({ description: "Afloat", timezone: "Asia/Tokyo", permalink: "/:slug/" });

  await editAndUndo(blog, "write");
  expect(await blog.read("/write/")).not.toContain("Shop");
  await importTo(blog, folder, KEEP);

  expect(await siteById(blog.db, blog.site.id)).toEqual(settings);
  expect(await blog.read("/write/")).toContain("Shop");
  expect((await blog.get(await lastReport(blog))).$("a:contains(Undo)")).toHaveLength(1);
});

test("a site that is not new says what it did not take, though it has some of the posts", async () => {
  const blog = await startBlog();
  await importTo(blog, hugo(MORE), KEEP);
  await editAndUndo(blog, "write");
  await blog.addPost({ title: "My own" });

  const { warnings } = await importTo(blog, hugo(MORE), KEEP);

  expect(warnings.join("\n")).toMatch(/keeps its own title.*time zone.*pattern.*keeps its own main menu/s);
});

test("a post that is no longer public in the source is named as public here", async () => {
  const blog = await startBlog();
  await importTo(blog, hugo(MORE));

  const { findings } = await importTo(blog, hugo({ "content/posts/sail.md": post("sail", { draft: true }) }));

  expect(findings).toMatchObject([{ kind: "withdrawn", about: { name: "sail" } }]);
  const { $ } = await blog.get(await lastReport(blog));
  expect($(".import-urgent").text()).toContain("“sail”: It is public here, but is no longer public");
});

test("a note that was moved to a private folder is named as public here", async () => {
  const blog = await startBlog();
  const vault = (path) => folderOf({ ".obsidian/app.json": "{}", [path]: "Text", "Other.md": "More" });
  await importTo(blog, vault("Diary.md"));
  const { guid } = await blog.db
    .selectFrom("entries")
    .select("guid")
    .where("slug", "=", "diary")
    .executeTakeFirst();

  const { findings } = await importTo(blog, vault("Private/Diary.md"));

  expect(findings.filter(({ kind }) => kind === "withdrawn")).toMatchObject([{ about: { guid } }]);
});

test("a folder with nothing public is no section, and the list of one that is merged redirects", async () => {
  const files = { ...MORE, "content/secrets/plan.md": post("plan", { draft: true }) };
  const [kept, merged] = [await startBlog(), await startBlog()];

  const { warnings } = await importTo(kept, hugo(files), KEEP);
  await importTo(merged, hugo(files));

  expect((await rowsOf(kept, "sections")).map(({ slug }) => slug)).toEqual(["posts", "notes"]);
  expect(warnings).toContainEqual(expect.stringMatching(/^“Secrets”: Nothing in it is public/));
  for (const blog of [kept, merged]) expect(await blog.filesWith("secrets")).toEqual([]);
  expect((await merged.visit("/notes/index.xml")).headers.location).toBe("/posts/index.xml");
  expect((await merged.visit("/notes/")).headers.location).toBe("/posts/");
});

test("samples have text, and a finished report names the posts that need the old host", async () => {
  const blog = await startBlog();
  const folder = hugo({
    "content/posts/a.md": post("a", {}, "![](https://old.example/a.png)"),
    "content/posts/b.md": post("b", {}, "![](https://old.example/b.png)"),
    "content/posts/c.md": post("c", {}, ""),
  });

  const { samples } = await importTo(blog, folder, { dryRun: true, uploadId: 1 });
  await importTo(blog, folder);

  expect(samples.map(({ entry }) => entry.title)).toEqual(["write"]);
  const overview = (await blog.get(await lastReport(blog))).$("[aria-labelledby=kind-remote]").text();
  expect(overview).toMatch(/undo the import.*“a”, “b”/s);
  expect(overview).not.toContain("a.png");
  expect((await blog.get(`${await lastReport(blog)}?kind=remote`)).$("#warnings").text()).toContain("a.png");
});
