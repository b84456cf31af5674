// What templates written for SuCoS take for granted.
import { expect, test } from "vitest";
import { inChunks } from "../../src/db/query.ts";
import { rowsOf } from "../import/importing.ts";
import { startBlog } from "../support/blog.ts";

test("with the main section named blog, filters and the blog folder find its posts", async () => {
  const blog = await startBlog({ posts: 2 });
  await blog.addPage({ title: "About" });
  await blog.useTheme({
    "_default/home.html":
      "<html>{{ site.RegularPages | where: 'Section', 'blog' | map: 'Title' | join: '+' }}",
    "blog/single.html": "<html>Blog post {{ page.Title }}",
    "blog/list.html": "<html>Blog list",
  });
  await blog.submit(`/sections/${(await rowsOf(blog, "sections"))[0].id}`, { slug: "blog" });

  expect(await blog.read("/")).toContain("Post 2+Post 1");
  expect(await blog.read("/blog/")).toContain("Blog list");
  expect(await blog.read("/blog/post-1/")).toContain("Blog post Post 1");
  expect(await blog.read("/about/")).not.toContain("Blog post");
});

test("a format is its name to a comparison, and still an object", async () => {
  const blog = await startBlog({ posts: 1 });
  const hasFeed = "<html>{% if page.OutputFormats contains 'rss' %}feed{% else %}none{% endif %}";
  await blog.useTheme({
    "_default/single.html": hasFeed,
    "_default/list.html": `${hasFeed}
{% for one in page.OutputFormats %}{% if one == 'atom' %}{{ one }} {{ one.RelPermalink }}{% endif %}{% endfor %}
{{ page.OutputFormats | where: 'Name', 'json' | map: 'MediaType' | join }}
{{ page.OutputFormats.first.equals }}{{ page.OutputFormats | map: 'Rel' | uniq | join }}`,
  });

  expect(await blog.read("/")).toContain("<html>feed\natom /atom.xml\napplication/feed+json\nalternate");
  expect(await blog.read("/posts/post-1/")).toContain("<html>none");
});

test("index.xml after a later page's address reaches the feed, with no further file", async () => {
  const blog = await startBlog({
    posts: 3,
    settings: { url: "https://example.org/b/", posts_per_page: "2" },
  });
  await blog.useTheme({
    "_default/list.html": `<html>{% assign pager = page.Pages | paginate %}
<link rel="canonical" href="{{ page.Permalink }}"><link rel="alternate" href="{{ page.Permalink }}index.xml">
<a href='{{ page.RelPermalink | append: "index.xml" }}'>Feed</a>
<a href="https://example.com{{ page.RelPermalink }}index.xml">Another site’s</a>`,
  });

  const $ = await blog.html("/b/posts/page/2/");
  expect(
    $("link, a")
      .toArray()
      .map(({ attribs }) => attribs.href),
  ).toEqual([
    "https://example.org/b/posts/page/2/",
    "https://example.org/b/posts/index.xml",
    "/b/posts/index.xml",
    "https://example.com/b/posts/page/2/index.xml",
  ]);
  expect((await blog.visit("/b/posts/page/2/index.xml")).headers.location).toBe("/b/posts/index.xml");
  expect(await blog.files()).not.toContain("posts/page/2/index.xml");
});

test("numbered links that are joined from BaseUrl and PaginatePath work when that is empty", async () => {
  const blog = await startBlog({ posts: 2, settings: { paginate_path: "" } });
  const numbered = (list) => `<html>{% assign pager = ${list} | paginate: 1 %}
<a href="{{ pager.BaseUrl }}{{ site.PaginatePath }}/{{ pager.Count }}/">Last</a>`;
  await blog.useTheme({
    "_default/home.html": numbered("page.Pages | reverse"),
    "_default/list.html": numbered("page.Pages"),
    "_default/archive.html": numbered("page.Pages"),
  });

  for (const [list, last] of Object.entries({
    "/": "/2/",
    "/posts/": "/posts/2/",
    "/archive/": "/archive/page/2/",
  })) {
    expect((await blog.html(list))("a").attr("href")).toBe(last);
    await blog.read(last);
  }
});

test("a sitemap that loops over the whole site names each entry once, in parts that are never empty", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.addPage({ title: "About" });
  await blog.useTheme({
    "_default/single.html": "<html>",
    "_default/list.html": "<html>",
    "_default/sitemap.xml": '<urlset>{% render "partials/urls.xml" %}</urlset>',
    "partials/urls.xml":
      "{% for one in site.AllRegularPages %}<url><loc>{{ one.Permalink }}</loc><lastmod>{{ one.LastMod }}</lastmod></url>{% endfor %}",
  });
  const locations = async (path) => (await blog.read(path)).match(/(?<=<loc>)[^<]+/g);
  const { id, ...post } = await blog.entry(1);
  const copies = Array.from({ length: 998 }, (_, n) => ({ ...post, guid: `g${n}`, slug: `copy-${n}` }));
  for (const some of inChunks(copies)) await blog.db.insertInto("entries").values(some).execute();
  await blog.submit("/settings", { title: "Large" });
  expect(await locations("/sitemap.xml")).toHaveLength(1000);
  expect(await blog.read("/sitemap.xml")).toContain(`<lastmod>${post.updated_at}</lastmod>`);

  for (const title of ["Newer", "Newest"]) await blog.addPost({ title });
  expect(await locations("/sitemap.xml")).toHaveLength(2);
  const all = [...(await locations("/sitemap-1.xml")), ...(await locations("/sitemap-2.xml"))];
  expect([all.length, new Set(all).size]).toEqual([1002, 1002]);
});
