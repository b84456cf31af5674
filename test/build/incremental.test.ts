import { expect, onTestFinished, test, vi } from "vitest";
import { IncrementalBuild } from "../../src/build/incremental.ts";
import { Run } from "../../src/build/run.ts";
import { reorderPosts } from "../../src/content/sections/order.ts";
import { updateSection } from "../../src/content/sections/sections.ts";
import { Engine } from "../../src/themes/engine.ts";
import { startBlog, tempFolder } from "../support/blog.ts";
import { changeEntry } from "./reading.ts";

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

  // A publisher of the test's own, in this process, so that what it renders can be seen.
  const publisher = new IncrementalBuild(blog.db, tempFolder(), blog.site);
  const render = vi.spyOn(Engine.prototype, "render");
  onTestFinished(() => {
    render.mockRestore();
    publisher.forget();
  });
  const rendered = async () => {
    render.mockClear();
    await publisher.publish(new Run(() => {}));
    const pages = render.mock.calls.map(([, { page }]) => page).filter((page) => page.IsPage);
    return [...new Set(pages.map((page) => page.Title))].sort();
  };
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
