import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { updateSection } from "../../src/content/sections/sections.ts";
import { saveSettings } from "../../src/content/sites/settings.ts";
import { siteById } from "../../src/content/sites/site.ts";
import { finishVariants } from "../../src/media/resizer.ts";
import { MediaStore } from "../../src/media/store.ts";
import { declare, field, fill } from "../build/custom-values.ts";
import { importTo, rowsOf } from "../import/importing.ts";
import { fileOf, zipOf } from "../import/sources.ts";
import { startBlog } from "../support/blog.ts";
import { addPicture, env, exported, published } from "./exporting.ts";

const versionOf = (zip) => JSON.parse(Buffer.from(unzipSync(zip)["pressrun.json"]).toString()).version;
const own = (entries) =>
  entries.map(({ fields, template, review_requested }) => [fields, template, review_requested]);

async function startStudio() {
  const blog = await startBlog({ env, posts: 3, settings: { posts_per_page: 1 } });
  await addPicture(blog, "red");
  await finishVariants(blog.db, new MediaStore(blog.server.services.storage, blog.site));
  await saveSettings(blog.db, blog.site, { posts_per_page: 10 });
  expect(versionOf(await exported(blog))).toBe(1);

  const [main] = await rowsOf(blog, "sections");
  await updateSection(blog.db, blog.site, main.id, { slug: "blog" });
  await declare(blog, main, [
    field("year", "number"),
    field("logo", "picture"),
    field("fee", "text", { shown: false }),
  ]);
  await declare(blog, null, [field("mood", "choice", { choices: ["Calm"] })]);
  await fill(blog, await blog.addPost({ title: "Mill" }), { year: 2024, logo: "pic.png", loose: "a: b" });
  await fill(blog, await blog.addPage({ title: "About" }), { mood: "Calm" }, { template: "wide" });
  await fill(blog, await blog.addPost({ title: "Waiting", status: "draft" }), {}, { review_requested: 1 });
  return blog;
}

test("fields, templates, requests for review and the main section's name come back from an export", async () => {
  const blog = await startStudio();
  const zip = await exported(blog);
  expect(versionOf(zip)).toBe(3);
  const copy = await startBlog({ env });
  expect((await importTo(copy, fileOf(zip, "site.zip"))).warnings).toEqual([]);
  expect(own(await rowsOf(copy, "entries"))).toEqual(own(await rowsOf(blog, "entries")));
  expect(await published(copy)).toEqual(await published(blog));
  expect(await copy.read("/blog/mill/")).toContain("2024");

  await copy.submit(`/transfer/reports/${(await rowsOf(copy, "imports"))[0].id}/undo`);
  expect(await rowsOf(copy, "sections")).toMatchObject([{ slug: "posts", fields: "[]" }]);
  expect(await siteById(copy.db, copy.site.id)).toMatchObject({ main_section: "posts", page_fields: "[]" });
});

test("a site with content keeps its main section and its fields, and a picture follows its new name", async () => {
  const zip = await exported(await startStudio());
  const blog = await startBlog({ env, posts: 1 });
  await addPicture(blog, "blue");
  await declare(blog, (await rowsOf(blog, "sections"))[0], [
    field("year", "text", { label: "Built in" }),
    field("fee", "text"),
  ]);
  const { warnings } = await importTo(blog, fileOf(zip, "site.zip"));
  expect(warnings).toContain("The source keeps the field “Fee” from readers, but this site shows it.");

  expect((await rowsOf(blog, "sections")).map(({ slug }) => slug)).toEqual(["posts"]);
  const $ = await blog.html("/posts/mill/");
  expect($(".entry-fields").text()).toMatch(/Built in2024\s+Logo/);
  expect($(".entry-fields img").attr("src")).toBe("/media/pic-2.png");
  expect((await blog.visit("/blog/mill/")).headers.location).toContain("/posts/mill/");
});

test("a value that is a list stops the import, which names its file", async () => {
  const files = unzipSync(await exported(await startStudio()));
  const text = Buffer.from(files["content/blog/mill.md"]).toString().replace('"year":2024', '"year":[1]');
  const zip = zipOf({ ...files, "content/blog/mill.md": text });
  await expect(importTo(await startBlog({ env }), fileOf(zip, "site.zip"))).rejects.toThrow(
    /mill\.md.*params/,
  );
});
