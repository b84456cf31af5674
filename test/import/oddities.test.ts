import { expect, test } from "vitest";
import { siteById } from "../../src/content/sites/site.ts";
import { startBlog } from "../support/blog.ts";
import { importTo, markdown } from "./importing.ts";
import { fileOf, folderOf, readFile, readFolder, wxr, zipOf } from "./sources.ts";

const KEEP = { keepAddresses: true };
const leadsTo = async (blog, path) => (await blog.visit(path)).headers.location;
const bodyOf = async (text) => (await readFolder({ "a.md": markdown({ title: "A" }, text) })).entry.body;
const feed = (...dates) =>
  `<rss><channel>${dates.map((date, n) => `<item><title>P${n}</title><pubDate>${date}</pubDate><description>x</description></item>`).join("")}</channel></rss>`;
const tumblr = (date) =>
  `<html><body><p>My cat</p><div id="footer"><span id="timestamp">${date}</span></div></body></html>`;
const linked = (post_name, link, extra = "") => ({
  post_name,
  post_date: "2013-01-10 12:00:00",
  extra: `<link>${link}</link>${extra}`,
});

test.each([
  [
    "0000-00-00",
    "2019-03-05",
    { "a.md": markdown({ date: "0000-00-00" }), "b.md": markdown({ date: "2019-03-05 12:00" }) },
  ],
  ["soon", "2019-03-05", { "f.xml": feed("soon", "2019-03-05 12:00") }],
  ["30 Feb 2019", "2019-02-28", { "f.xml": feed("30 Feb 2019") }],
  ["gestern", "2000-01-01", { "posts/html/1.html": tumblr("gestern") }],
  ["0000-00-00 00:00:00", "2000-01-01", { "e.xml": wxr({ post_date: "0000-00-00 00:00:00" }) }],
])("a post dated %j gets %s, and the report says so", async (written, day, files) => {
  const { entries, warnings } = await readFolder(files, { timezone: "UTC" });
  expect(entries.at(-1).date.toISOString()).toContain(day);
  expect(warnings.filter((one) => one.includes("could not be read"))).toEqual([
    expect.stringMatching(`“${written}” could not be read, so it is dated .*${day}`),
  ]);
});

test.each([
  ["-06:00", { "f.xml": feed("01 Mar 2019 23:30:00 -0600") }],
  ["-06:00", { "f.xml": feed("01 Mar 2019 23:30:00 -0600", "banana", "soon") }],
  ["America/Chicago", { "f.xml": feed("01 Jan 2019 23:30:00 -0600", "01 Jul 2019 23:30:00 -0500") }],
  [undefined, { "f.xml": feed("01 Mar 2019 23:30:00 +0000", "02 Mar 2019 23:30:00 GMT") }],
  [
    "Europe/Berlin",
    {
      "a.md": markdown({ date: "2019-01-01T00:30+01:00" }),
      "b.md": markdown({ date: "2019-07-01T00:30+02:00" }),
    },
  ],
  [
    "-08:00",
    {
      "b.xml":
        '<feed xmlns="http://www.w3.org/2005/Atom"><entry><id>tag:blogger.com,1999:blog-1.post-1</id><published>2010-01-01T23:00:00.000-08:00</published><content>x</content></entry></feed>',
    },
  ],
])("the dates' offsets tell the zone: %s", async (zone, files) => {
  expect((await readFolder(files)).all("site")[0].timezone).toBe(zone);
});

test("Templater's templates stay out", async () => {
  const { entries } = await readFolder({
    ".obsidian/plugins/templater-obsidian/data.json": '{"templates_folder":"zz"}',
    "zz/Form.md": "Secret",
    "Note.md": "Text",
  });
  expect(entries.map(({ title }) => title)).toEqual(["Note"]);
});

test.each([
  ["In Jupyter, %%time times a cell.\n\nMore."],
  ["Use %%time or %%timeit:\n\n```\n%%time\n```"],
  ["Write 50%% for half, and 100%% for all."],
  ["7 %% 2 and 9 %% 2"],
  ["One %%a note to self%% two\nthree", "One two\nthree"],
  ["One\n%%\nsecret\n\nsecret\n%%\nTwo", "One\nTwo"],
  ["One\n\n%%\nsecret, never closed\n\nsecret", "One"],
  ["50%% is %% secret %% half", "50%% is half"],
  ["One %%time two %%secret%% three", "One three"],
  ["文字%%秘密%%文字", "文字文字"],
])("outside a vault, only a closed pair of marks is private: %j", async (text, kept = text) => {
  expect(await bodyOf(text)).toBe(kept);
});

test("a private note stays out of a lone file's front matter too", async () => {
  const { entry } = await readFile(markdown({ description: '"Calm %%secret%%"' }), "a.md");
  expect(entry.summary).toBe("Calm");
});

test("Hexo's settings beside _posts are Hexo's, and its categories are inside each other", async () => {
  const { entry, all } = await readFolder({
    "_config.yml": "permalink: :year/:title/",
    "_posts/one.md": markdown({ url: "/old/12/", categories: "[Life, Food]" }),
  });
  expect(entry.addresses).toEqual(["/2020/one/"]);
  expect(all("category")[1]).toMatchObject({
    name: "Food",
    addresses: expect.arrayContaining(["/categories/Life/Food/"]),
  });
  const jekyll = await readFolder({
    "_config.yml": "permalink: :year/:title/",
    "_posts/2020-01-01-one.md": markdown({}),
  });
  expect(jekyll.all("site")[0].software).toBe("Jekyll");
});

const FLASH = '<embed src="http://vimeo.com/moogaloop.swf?clip_id=1">';
const PLAYER = "```video\nsrc: https://vimeo.com/1\n```";

test.each([
  ["Intro\n<li>`one`</li>\n<li>two</li>", "Intro\n<ul>\n<li>`one`</li>\n<li>two</li>\n</ul>"],
  ["<ol>\n<li>`one`</li>\n\n<li>two</li>\n</ol>\n\n```\n<li>code</li>\n```"],
  [`See ${FLASH}`, `See \n\n${PLAYER}`],
  [`<p>See</p>${FLASH}`, `<p>See</p>\n\n${PLAYER}`],
])("old HTML inside Markdown is mended: %j", async (text, mended = text) => {
  expect(await bodyOf(text)).toBe(mended);
});

test("a player does not break the list that it is in", async () => {
  expect(await bodyOf(`- \`a\` ${FLASH}\n- b`)).toMatch(/^- `a` <iframe.*\n- b$/);
});

test("a page break parts paragraphs, a heading loses its closing mark, and a placeholder its link", async () => {
  expect((await readFile(wxr({ body: "ends.<!--nextpage-->Second" }))).entry.body).toBe("ends.\n\nSecond");
  const old = "TITLE: A\nCONVERT BREAKS: markdown\n-----\nBODY:\n#One#\n\n# On C#\n-----\n--------\n";
  expect((await readFile(old)).entry.body).toBe("# One\n\n# On C#");
  const { entry } = await readFolder({
    "posts.csv": "post_id,is_published,title\n1.a,true,A\n",
    "posts/1.a.html": '<p>Or <a href="%%checkout_url%%">subscribe</a></p>',
  });
  expect(entry.body).toBe("Or subscribe");
});

test("any words after a Tumblr post's number lead to it", async () => {
  const blog = await startBlog();
  await importTo(blog, folderOf({ "posts/html/123.html": tumblr("March 3rd, 2015 11:30pm") }), KEEP);
  expect(await leadsTo(blog, "/post/123/my-cat")).toBe("/post/123/");
  expect(await leadsTo(blog, "/post/124/my-cat")).toBeUndefined();
  expect(await leadsTo(blog, "/archive/my-cat")).toBeUndefined();
});

test("WordPress's other feeds, comment pages and AMP pages lead to the nearest thing", async () => {
  const blog = await startBlog();
  const category =
    "<wp:category><wp:category_nicename>a</wp:category_nicename><wp:cat_name>a</wp:cat_name></wp:category>";
  const post = linked(
    "sea",
    "https://old.example/sea/",
    '<category domain="category" nicename="a">a</category>',
  );
  await importTo(blog, fileOf(wxr(post).replace("<item>", `${category}<item>`)), KEEP);
  for (const format of ["atom", "rss2"])
    expect(await leadsTo(blog, `/category/a/feed/${format}/`)).toBe("/categories/a/index.xml");
  for (const part of ["comment-page-1", "amp"]) expect(await leadsTo(blog, `/sea/${part}/`)).toBe("/sea/");
});

test.each(["/blog/2013/2/3/b", "/blog/2013/1/10/b"])(
  "one day's numbers are no pattern, beside %s",
  async (link) => {
    const blog = await startBlog();
    await importTo(blog, fileOf(wxr(linked("a", "/blog/2013/1/10/a"), linked("b", link))), KEEP);
    expect((await siteById(blog.db, blog.site.id)).permalink).toBe(blog.site.permalink);
    await blog.read("/blog/2013/1/10/a/");
  },
);

test("a PDF named .md and a WordPress theme are refused as what they are", async () => {
  await expect(readFile("%PDF-1.4\n", "a.md")).rejects.toThrow("a.md is a PDF");
  const theme = zipOf({ "t/style.css": "/* Theme Name: T */", "t/index.php": "<?php", "t/README.md": "# T" });
  await expect(readFile(theme, "t.zip")).rejects.toThrow("t.zip is a WordPress theme");
});

test("list items that are never closed get a list, which ends at an empty line", async () => {
  expect(await bodyOf("Intro\n\n<li>one\n<li>two\n\nAfter")).toMatch(
    /^Intro\s+<ul>\s*<li>one\s+<li>two\s*<\/ul>\n\nAfter$/,
  );
});
