import { expect, test } from "vitest";
import { siteById } from "../../src/content/sites/site.ts";
import { themeRef } from "../../src/content/themes/files.ts";
import { tryTheme } from "../../src/publish/theme-trial.ts";
import { startBlog } from "../support/blog.ts";
import { fill } from "./custom-values.ts";

const THEME = {
  "theme.json": JSON.stringify({ templates: { page: { wide: "Wide" } } }),
  "_default/baseof.html": "[{{ page.Content }}]",
  "_default/single.html": "usual{{ page.Template }}",
  "_default/wide.html": "{{ page.Template }}",
};

test("an entry has the template that it chose for as long as the theme offers it to its kind", async () => {
  const blog = await startBlog();
  await blog.useTheme(THEME);
  const entries = [await blog.addPage({ title: "About" }), await blog.addPost({ title: "News" })];
  expect(await blog.read("/about/")).toBe("[usual]");
  for (const entry of entries) await fill(blog, entry, {}, { template: "wide" });
  expect([await blog.read("/about/"), await blog.read("/posts/news/")]).toEqual(["[wide]", "[usual]"]);

  await blog.useTheme({ ...THEME, "theme.json": "{}" });
  expect(await blog.read("/about/")).toBe("[usual]");
});

test("the trial finds a fault in a template that no entry has chosen yet", async () => {
  const blog = await startBlog();
  const site = await siteById(blog.db, blog.site.id);
  const broken = { ...THEME, "_default/wide.html": "{% assign name = 'gone' %}{% include name %}" };
  const files = new Map(Object.entries(broken).map(([path, text]) => [path, Buffer.from(text)]));
  expect(await tryTheme(blog.server.services, site, themeRef(site, "own"), files)).toContain(
    "_default/wide.html, line 1",
  );
});
