import { expect, test } from "vitest";
import { siteById } from "../../src/content/sites/site.ts";
import { themeRef } from "../../src/content/themes/files.ts";
import { tryTheme } from "../../src/publish/theme-trial.ts";
import { builtInThemes } from "../../src/themes/built-in.ts";
import { checkTheme } from "../../src/themes/check.ts";
import { addPicture } from "../export/exporting.ts";
import { startBlog } from "../support/blog.ts";
import { declare, field, fill } from "./custom-values.ts";

const filesOf = (files) => new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]));

async function startProjects(fields, projects) {
  const blog = await startBlog({ settings: { timezone: "America/Los_Angeles" } });
  const section = await blog.addSection({ title: "Projects" });
  await declare(blog, section, fields);
  const posts = {};
  for (const [title, values] of Object.entries(projects)) {
    posts[title] = await blog.addPost({ title, section_id: section.id });
    await fill(blog, posts[title], values);
  }
  return { blog, section, posts };
}

test("a theme sorts and filters by fields, and follows an edit of one", async () => {
  const { blog, posts } = await startProjects(
    [field("size", "number"), field("due-on", "date"), field("sold", "boolean")],
    {
      A: { size: 100, "due-on": "2024-01-01", sold: true },
      B: { size: "9", "due-on": "2023-12-31" },
      C: { "due-on": "2024-01-01", sold: false },
    },
  );
  await blog.useTheme({
    "_default/list.html": [
      '{{ page.Pages | sort: "Params.size" | map: "Title" }}',
      '{{ page.Pages | sort: "Params.due-on" | map: "Title" | first }}',
      '{{ page.Pages | where: "Params.sold" | map: "Title" }}',
      '{{ page.Pages | where: "Params.due-on", "2023-12-31" | map: "Title" }}',
      '{{ page.Pages | map: "Params.due-on" | uniq | size }}',
    ].join(" "),
    "_default/single.html":
      '{{ page.Params.due-on }} {{ page.Params.due-on | date: "long" }} [{{ page.Params.size }}]',
  });
  expect(await blog.read("/projects/")).toBe("BAC B A B 2");
  expect(await blog.read("/projects/c/")).toBe("2024-01-01 January 1, 2024 []");

  await fill(blog, posts.C, { size: 1, "due-on": "1999-01-01", sold: true });
  expect(await blog.read("/projects/")).toBe("CBA C CA B 3");
});

test("text is escaped, a value that no longer fits is nil, and a picture is published once a template reads it", async () => {
  const { blog } = await startProjects(
    [field("client", "text"), field("site", "link"), field("logo", "picture")],
    { A: { client: "<b>Ann</b>", site: "javascript:alert(1)", logo: "pic.png", loose: 5 } },
  );
  await addPicture(blog, "red");
  await blog.useTheme({
    "_default/single.html": "{{ page.Params.client }} [{{ page.Params.site }}] {{ page.Params.loose }}",
  });
  expect(await blog.read("/projects/a/")).toBe("&lt;b&gt;Ann&lt;/b&gt; [] 5");
  expect(await blog.files()).not.toContain("media/pic.png");

  await blog.useTheme({
    "_default/single.html": "{{ page.Params.logo.RelPermalink }} {{ page.Params.logo.Width }}",
  });
  expect(await blog.read("/projects/a/")).toBe("/media/pic.png 1000");
  expect(await blog.files()).toContain("media/pic.png");
});

test("every built-in theme lists the fields that are shown and have a value", async () => {
  const { blog } = await startProjects(
    [
      field("client", "text"),
      field("year", "number"),
      field("site", "link"),
      field("sold", "boolean"),
      field("lent", "boolean"),
      field("empty", "text"),
      field("fee", "text", { shown: false }),
      field("scan", "picture", { shown: false }),
    ],
    {
      A: { client: "Ann & Co", year: 2024, site: "https://ann.example/", sold: true, lent: false },
      B: { fee: "hush", loose: "hush", scan: "pic.png" },
    },
  );
  await addPicture(blog, "red");
  for (const theme of builtInThemes()) {
    await blog.useTheme({}, theme);
    const $ = await blog.html("/projects/a/");
    const shown = $(".entry-fields :is(dt, dd)")
      .toArray()
      .map((one) => $(one).text());
    expect(shown.join("|"), theme).toBe("Client|Ann & Co|Year|2024|Site|ann.example|Sold|Yes");
    expect($(".entry-fields a").attr("href")).toBe("https://ann.example/");
    expect(await blog.read("/projects/b/")).not.toContain("entry-fields");
    expect(await blog.filesWith("hush")).toEqual([]);
    expect(await blog.files()).not.toContain("media/pic.png");
  }
});

test("the trial fills in a theme's own fields", async () => {
  const blog = await startBlog();
  const site = await siteById(blog.db, blog.site.id);
  const files = filesOf({
    "theme.json": JSON.stringify({ fields: { page: [field("map", "link")] } }),
    "_default/single.html": "{% if page.Params.map %}{% assign name = 'gone' %}{% include name %}{% endif %}",
  });
  expect(await tryTheme(blog.server.services, site, themeRef(site, "own"), files)).toContain(
    'has no file "gone"',
  );
});

test.each([
  [{ fields: { post: [{ name: "a", label: "A", type: "colour" }] } }, "fields.post.0.type must be one of"],
  [{ templates: { page: { wide: "Wide" } } }, "templates.page.wide needs the template _default/wide.html"],
  [{ templates: { post: { baseof: "Frame" } } }, "is a name that Pressrun uses"],
])("a theme that offers %j is refused", (manifest, cause) => {
  expect(() => checkTheme("own", filesOf({ "theme.json": JSON.stringify(manifest) }))).toThrow(cause);
});

test("a theme that had these keys for its own notes is stored and published as before", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "A" });
  await fill(blog, post, { a: 1 });
  for (const notes of [
    { fields: ["a"], templates: "none" },
    { fields: { post: ["a"] }, templates: { post: "post.html" } },
  ])
    expect(checkTheme("own", filesOf({ "theme.json": JSON.stringify(notes) })).size).toBe(1);
  await blog.useTheme({
    "theme.json": JSON.stringify({ fields: { post: [{ id: 1 }] }, templates: { post: { "A B": 1 } } }),
    "_default/single.html": "{{ page.Title }}{{ page.Fields.size }}",
  });
  expect(await blog.read("/posts/a/")).toBe("A0");
});
