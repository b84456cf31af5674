import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { updateRedirect } from "../../src/content/redirects/redirects.ts";
import { createSite } from "../../src/content/sites/create.ts";
import { BY_COMMAND } from "../../src/content/sites/roles.ts";
import { saveSettings } from "../../src/content/sites/settings.ts";
import { siteById } from "../../src/content/sites/site.ts";
import { addBlog, startBlog } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";
import { contentOf, importTo, markdown, picture, rowsOf } from "./importing.ts";
import { fileOf, folderOf, wxr } from "./sources.ts";

const KEEP = { keepAddresses: true };
const leadsTo = async (blog, path) => (await blog.visit(path)).headers.location;
const settingsOf = (blog) => siteById(blog.db, blog.site.id);

/** Written at 23:30, six hours behind GMT. */
function post(post_name, day, path, more = {}) {
  const gmt = new Date(Date.parse(`${day}T23:30-06:00`)).toISOString().slice(0, 19).replace("T", " ");
  const extra = `<link>https://old.example${path}</link><dc:creator>ann</dc:creator>${more.extra ?? ""}`;
  return { title: post_name, post_name, post_date: `${day} 23:30:00`, post_date_gmt: gmt, ...more, extra };
}

const filed = (slug) => `<category domain="category" nicename="${slug}">${slug}</category>`;
const CHANNEL = `<title>Harbour Notes</title><description>Boats and tides</description><language>de-DE</language>
<wp:author><wp:author_id>2</wp:author_id><wp:author_login>ann</wp:author_login><wp:author_display_name>Ann Lee</wp:author_display_name></wp:author>
<wp:category><wp:term_id>19</wp:term_id><wp:category_nicename>a</wp:category_nicename><wp:cat_name>a</wp:cat_name></wp:category>`;
const wordPress = (...posts) => fileOf(wxr(...posts).replace("<channel>", `<channel>${CHANNEL}`));

const POSTS = [
  post("review", "2013-01-31", "/2013/01/review/", { extra: filed("a") }),
  post("review", "2014-01-05", "/2014/01/review/", {
    body: '<a href="https://old.example/2013/01/review/">then</a> <a href="/Odd_One.html">odd</a>',
    extra: filed("a"),
  }),
  post("odd", "2014-02-01", "/Odd_One.html"),
  post("team", "2014-02-02", "/about/team/", { post_type: "page" }),
];

test("a new site takes the blog's pattern, zone and language, and every entry stays at its address", async () => {
  const blog = await startBlog();
  const file = wordPress(...POSTS);

  const planned = await importTo(blog, file, { ...KEEP, dryRun: true });
  const report = await importTo(blog, file, KEEP);

  expect(report.warnings).toEqual(planned.warnings);
  expect(report.warnings).toEqual([
    "The site takes the old blog’s description, language (de-DE), time zone (Etc/GMT+6) and pattern for posts’ addresses (/:year/:month/:slug/).",
    "The site keeps its own title (the old blog’s is “Harbour Notes”).",
  ]);
  expect(await settingsOf(blog)).toMatchObject({ title: "My blog", description: "Boats and tides" });
  const paths = (await rowsOf(blog, "entries")).map(({ path }) => path);
  expect(paths).toEqual(["", "/2014/01/review/", "/Odd_One.html", "/about/team/"]);
  for (const address of ["/2013/01/review/", "/Odd_One.html", "/about/team/"]) await blog.read(address);
  expect(await blog.read("/2014/01/review/")).toMatch(
    /href="\/2013\/01\/review\/">then.*href="\/Odd_One.html"/,
  );

  const later = wordPress(...POSTS, post("review", "2015-12-31", "/2015/12/review/"));
  expect(await importTo(blog, later, KEEP)).toMatchObject({
    posts: 1,
    existing: 4,
    warnings: [report.warnings[1]],
  });
  await blog.read("/2015/12/review/");
  expect(await leadsTo(blog, "/2015/")).toBe("/archive/2015/");
});

test("a site in use keeps its settings, and names the post that could not stay where it was", async () => {
  const blog = await startBlog();
  await blog.addPost({ title: "Mine", path: "/Odd_One.html" });
  const before = await settingsOf(blog);

  const { findings } = await importTo(blog, wordPress(...POSTS), KEEP);

  expect(await settingsOf(blog)).toEqual(before);
  for (const address of ["/2013/01/review/", "/2014/01/review/"]) await blog.read(address);
  expect(await blog.read("/Odd_One.html")).toContain("Mine");
  expect(findings).toContainEqual({
    kind: "address",
    message: "It could not stay at /Odd_One.html, and is at /posts/odd/.",
    about: { name: "odd", guid: (await rowsOf(blog, "entries"))[3].guid },
  });
});

test("a zone from the browser and a title from the slug give way, and what the owner saved does not", async () => {
  const blog = await startBlog();
  const importedInto = async (slug, timezone, saved?) => {
    const site = await createSite(blog.db, blog.user, { slug, title: slug, timezone }, BY_COMMAND);
    if (saved) await saveSettings(blog.db, site, saved);
    await importTo({ ...blog, site }, wordPress(...POSTS));
    return siteById(blog.db, site.id);
  };

  expect(await importedInto("guessed", "Asia/Tokyo")).toMatchObject({
    title: "Harbour Notes",
    timezone: "Etc/GMT+6",
    permalink: "/:section/:slug/",
  });
  expect(await importedInto("agreeing", "America/Chicago")).toMatchObject({ timezone: "America/Chicago" });
  const saved = { timezone: "Asia/Tokyo", language: "ja", description: "Mine" };
  expect(await importedInto("saved", "UTC", saved)).toMatchObject(saved);
  // Without the flag, no address may differ from the one that the site's own settings give.
  expect(await importedInto("dated", "UTC", { permalink: "/:year/:slug/" })).toMatchObject({
    timezone: "UTC",
  });
});

test("lists, feeds and short links lead to the nearest thing, without a row or file for each post", async () => {
  const blog = await startBlog({ settings: { posts_per_page: 1 } });
  const draft = post("secret", "2009-09-09", "/?p=5", { status: "draft", extra: filed("secrettag") });
  await importTo(blog, wordPress(...POSTS, draft), KEEP);
  const expected = {
    "/page/2/": "/posts/page/2/",
    "/page/77/": "/",
    "/2013/": "/archive/2013/",
    "/2013/01/": "/archive/2013/",
    "/2013/01/31/page/2/": "/archive/2013/",
    "/author/ann/": "/authors/ann/",
    "/author/ann/feed/": "/authors/ann/index.xml",
    "/category/a/page/2/": "/categories/a/page/2/",
    "/category/a/feed": "/categories/a/index.xml",
    "/comments/feed/": "/index.xml",
    "/2013/01/review/feed/": "/2013/01/review/",
    "/2013/01/review/2/": "/2013/01/review/",
    "/?feed=rss2": "/index.xml",
    "/?cat=19": "/categories/a/",
    "/?p=2": "/2014/01/review/",
    "/index.php?p=2": "/2014/01/review/",
    "/2009/": undefined,
    "/nothing/feed/": undefined,
  };
  const found = async (site) => {
    const ends = await Promise.all(Object.keys(expected).map((path) => leadsTo(site, path)));
    return Object.fromEntries(Object.keys(expected).map((path, index) => [path, ends[index]]));
  };

  expect(await found(blog)).toEqual(expected);
  const rules = readFileSync(`${blog.liveFolder}/_redirects`, "utf8");
  expect(rules).toContain("/category/a/feed/ /categories/a/index.xml 301");
  expect(rules).not.toMatch(/\*|review\/feed|secret/);
  expect((await blog.files()).filter((path) => path.includes("/review/"))).toHaveLength(2);

  const rule = (await rowsOf(blog, "redirects")).find(({ source }) => source === "*/feed/");
  await expect(updateRedirect(blog.db, blog.site, rule.id, { target: "/" })).rejects.toThrow("is a rule");

  const zip = `${folderOf({})}/site.zip`;
  await pressrun(blog.dataDir, ["export", "blog", zip]);
  const copy = await addBlog(blog.server, "copy");
  expect(await leadsTo(copy, "/posts/feed/")).toBeUndefined();
  await importTo(copy, zip);
  expect(await found(copy)).toEqual(expected);
});

test("the old home page is at / if addresses are kept, and else the report says how to put it there", async () => {
  const blog = await startBlog();
  const front = post("front", "2014-02-02", "/", { post_type: "page", body: "Ahoy" });
  const linking = post("news", "2014-02-03", "/news/", { body: '<a href="/?page_id=1">home</a>' });
  const file = wordPress(front, linking);

  await importTo(blog, file, KEEP);
  const other = await addBlog(blog.server, "other");
  const { warnings } = await importTo(other, file);

  expect(await blog.read("/")).toContain("Ahoy");
  expect(await blog.read("/news/")).toContain('href="/">home');
  expect(await leadsTo(blog, "/?page_id=1")).toBe("/");
  expect(await other.read("/front/")).toContain("Ahoy");
  expect(warnings).toContainEqual(expect.stringContaining("switch on “Use as the home page”"));
});

function ghost() {
  const navigation = [
    { label: "Start", url: "/" },
    { label: "Who", url: "/about/" },
    { label: "Boats", url: "/tag/boats/" },
    { label: "First", url: "/first/" },
    { label: "Shop", url: "https://shop.example/" },
    { label: "Gone", url: "/gone/" },
  ];
  const entry = { status: "published", html: "<p>Text.</p>", published_at: "2020-01-01T10:00:00.000Z" };
  const data = {
    settings: [{ key: "navigation", value: JSON.stringify(navigation) }],
    posts: [
      { ...entry, id: "1", title: "First", slug: "first", author_id: "9" },
      { ...entry, id: "2", title: "About", slug: "about", type: "page" },
    ],
    tags: [{ id: "5", name: "Boats", slug: "boats" }],
    posts_tags: [{ post_id: "1", tag_id: "5" }],
    users: [
      { id: "9", name: "Ann Lee", slug: "ann", bio: "Sails.", profile_image: "/content/images/ann.png" },
      { id: "8", name: "Postless Admin", slug: "admin" },
    ],
  };
  return JSON.stringify({ db: [{ meta: { exported_on: 1, version: "5.0.0" }, data }] });
}

test("a new site takes the menu and the authors' profiles, and a stopped import leaves none of it", async () => {
  const blog = await startBlog();
  const folder = folderOf({ "blog.json": ghost(), "content/images/ann.png": await picture() });
  const before = await contentOf(blog);
  const stop = new AbortController();
  const onProgress = ({ stage }) => stage === "entries" && stop.abort();
  await expect(importTo(blog, folder, { ...KEEP, signal: stop.signal, onProgress })).rejects.toThrow();
  expect(await contentOf(blog)).toEqual(before);

  const report = await importTo(blog, folder, KEEP);

  const $ = await blog.html("/authors/ann/");
  const links = $("header nav a").toArray();
  expect(links.map((link) => `${$(link).text().trim()} ${link.attribs.href}`)).toEqual([
    "Start /",
    "Who /about/",
    "Boats /categories/boats/",
    "First /first/",
    "Shop https://shop.example/",
  ]);
  expect(report.warnings).toContainEqual(expect.stringContaining("“Gone” in the main menu was left out"));
  expect($("main").html()).toMatch(/Sails\./);
  expect($("main img").attr("src")).toContain("ann");
  expect((await rowsOf(blog, "bylines")).map(({ name }) => name)).not.toContain("Postless Admin");
});

const HUGO = {
  "hugo.toml":
    'baseURL = "https://old.example/"\ntimeZone = "America/Chicago"\n[languages.en]\nweight = 1\n[languages.fr]\nweight = 2',
  "content/posts/hello.md": markdown(
    { title: "Hello", date: "2020-01-01T00:30:00" },
    "[A tide](../notes/tide.md)",
  ),
  "content/posts/hello.fr.md": markdown({ title: "Bonjour" }),
  "content/notes/tide.md": markdown({ title: "Tide", tags: "[sea]" }),
  "content/media/film.md": markdown({ title: "Film" }),
};

test("folders become sections, and a file in another language a translation", async () => {
  const blog = await startBlog();

  const { warnings } = await importTo(blog, folderOf(HUGO), KEEP);

  expect(await blog.titlesAt("/notes/")).toEqual(["Tide"]);
  expect(await blog.read("/posts/hello/")).toContain('href="/notes/tide/"');
  expect(await leadsTo(blog, "/tags/sea/")).toBe("/notes/categories/sea/");
  expect(warnings).toContainEqual(expect.stringMatching(/could not become a section.*name media itself\.$/));
  const entry = async (title) => (await rowsOf(blog, "entries")).find((one) => one.title === title);
  const hello = await entry("Hello");
  expect(hello.published_at).toBe("2020-01-01T06:30:00.000Z");
  expect(await entry("Bonjour")).toMatchObject({ translation_of: hello.id, path: "/fr/posts/hello/" });

  const [, notes] = await rowsOf(blog, "sections");
  await blog.submit(`/sections/${notes.id}`, { title: "Jottings", slug: "jottings" });
  await importTo(blog, folderOf({ ...HUGO, "content/notes/wind.md": markdown({ title: "Wind" }) }), KEEP);
  expect((await blog.titlesAt("/jottings/")).sort()).toEqual(["Tide", "Wind"]);
  await blog.read("/notes/wind/");
});
