import { expect, test } from "vitest";
import { siteById } from "../../src/content/sites/site.ts";
import { declare, field } from "../build/custom-values.ts";
import { exported } from "../export/exporting.ts";
import { startBlog } from "../support/blog.ts";
import { contentOf, importTo, markdown, picture, rowsOf } from "./importing.ts";
import { fileOf, folderOf } from "./sources.ts";

const valuesOf = async (blog) =>
  Object.fromEntries((await rowsOf(blog, "entries")).map(({ slug, fields }) => [slug, JSON.parse(fields)]));
const typesOf = (json) => Object.fromEntries(JSON.parse(json).map(({ name, type }) => [name, type]));
const mainOf = async (blog) => (await rowsOf(blog, "sections"))[0];

test("unknown front matter becomes typed fields that readers do not see, and an undo takes them back", async () => {
  const blog = await startBlog();
  const source = folderOf({
    "posts/a.md": markdown({
      client_name: "Hushed & Co",
      year: 2024,
      code: 7,
      sold: "yes",
      dueDate: "2024-05-31",
      demo: "https://a.example/",
      plan: "../_plans/a.png",
      tools: "[saw, plane]",
      social: "{web: here}",
      extra: "{team: Core}",
      steps: "[{do: cut}]",
      作者注: "好",
      type: "chair",
    }),
    "posts/b.md": markdown({ year: 9, code: "007", sold: "false", type: "post", empty: "" }),
    "pages/about.md": markdown({ mood: "calm" }),
    "_plans/a.png": await picture(),
  });
  const before = await contentOf(blog);
  const planned = await importTo(blog, source, { dryRun: true });
  expect(await contentOf(blog)).toEqual(before);
  const { warnings } = await importTo(blog, source);
  expect(warnings).toEqual(planned.warnings);
  expect(warnings).toEqual([
    "Front matter that is nested too deeply for a field was left out: Steps (1 file).",
    expect.stringMatching(/^Other front matter is kept in 13 custom fields: .*“Due date”.*“作者注”/),
  ]);

  const { a, b, about } = await valuesOf(blog);
  expect(a).toMatchObject({
    client_name: "Hushed & Co",
    code: "7",
    sold: true,
    plan: "a.png",
    type: "chair",
  });
  expect(a).toMatchObject({ tools: "saw, plane", social_web: "here", team: "Core" });
  expect([b, about]).toEqual([{ year: 9, code: "007", sold: false }, { mood: "calm" }]);
  const types = {
    year: "number",
    code: "text",
    sold: "boolean",
    dueDate: "date",
    demo: "link",
    plan: "picture",
  };
  expect(typesOf((await mainOf(blog)).fields)).toMatchObject(types);
  expect(typesOf((await siteById(blog.db, blog.site.id)).page_fields)).toEqual({ mood: "text" });
  expect(await blog.filesWith("Hushed")).toEqual([]);
  expect(await blog.files()).not.toContain("media/a.png");

  const copy = await startBlog();
  await importTo(copy, fileOf(await exported(blog), "site.zip"));
  expect((await mainOf(copy)).fields).toBe((await mainOf(blog)).fields);

  await blog.submit(`/transfer/reports/${(await rowsOf(blog, "imports"))[0].id}/undo`);
  expect((await mainOf(blog)).fields).toBe("[]");
  expect((await siteById(blog.db, blog.site.id)).page_fields).toBe("[]");
});

test("a field that the site has keeps its type, and one that was deleted does not come back with a repeat", async () => {
  const blog = await startBlog();
  await declare(blog, await mainOf(blog), [field("year", "number")]);
  const source = folderOf({
    "posts/a.md": markdown({ year: 2024, mood: "calm" }),
    "posts/b.md": markdown({ year: "soon" }),
  });
  const { warnings } = await importTo(blog, source);
  expect(warnings).toContain(
    "“B”: Its field “Year” was left out. Year must be a number, such as 2024 or 4.5.",
  );
  expect((await blog.html("/posts/a/"))(".entry-fields").text().trim()).toBe("Year2024");

  await declare(blog, await mainOf(blog), []);
  expect((await importTo(blog, source)).warnings).toEqual([]);
  expect((await mainOf(blog)).fields).toBe("[]");
});

test("a new section gets the fields of its own posts", async () => {
  const blog = await startBlog();
  const files = {
    "hugo.toml": 'title = "Old"',
    "content/posts/a.md": markdown({ mood: "calm" }),
    "content/posts/b.md": markdown({}),
    "content/projects/mill.md":
      "+++\ndate = 2020-01-01\n[params]\nbuilt = 1999-12-31\ncost = 1.5\n+++\nText.",
  };
  await importTo(blog, folderOf(files), { keepAddresses: true });
  const declared = (await rowsOf(blog, "sections")).map(({ fields }) => typesOf(fields));
  expect(declared).toEqual([{ mood: "text" }, { built: "date", cost: "number" }]);
});

test("what is over a limit is named", async () => {
  const blog = await startBlog();
  const keys = (count, value) =>
    Object.fromEntries(Array.from({ length: count }, (_, n) => [`k${n}`, value]));
  const { warnings } = await importTo(
    blog,
    folderOf({ "posts/a.md": markdown(keys(51, "x")), "posts/b.md": markdown(keys(10, "y".repeat(2001))) }),
  );
  expect(warnings).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/50 custom fields at most.* K50 \(1 file\)\.$/),
      "“B”: Its field “K0” was cut to 2,000 characters.",
      "“B”: Its field “K9” was left out. An entry’s fields hold 20,000 characters in all.",
    ]),
  );
  expect(Object.values(await valuesOf(blog)).map((values) => Object.keys(values).length)).toEqual([50, 9]);
});

test("a layout that the theme offers is taken, and any other is named", async () => {
  const blog = await startBlog();
  await blog.useTheme({
    "theme.json": JSON.stringify({ templates: { post: { wide: "Wide" } } }),
    "_default/wide.html": "Wide",
  });
  const { warnings } = await importTo(
    blog,
    folderOf({
      "posts/a.md": markdown({ layout: "../layouts/Wide.astro" }),
      "posts/b.md": markdown({ template: "talk.html" }),
      "posts/c.md": markdown({ layout: "post" }),
    }),
  );
  expect((await rowsOf(blog, "entries")).map(({ template }) => template)).toEqual(["wide", "", ""]);
  expect(warnings).toEqual([
    "The theme offers no template for these layouts, so the usual one is used: talk (1 file).",
  ]);
});
