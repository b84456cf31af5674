import { readFileSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { IncrementalBuild } from "../../src/build/incremental.ts";
import { LiveFolder } from "../../src/build/output/live-folder.ts";
import { Run } from "../../src/build/run.ts";
import { SiteModel } from "../../src/build/snapshot/model.ts";
import { mergeAuthors } from "../../src/content/catalogue/author-merge.ts";
import { addGuest } from "../../src/content/catalogue/authors.ts";
import { mergeCategories } from "../../src/content/catalogue/category-merge.ts";
import { reorderPosts } from "../../src/content/sections/order.ts";
import { updateSection } from "../../src/content/sections/sections.ts";
import { Engine } from "../../src/themes/engine.ts";
import { addPicture } from "../export/exporting.ts";
import { startBlog, tempFolder } from "../support/blog.ts";
import { changeEntry } from "./reading.ts";

/** A publisher of the test's own, in this process. Each call publishes, and gives the titles that were rendered. */
function watchRendering(blog, isWatched, folder = tempFolder()) {
  const publisher = new IncrementalBuild(blog.db, folder, blog.site);
  const render = vi.spyOn(Engine.prototype, "render");
  onTestFinished(() => {
    render.mockRestore();
    publisher.forget();
  });
  return async () => {
    render.mockClear();
    await publisher.publish(new Run(() => {}));
    const pages = render.mock.calls.map(([, { page }]) => page).filter(isWatched);
    return [...new Set(pages.map((page) => page.Title))].sort();
  };
}

test("on a site with a shape of its own, an edit renders only the entries that it concerns", async () => {
  const blog = await startBlog({ posts: 12 });
  await updateSection(blog.db, blog.site, 1, { post_order: "manual", introduction: "Hello", language: "de" });
  await blog.useTheme({
    "_default/single.html":
      "{{ page.Prev.Title }} {{ page.Next.Title }} {{ page.Series.first.Count }} {{ page.Translations.size }}",
  });
  await blog.addPage({ title: "Welcome", home: "take" });
  const series = await blog.addCategory({ name: "Voyage", is_series: true });
  await changeEntry(blog, { kind: "post", id: 3 }, { category_ids: [series.id] });

  const rendered = watchRendering(blog, (page) => page.IsPage);
  expect(await rendered()).toHaveLength(13);

  await blog.addPost({ title: "New" });
  expect(await rendered()).toEqual(["New", "Post 12"]);
  await blog.addPost({ title: "Sequel", category_ids: series.id });
  expect(await rendered()).toEqual(["New", "Post 3", "Sequel"]);
  await blog.addPost({ title: "Sept", language: "fr", translation_of: 7 });
  expect(await rendered()).toEqual(["Post 7", "Sept", "Sequel"]);
  await reorderPosts(blog.db, blog.site, 1, { post_ids: [1], places: [1] });
  expect(await rendered()).toEqual(["Post 1", "Post 2", "Sept"]);
});

test.each(["simplecss", "broadsheet"])(
  "in %s, merging two of many categories leaves the others’ pages alone",
  async (theme) => {
    const blog = await startBlog();
    await blog.db.updateTable("sites").set({ theme }).execute();
    const ids = [];
    for (const name of "ABCDEFGHIJKLMN") {
      ids.push((await blog.addCategory({ name: `Topic ${name}` })).id);
      await blog.addPost({ title: name, category_ids: ids.at(-1) });
    }
    const rendered = watchRendering(blog, (page) => page.Kind === "term");
    expect(await rendered()).toHaveLength(14);
    expect(await blog.read("/categories/topic-c/")).not.toContain("/categories/topic-d/");

    await mergeCategories(blog.db, blog.site, [ids[0]], ids[1]);
    expect(await rendered()).toEqual(["Topic B"]);
    // Twelve are few enough for each to name the others.
    await mergeCategories(blog.db, blog.site, [ids[1]], ids[2]);
    expect(await rendered()).toHaveLength(12);
    expect(await blog.read("/categories/topic-c/")).toContain("/categories/topic-d/");
  },
);

test("after a publish broke off as it went live, the next renders only what that one changed or is damaged", async () => {
  const [blog, folder] = [await startBlog({ posts: 5 }), tempFolder()];
  await blog.useTheme({ "_default/single.html": "{{ page.Title }}: {{ page.Content }}" });
  const rendered = watchRendering(blog, (page) => page.IsPage, folder);
  const fileOf = (number) => `${folder}/sites/${blog.site.slug}/live/posts/post-${number}/index.html`;
  expect(await rendered()).toHaveLength(5);

  await changeEntry(blog, { kind: "post", id: 2 }, { body: "Changed" });
  const catchUp = vi.spyOn(LiveFolder.prototype, "catchUp").mockRejectedValueOnce(new Error("Killed"));
  await expect(rendered()).rejects.toThrow("Killed");
  catchUp.mockRestore();
  writeFileSync(fileOf(4), "");

  expect(await rendered()).toEqual(["Post 2", "Post 4"]);
  expect(readFileSync(fileOf(2), "utf8")).toContain("Changed");
  expect(readFileSync(fileOf(4), "utf8")).toContain("Post 4");
});

test("a list of the posts with a cover gains one whose picture came since the last publish", async () => {
  const [blog, folder] = [await startBlog({ posts: 2 }), tempFolder()];
  await blog.useTheme({ "_default/list.html": '[{{ site.Posts | where: "Cover" | map: "Title" }}]' });
  const publish = watchRendering(blog, () => false, folder);
  await publish();

  await addPicture(blog, "red");
  await changeEntry(blog, { kind: "post", id: 2 }, { cover: "pic.png" });
  await publish();
  expect(readFileSync(`${folder}/sites/${blog.site.slug}/live/posts/index.html`, "utf8")).toBe("[Post 2]");
});

test("after a merge of categories or authors, only the entries that had them are read again", async () => {
  const blog = await startBlog({ posts: 3 });
  const [old, kept] = [await blog.addCategory({ name: "Old" }), await blog.addCategory({ name: "Kept" })];
  const [guest, host] = [
    await addGuest(blog.db, blog.site, { name: "Guest" }),
    await addGuest(blog.db, blog.site, { name: "Host" }),
  ];
  await blog.addPost({ title: "Filed", category_ids: old.id });
  await blog.addPost({ title: "Signed", byline_id: guest.id });
  const rendered = watchRendering(blog, (page) => page.IsPage);
  await rendered();
  const update = vi.spyOn(SiteModel.prototype, "update");
  onTestFinished(() => update.mockRestore());

  await mergeCategories(blog.db, blog.site, [old.id], kept.id);
  expect(await rendered()).toContain("Filed");
  await mergeAuthors(blog.db, blog.site, [guest.id], host.id);
  expect(await rendered()).toContain("Signed");
  expect(update.mock.calls.map(([, read]) => read.map(({ title }) => title))).toEqual([
    ["Filed"],
    ["Signed"],
  ]);
});

test.each(["simplecss", "broadsheet"])(
  "in %s, a new author’s post leaves the other authors’ pages alone",
  async (theme) => {
    const blog = await startBlog();
    await blog.db.updateTable("sites").set({ theme }).execute();
    const write = async (name) =>
      blog.addPost({ title: `By ${name}`, byline_id: (await addGuest(blog.db, blog.site, { name })).id });
    for (const name of ["Ann", "Bo", "Cy"]) await write(name);
    const rendered = watchRendering(blog, (page) => page.IsPage || page.Kind === "author");
    await rendered();

    await write("Di");
    expect(await rendered()).toEqual(["By Cy", "By Di", "Di"]);
  },
);
