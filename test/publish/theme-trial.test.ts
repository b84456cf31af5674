import { expect, test } from "vitest";
import { themeRef } from "../../src/content/themes/files.ts";
import { tryTheme } from "../../src/publish/theme-trial.ts";
import { builtInFiles, builtInThemes, SHARED } from "../../src/themes/built-in.ts";
import { startBlog } from "../support/blog.ts";

/** Only rendering finds this one. */
const FAULT = '{% assign name = "partials/gone.html" %}{% render name %}';
const when = (condition) => `{% if ${condition} %}${FAULT}{% endif %}`;
const CALENDAR = { name: "ics", file: "event.ics", mediaType: "text/calendar", for: ["single"] };

/** Tries themes on a site that has nothing, and has switched nothing on. */
async function startTrying() {
  const blog = await startBlog({ settings: { search: false, comments: false } });
  return (files, theme = blog.site.theme) => {
    const contents = new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]));
    return tryTheme(blog.server.services, blog.site, themeRef(blog.site, theme), contents);
  };
}

test("on an empty site, a fault in any kind of page or format is found", async () => {
  const trying = await startTrying();
  for (const theme of builtInThemes()) expect(await trying({}, theme)).toBeUndefined();

  const layouts =
    "term.html author.html terms.html search.html 404.html feed.json robots.txt friends.opml sitemap.xml sitemapindex.xml";
  const faults = [
    ...layouts.split(" ").map((name) => [`_default/${name}`, FAULT]),
    ...[
      "page.IsHome",
      "page.Unlisted",
      "page.Title == ''",
      "page.Series.first.Next",
      "page.Translations.last",
    ].map((condition) => ["_default/single.html", when(condition)]),
    ...[
      "page.Introduction",
      "page.Layout == 'grid'",
      "page.Picture",
      "site.Language == 'de'",
      "site.Logo",
    ].map((condition) => ["_default/list.html", when(condition)]),
    ["_default/single.html", when("page.Type == 'page'")],
    ["_default/archive.html", when("page.Title == '2000'")],
    ["_default/list.xml", when("page.Kind == 'author'")],
    ["_default/list.html", `{% assign pager = page.Pages | paginate %}${when("pager.Current == 2")}`],
    ["_default/single.ics", FAULT, { "theme.json": JSON.stringify({ formats: [CALENDAR] }) }],
    ["_default/sitemapindex.xml", '{% render "partials/gone.html" %}'],
    ["partials/head.html", '{% if page.Title == "Rare" %}{% include "partials/gone.html" %}{% endif %}'],
  ];
  for (const [path, source, others] of faults) {
    expect(await trying({ [path]: source, ...others })).toBe(
      `${path}, line 1: the theme has no file "partials/gone.html".`,
    );
  }
});

test("on an empty site, a fault in any built-in partial is found", { timeout: 120_000 }, async () => {
  const trying = await startTrying();
  const partialsOf = (layer) =>
    [...builtInFiles(layer).keys()].filter((path) => path.startsWith("partials/"));
  const isFound = async (path, themes) => {
    for (const theme of themes) if ((await trying({ [path]: FAULT }, theme))?.startsWith(path)) return true;
    return false;
  };
  const missed = [];
  for (const layer of [SHARED, ...builtInThemes()]) {
    // No theme uses all of the shared partials.
    const themes = layer === SHARED ? builtInThemes().toReversed() : [layer];
    for (const path of partialsOf(layer)) if (!(await isFound(path, themes))) missed.push(`${layer}/${path}`);
  }
  expect(partialsOf(SHARED)).toContain("partials/toc.html");
  expect(missed).toEqual([]);
});

test("a theme with a fault that the site has not met can be restyled, but not so that it meets it", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.useTheme({ "_default/single.html": when("site.FooterText != ''"), "partials/toc.html": FAULT });
  await blog.submit("/design", { accent_color: "#006677" });
  expect((await blog.post("/design", { footer_text: "Mine" })).statusCode).toBe(422);
  await blog.live();
});

test("a draft with a missing partial is not published", async () => {
  const blog = await startBlog();
  const fields = { path: "_default/term.html", source: '{% render "partials/gone.html" %}', next: "publish" };
  const response = await blog.post(`/theme/${blog.site.theme}/files`, fields);
  expect([response.statusCode, response.$(".alert").text()]).toEqual([
    422,
    expect.stringContaining("gone.html"),
  ]);
  await blog.addPost({ title: "Boats", new_categories: "Boats" });
  expect(await blog.titlesAt("/categories/boats/")).toEqual(["Boats"]);
});
