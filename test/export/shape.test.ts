import { rmSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { addGuest, updateAuthor } from "../../src/content/catalogue/authors.ts";
import { renameUser } from "../../src/content/catalogue/bylines.ts";
import { createRedirect } from "../../src/content/redirects/redirects.ts";
import { saveRootFile } from "../../src/content/root-files/files.ts";
import { reorderPosts } from "../../src/content/sections/order.ts";
import { updateSection } from "../../src/content/sections/sections.ts";
import { saveSettings } from "../../src/content/sites/settings.ts";
import { finishVariants } from "../../src/media/resizer.ts";
import { MediaStore } from "../../src/media/store.ts";
import { contentOf, importTo, rowsOf } from "../import/importing.ts";
import { fileOf, zipOf } from "../import/sources.ts";
import { startBlog } from "../support/blog.ts";
import { addPicture, env, exported, published } from "./exporting.ts";

const addRootFile = (blog, path, text) =>
  saveRootFile(blog.db, blog.site, { path, content: Buffer.from(text) });
const manifestIn = (zip) => JSON.parse(Buffer.from(unzipSync(zip)["pressrun.json"]).toString());

/** A site that uses all that gives it a shape. */
async function shapedBlog(settings = {}) {
  const blog = await startBlog({ env, settings });
  const { db, site } = blog;
  await addPicture(blog, "red");
  await finishVariants(db, new MediaStore(blog.server.services.storage, site));
  // So that no id is the same in the site that imports it.
  const purged = await blog.addPage({ title: "Purged", status: "draft" });
  for (const step of ["delete", "purge"]) await blog.submit(`/pages/${purged.id}/${step}`);

  await renameUser(db, blog.user, { name: "Zoë" });
  const [zoe] = await rowsOf(blog, "bylines");
  await updateAuthor(db, site, zoe.id, { biography: "Writes." });
  const ann = await addGuest(db, site, { name: "Ann", picture: "pic.png", links: "https://ann.example/" });
  await addGuest(db, site, { name: "Idle", biography: "Has no posts." });

  const shape = { introduction: "![](/media/pic.png)", layout: "grid", language: "de", in_main_feed: false };
  const work = await blog.addSection({ title: "Work", ...shape });
  const series = await blog.addCategory({ name: "Voyage", is_series: true });
  const [main] = await rowsOf(blog, "sections");
  const translation = await blog.addPost({ title: "Notizen", section_id: work.id });
  const notes = await blog.addPost({ title: "Notes", path: "/2019/notes.html", byline_id: ann.id });
  await blog.submit(`/posts/${translation.id}`, { translation_of: notes.id });
  for (const section of [main, work]) {
    const filed = { section_id: section.id, category_ids: series.id, body: "[Notes](/2019/notes.html)" };
    const first = await blog.addPost({ title: `${section.slug} 1`, ...filed });
    await blog.addPost({ title: `${section.slug} 2`, ...filed });
    await updateSection(db, site, section.id, { post_order: "manual" });
    await reorderPosts(db, site, section.id, { post_ids: [first.id], places: [1] });
  }
  await updateAuthor(db, site, ann.id, { slug: "anne" });

  await blog.addPage({ title: "Team", path: "/about/team/" });
  await blog.addPage({ title: "Namesake", path: "/posts/notizen/" });
  await blog.addPage({ title: "Years", path: "/archive/" });
  await saveSettings(db, site, { home_page_id: (await blog.addPage({ title: "Welcome" })).id });
  for (const path of ["ads.txt", "robots.txt", ".well-known/security.txt"])
    await addRootFile(blog, path, "Theirs");
  return blog;
}

test("a site's shape is in its export, and publishes the same bytes elsewhere", async () => {
  const from = await shapedBlog({ url: "https://example.org/" });
  const zip = fileOf(await exported(from));
  const to = await startBlog({ env });
  await renameUser(to.db, to.user, { name: "Zoë" });

  const planned = await importTo(to, zip, { dryRun: true });
  expect(await importTo(to, zip)).toEqual({ ...planned, warnings: [] });

  const files = await published(to);
  expect(files).toEqual(await published(from));
  expect(files._redirects).toContain("/authors/ann/ /authors/anne/ 301");
  expect(files["2019/notes.html"]).toContain('hreflang="de"');
  expect(manifestIn(await exported(to))).toEqual(manifestIn(await exported(from)));
  expect((await importTo(to, zip)).warnings).toEqual([]);
});

test("a home page that nothing redirects to stays so", async () => {
  const from = await startBlog();
  const page = await from.addPage({ title: "Welcome", status: "draft" });
  await saveSettings(from.db, from.site, { home_page_id: page.id });
  await from.submit(`/pages/${page.id}`, { status: "published" });
  const to = await startBlog();

  await importTo(to, fileOf(await exported(from)));

  expect((await to.html("/"))("h1").text()).toBe("Welcome");
  expect((await rowsOf(to, "redirects")).length).toBe((await rowsOf(from, "redirects")).length);
});

test("a site with content keeps its home page, addresses, files and authors", async () => {
  const zip = fileOf(await exported(await shapedBlog()));
  const to = await startBlog({ env });
  await addPicture(to, "blue");
  await addGuest(to.db, to.site, { name: "Ann", slug: "anne", biography: "Ours." });
  await to.addPost({ title: "Ours", path: "/2019/notes.html" });
  await to.addPage({ title: "Holder", path: "/posts/posts-1/" });
  await createRedirect(to.db, to.site, { source: "/about/team/", target: "https://example.org/" });
  await addRootFile(to, "ads.txt", "Ours");
  await to.live();

  const { warnings } = await importTo(to, zip);

  expect(warnings).toEqual(
    expect.arrayContaining([
      "This site keeps its own ads.txt. The export’s was not imported.",
      "This site keeps its own robots.txt. The export’s was not imported.",
      "“Notes”: The address /2019/notes.html was taken, so its slug gives it one.",
      "“Team”: The address /about/team/ was taken, so its slug gives it one.",
      "“Years”: The address /archive/ was taken, so its slug gives it one.",
      "“posts 1”: The slug posts-1 was taken, so it has posts-1-2.",
      expect.stringContaining("“Welcome”: It was the export’s home page."),
    ]),
  );
  expect(await to.titlesAt("/")).toContain("Ours");
  expect((await to.html("/2019/notes.html"))("h1").text()).toBe("Ours");
  expect(await to.read("/work/work-1/")).toContain('href="/posts/notes/"');
  expect(await to.titlesAt("/work/")).toEqual(["work 1", "work 2", "Notizen"]);
  expect(await to.read("/work/")).toContain("/media/pic-2.png");
  expect([await to.read("/ads.txt"), await to.read("/.well-known/security.txt")]).toEqual(["Ours", "Theirs"]);
  expect(await rowsOf(to, "bylines")).toMatchObject([
    { name: "" },
    { name: "Ann", biography: "Ours.", links: "" },
    { name: "Zoë", biography: "Writes." },
    { name: "Idle", biography: "Has no posts." },
  ]);
});

test("a shape that breaks a rule is refused, and a stopped import leaves none of it", async () => {
  const zip = await exported(await shapedBlog());
  const files = unzipSync(zip);
  const edited = (path, old, text) =>
    fileOf(zipOf({ ...files, [path]: Buffer.from(files[path]).toString().replace(old, text) }));
  const to = await startBlog();
  const content = async () => [await contentOf(to), await rowsOf(to, "bylines")];
  const before = await content();
  const notes = Buffer.from(files["content/posts/notes.md"])
    .toString()
    .match(/guid: (.*)/)[1];

  for (const [path, old, text, message] of [
    ["content/team.md", 'own_path: "/about/', 'own_path: "/../', "cannot hold . or .."],
    ["pressrun.json", '"path": "ads.txt"', '"path": "../ads.txt"', "root files cannot be imported"],
    ["pressrun.json", "https://ann.example/", "javascript:alert(1)", "authors cannot be imported"],
    ["pressrun.json", '"layout": "grid"', '"layout": "wall"', "must be list, grid"],
    ["pressrun.json", /"home_page": ".*"/, `"home_page": ${notes}`, "A post cannot be the home page"],
  ]) {
    await expect(importTo(to, edited(path, old, text))).rejects.toThrow(message);
  }
  const stop = new AbortController();
  const onProgress = ({ stage }) => stage === "entries" && stop.abort(new Error("Stopped"));
  await expect(importTo(to, fileOf(zip), { signal: stop.signal, onProgress })).rejects.toThrow("Stopped");
  expect(await content()).toEqual(before);

  const loop = edited("content/posts/notes.md", "guid:", `translation_of: ${notes}\nguid:`);
  expect((await importTo(to, loop)).warnings[0]).toContain("so it is not linked as a translation");
});

test("only an export that an older Pressrun would misread states version 2", async () => {
  const blog = await startBlog({ posts: 1 });
  expect(manifestIn(await exported(blog)).version).toBe(1);
  await blog.addPage({ title: "Team", path: "/about/team/" });
  expect(manifestIn(await exported(blog)).version).toBe(2);
});

test("the owner is told which lost files an export lacks, before and in the download", async () => {
  const blog = await startBlog();
  await addPicture(blog, "red");
  await finishVariants(blog.db, new MediaStore(blog.server.services.storage, blog.site));
  const warning = async () => (await blog.get("/transfer")).$("h2 + .alert-warning").text();
  expect(await warning()).toBe("");

  const [{ hash }] = await rowsOf(blog, "media");
  rmSync(join(blog.dataDir, "sites/blog/media", hash));

  expect(await warning()).toContain("lack 1 media file that the server has lost: pic.png.");
  const files = unzipSync((await blog.get("/transfer/export.zip")).rawPayload);
  expect(Buffer.from(files["lost-media.txt"]).toString()).toContain("\npic.png\n");
});
