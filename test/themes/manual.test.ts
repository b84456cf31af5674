import { readFileSync } from "node:fs";
import { Liquid } from "liquidjs";
import { expect, test } from "vitest";
import { EntryPage } from "../../src/build/variables/entry-page.ts";
import { ListPage } from "../../src/build/variables/list-page.ts";
import { gettersOf } from "../../src/build/variables/names.ts";
import { Page } from "../../src/build/variables/page.ts";
import { SiteVariables } from "../../src/build/variables/site.ts";
import { builtInFiles, SHARED } from "../../src/themes/built-in.ts";
import { checkSyntax, checkTheme } from "../../src/themes/check.ts";
import { checkTemplate } from "../../src/themes/engine.ts";
import { startBlog } from "../support/blog.ts";
import { startSample, texts, values } from "./built-in-sample.ts";

const MANUAL = readFileSync("docs/themes/reference.md", "utf8");
const under = (heading) => MANUAL.split(/^#+ /m).find((part) => part.startsWith(`${heading}\n`));
const quoted = (text) => [...text.matchAll(/`(\w[\w.-]*)`/g)].map(([, name]) => name);
/** The names that begin the items of a heading's list. */
const namesUnder = (heading) =>
  quoted(
    under(heading)
      .match(/^- `[^:(]*/gm)
      .join(),
  ).sort();

/** Makes a site's theme of the files shown under some headings: each is a path and then a code block. */
async function useExamples(blog, ...headings) {
  const examples = [
    ...headings
      .map(under)
      .join()
      .matchAll(/^`([\w/.]+)`.*\n\n```\w+\n([^`]*)```/gm),
  ];
  const files = examples.map(([, path, text]) => [path, Buffer.from(text)] as const);
  checkSyntax(checkTheme("example", new Map(files)));
  await blog.useTheme(Object.fromEntries(files));
}

async function startKitchen(settings = {}) {
  const blog = await startBlog({
    settings: { url: "https://example.org/blog/", timezone: "Europe/Berlin", ...settings },
  });
  await blog.addPost({
    title: "Fish & chips",
    slug: "fish",
    body: "Salt & pepper",
    published_at: "2021-07-01T09:00",
  });
  return blog;
}

test("the frame goes around the built-in templates", async () => {
  const blog = await startKitchen();
  await useExamples(blog, "The frame");
  const $ = await blog.html("/blog/posts/fish/");
  expect(values($("link[rel=stylesheet]"), "href")).toEqual([
    "/blog/parts.css",
    "/blog/style.css",
    "/blog/content.css",
  ]);
  expect(texts($("title, .brand, main h1"))).toEqual(["Fish & chips · My blog", "My blog", "Fish & chips"]);
});

test("each example of a filter gives the result beside it", async () => {
  const examples = [...MANUAL.matchAll(/^(\{\{.*\}\}) +→ (.*)$/gm)];
  expect(examples).toHaveLength(MANUAL.split("→").length - 1);
  const blog = await startKitchen();
  await blog.useTheme({ "_default/single.html": examples.map(([, code]) => code).join("→") });
  const results = (await blog.read("/blog/posts/fish/")).split("→").map((result) => result.trim());
  expect(results).toEqual(examples.map(([, , result]) => result));
});

test("dates and escaping are as the manual says in words", async () => {
  const results = {
    "page.Content | strip_html": "Salt &amp; pepper",
    'page.Date | date: "%F %T +0000"': "2021-07-01 07:00:00 +0000",
    "page.Date | date_to_rfc822": "Thu, 01 Jul 2021 09:00:00 +0200",
    "page.Date | date_to_string": "01 Jul 2021",
    "page.Date | date_to_long_string": "01 July 2021",
    '"now" | date: "%Y"': "2021",
    "page.Title | escape": "Fish &amp; chips",
    '"</script>" | json': '"\\u003c/script>"',
  };
  const blog = await startKitchen();
  const outputs = Object.keys(results).map((code) => `{{ ${code} }}`);
  await blog.useTheme({ "_default/single.html": outputs.join("→") });
  const given = (await blog.read("/blog/posts/fish/")).split("→").map((result) => result.trim());
  expect(given).toEqual(Object.values(results));
});

test("the paginated list is oldest first, two to a page", async () => {
  const blog = await startBlog({ posts: 5 });
  await useExamples(blog, "The frame", "Pagination");
  expect(await blog.titlesAt("/posts/page/3/")).toEqual(["Post 5"]);
  const $ = await blog.html("/posts/page/2/");
  expect(texts($("article h2"))).toEqual(["Post 3", "Post 4"]);
  expect(values($("main nav a"), "href")).toEqual(["/posts/", "/posts/page/3/"]);
});

test("the format publishes a JSON index", async () => {
  const blog = await startKitchen();
  const title = 'Tea, "cake"; a\\b';
  await blog.addPost({ title, published_at: "2021-07-02T16:00" });
  await useExamples(blog, "Formats");
  expect(JSON.parse(await blog.read("/blog/index.json"))).toEqual([title, "Fish & chips"]);
});

test("options have their defaults, and words follow the site's language", async () => {
  const blog = await startKitchen({ language: "de-AT" });
  await useExamples(blog, "Options and words");
  const $ = await blog.html("/blog/");
  expect(texts($("h1"))).toEqual(["Grüße aus Kiel"]);
});

test("the manual names the variables that the engine has, and no others", async () => {
  const withShared = (heading) => [...namesUnder("Any page"), ...namesUnder(heading)].sort();
  const withInherited = (kind) => [...new Set([...gettersOf(Page), ...gettersOf(kind)])].sort();
  expect(namesUnder("The site")).toEqual(gettersOf(SiteVariables).sort());
  expect(withShared("A post or page")).toEqual(withInherited(EntryPage));
  expect(withShared("A list")).toEqual(withInherited(ListPage));

  const records = {
    "An image": "post.Cover",
    "A heading": "post.Headings.first",
    "A comment": "post.Comments.first",
    "A friend": "site.Friends.first",
    "A format": "site.Home.OutputFormats.first",
    "A pager": "site.Posts | paginate",
  };
  const lines = Object.values(records).map(
    (source) => `{% assign record = ${source} %}{% for field in record %}{{ field[0] }} {% endfor %}`,
  );
  const blog = await startSample("simplecss");
  await blog.useTheme({
    "_default/search.html": `{% assign post = site.Posts | find: "Slug", "tides" %}${lines.join("\n")}`,
  });
  const fields = (await blog.read("/search/")).split("\n").map((line) => line.trim().split(" ").sort());
  expect(fields).toEqual(Object.keys(records).map(namesUnder));
});

test("the manual names every filter of Liquid's, and only filters and partials that exist", () => {
  const words = new Set(["Filters", "Escaping"].map(under).join().match(/\w+/g));
  expect(Object.keys(new Liquid().filters).filter((name) => !words.has(name))).toEqual([]);
  const listed = quoted(under("Filters").match(/^- .*/gm).join());
  expect(() => checkTemplate("all.html", `{{ 1 | ${listed.join(" | ")} }}`)).not.toThrow();

  const partials = namesUnder("Partials");
  expect(partials.filter((name) => builtInFiles(SHARED).has(`partials/${name}`))).toEqual(partials);
});
