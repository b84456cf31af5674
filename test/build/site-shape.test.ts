import { expect, test } from "vitest";
import { mergeAuthor } from "../../src/content/catalogue/author-merge.ts";
import { addGuest, updateAuthor } from "../../src/content/catalogue/authors.ts";
import { updateCategory } from "../../src/content/catalogue/categories.ts";
import { deleteRootFile, listRootFiles, saveRootFile } from "../../src/content/root-files/files.ts";
import { reorderPosts } from "../../src/content/sections/order.ts";
import { updateSection } from "../../src/content/sections/sections.ts";
import { follow } from "../content/themes/themes.ts";
import { picture } from "../import/importing.ts";
import { upload } from "../media/files.ts";
import { startBlog } from "../support/blog.ts";
import { changeEntry, feedTitles, movedTo, sitemapOf } from "./reading.ts";

const NEIGHBOURS = "{{ page.Prev.Title }}|{{ page.Next.Title }}";

/** Posts called A, B, C…, a day apart. */
async function addPosts(blog, titles, fields = {}) {
  const posts = [];
  for (const title of titles)
    posts.push(await blog.addPost({ title, published_at: `2021-01-0${posts.length + 1}T12:00`, ...fields }));
  return posts;
}

test("the home page is at / under the site's name, and the feeds stay", async () => {
  const blog = await startBlog({ posts: 11 });
  const page = await blog.addPage({ title: "Welcome", body: "Ahoy there." });
  await changeEntry(blog, page, { home: "take" });

  const $ = await blog.html("/");
  expect($("main").text()).toContain("Ahoy there.");
  expect([$("title").text(), $('[property="og:title"]').attr("content")]).toEqual(["My blog", "My blog"]);
  expect($("[rel=canonical]").attr("href")).toBe(`${blog.origin}/`);
  expect($('link[type="application/atom+xml"]').attr("href")).toBe(`${blog.origin}/atom.xml`);
  expect($('header nav a[href="/posts/"]').text()).toBe("Posts");
  expect(await movedTo(blog, "/welcome/")).toBe("/");
  expect((await sitemapOf(blog)).filter((path) => ["/", "/welcome/"].includes(path))).toEqual(["/"]);
  expect(await blog.filesWith('["Welcome","/"')).toEqual([expect.stringMatching(/^search\/cards/)]);
  for (const feed of ["/index.xml", "/atom.xml", "/feed.json"])
    expect(await blog.read(feed)).toContain("Post 11");
  expect(await blog.titlesAt("/posts/page/2/")).toEqual(["Post 1"]);
});

test("while the home page is a draft or in the trash, the posts are at /", async () => {
  const blog = await startBlog({ posts: 1 });
  const page = await blog.addPage({ title: "Welcome", body: "Ahoy there.", home: "take" });
  await changeEntry(blog, page, { status: "draft" });
  expect(await blog.titlesAt("/")).toEqual(["Post 1"]);
  await changeEntry(blog, page, { status: "published" });
  expect(await blog.read("/")).toContain("Ahoy there.");
  await blog.submit(`/pages/${page.id}/delete`);
  expect(await blog.titlesAt("/")).toEqual(["Post 1"]);
  expect(await sitemapOf(blog)).toContain("/");
});

test("a format for both the home page and entries is the list's at /, which has no further pages", async () => {
  const blog = await startBlog({ posts: 2 });
  await blog.addPage({ title: "Welcome", home: "take" });
  const format = { name: "data", file: "data.json", mediaType: "application/json", for: ["home", "single"] };
  await blog.useTheme({
    "theme.json": JSON.stringify({ formats: [format] }),
    "_default/home.html": "{% assign pager = site.Posts | paginate: 1 %}",
    "_default/list.json": "list",
    "_default/single.json": "entry",
  });
  expect([await blog.read("/data.json"), await blog.read("/posts/post-1/data.json")]).toEqual([
    "list",
    "entry",
  ]);
  expect(await blog.files()).not.toContain("page/2/index.html");
});

test("a section's introduction is on its first page, fitted to the site's path", async () => {
  const blog = await startBlog({ settings: { url: "https://example.org/blog/" } });
  await upload(blog, "boat.png", await picture());
  const introduction = "My *work*, [about](/about/). ![Boat](/media/boat.png)";
  const work = await blog.addSection({ title: "Work", page_size: 1 });
  await updateSection(blog.db, blog.site, work.id, { introduction, layout: "grid" });
  await addPosts(blog, "AB", { section_id: work.id });
  await blog.useTheme({
    "_default/list.html":
      "{% assign pager = page.Pages | paginate %}{{ page.Layout }}{{ page.Introduction }}",
  });

  const $ = await blog.html("/blog/work/");
  expect([$("em").text(), $("a").attr("href"), $("img").attr("width")]).toEqual([
    "work",
    "/blog/about/",
    "20",
  ]);
  expect(await blog.files()).toContain("media/boat.png");
  expect([await blog.read("/blog/work/page/2/"), await blog.read("/blog/posts/")]).toEqual(["grid", ""]);
});

test("a section and its categories have its order, neighbours follow, and its feed keeps to dates", async () => {
  const blog = await startBlog();
  const work = await blog.addSection({ title: "Work" });
  const fields = { section_id: work.id, new_categories: "Oils" };
  const [a, b, c] = await addPosts(blog, "ABC", fields);
  await blog.useTheme({ "_default/single.html": NEIGHBOURS });
  const seen = async () => [
    (await blog.titlesAt("/work/")).join(""),
    (await blog.titlesAt("/work/categories/oils/")).join(""),
    (await feedTitles(blog, "/work/index.xml")).join(""),
    await blog.read("/work/a/"),
  ];

  await updateSection(blog.db, blog.site, work.id, { post_order: "oldest" });
  expect(await seen()).toEqual(["ABC", "ABC", "CBA", "|B"]);
  await updateSection(blog.db, blog.site, work.id, { post_order: "manual" });
  await reorderPosts(blog.db, blog.site, work.id, { post_ids: [c.id, a.id, b.id] });
  expect(await seen()).toEqual(["CAB", "CAB", "CBA", "C|B"]);
  await blog.addPost({ title: "D", ...fields });
  await blog.addPost({ title: "E", published_at: "2001-01-01T12:00", ...fields });
  expect(await seen()).toEqual(["DECAB", "DECAB", "DCBAE", "C|B"]);
});

test("a section that is not in the main feed has only its own", async () => {
  const blog = await startBlog({ posts: 1 });
  const notes = await blog.addSection({ title: "Notes" });
  await blog.addPost({ title: "Aside", section_id: notes.id });
  await updateSection(blog.db, blog.site, notes.id, { in_main_feed: false });
  for (const feed of ["/index.xml", "/atom.xml", "/feed.json"]) {
    expect(await blog.read(feed)).toContain("Post 1");
    expect(await blog.read(feed)).not.toContain("Aside");
  }
  expect(await feedTitles(blog, "/notes/index.xml")).toEqual(["Aside"]);
  expect(await blog.read("/archive/")).toContain("Aside");
});

test("a series is oldest first, and each listed part knows its place", async () => {
  const blog = await startBlog({ posts: 1 });
  const voyage = await blog.addCategory({ name: "Voyage" });
  const [, , c] = await addPosts(blog, "ABCD", { category_ids: voyage.id });
  await changeEntry(blog, c, { unlisted: true });
  await blog.useTheme({
    "_default/single.html":
      "{% for one in page.Series %}{{ one.Title }} {{ one.RelPermalink }} {{ one.Part }}/{{ one.Count }} {{ one.Prev.Title }}|{{ one.Next.Title }}{% endfor %}",
  });
  expect(await blog.read("/posts/b/")).toBe("");

  await updateCategory(blog.db, blog.site, voyage.id, { is_series: true });
  expect(await blog.titlesAt("/categories/voyage/")).toEqual(["A", "B", "D"]);
  expect(await feedTitles(blog, "/categories/voyage/index.xml")).toEqual(["D", "B", "A"]);
  await blog.addPost({ title: "E", category_ids: voyage.id });
  expect(await Promise.all([..."abce"].map((slug) => blog.read(`/posts/${slug}/`)))).toEqual([
    "Voyage /categories/voyage/ 1/4 |B",
    "Voyage /categories/voyage/ 2/4 A|D",
    "",
    "Voyage /categories/voyage/ 4/4 D|",
  ]);
});

test("an entry's path takes its further pages and formats along, and its old address redirects", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Notes", new_categories: "One, Two" });
  const format = { name: "text", file: "index.txt", mediaType: "text/plain", for: ["single"] };
  await blog.useTheme({
    "theme.json": JSON.stringify({ formats: [format] }),
    "_default/single.html": "{% assign pager = page.Categories | paginate: 1 %}{{ page.RelPermalink }}",
    "_default/single.txt": "{{ page.Title }}",
  });
  await changeEntry(blog, post, { path: "/2019/03/é.html" });
  expect((await blog.files()).filter((path) => path.startsWith("2019"))).toEqual([
    "2019/03/é.html",
    "2019/03/é/index.txt",
    "2019/03/é/page/2/index.html",
  ]);
  expect(await movedTo(blog, "/posts/notes/")).toBe("/2019/03/%C3%A9.html");
  expect(await sitemapOf(blog)).toContain("/2019/03/%C3%A9.html");
});

test("a page at a list's address wins, and is in the sitemap once", async () => {
  const blog = await startBlog();
  await blog.addPost({ title: "Boats", new_categories: "Boats" });
  await blog.addPage({ title: "All about boats", path: "/categories/boats/" });
  expect((await blog.html("/categories/boats/"))("h1").text()).toBe("All about boats");
  expect((await sitemapOf(blog)).filter((path) => path === "/categories/boats/")).toHaveLength(1);
});

test("an author's page has their profile, and takes its feed and further pages to a new address", async () => {
  const blog = await startBlog({ posts: 1, settings: { posts_per_page: 1 } });
  await upload(blog, "ann.png", await picture());
  const ann = await addGuest(blog.db, blog.site, { name: "Ann" });
  await addPosts(blog, "AB", { byline_id: ann.id });
  const profile = { biography: "Sails <b>.\n\nWrites.", picture: "ann.png", links: "github.com/ann" };
  await updateAuthor(blog.db, blog.site, ann.id, { ...profile, slug: "anna" });

  const $ = await blog.html("/authors/anna/");
  expect($("[name=description]").attr("content")).toBe("Sails <b>. Writes.");
  expect($('[property="og:image"]').attr("content")).toBe(`${blog.origin}/media/ann.png`);
  expect($("main").html()).toContain("<p>Sails &lt;b&gt;.</p>");
  for (const part of ["", "page/2/", "index.xml"])
    expect(await movedTo(blog, `/authors/ann/${part}`)).toBe(`/authors/anna/${part}`);

  await blog.useTheme({
    "_default/author.html": "{{ page.Picture.RelPermalink }} {{ page.SocialLinks.first.URL }}",
  });
  expect(await blog.read("/authors/anna/")).toBe("/media/ann.png https://github.com/ann");
});

test("an old feed still redirects when its target passes to another author in one publish", async () => {
  const blog = await startBlog();
  const ann = await addGuest(blog.db, blog.site, { name: "Ann" });
  await blog.addPost({ title: "A", byline_id: ann.id });
  await updateAuthor(blog.db, blog.site, ann.id, { slug: "anna" });
  await blog.live();
  // The owner has no name yet, and so takes hers, with its address.
  await mergeAuthor(blog.db, blog.site, ann.id, { into: 1 });
  expect(await movedTo(blog, "/authors/ann/index.xml")).toBe("/authors/anna/index.xml");
});

test("root files lie over the theme's and Pressrun's own, and give way to pages", async () => {
  const blog = await startBlog();
  const paths = ["robots.txt", "favicon.svg", "sitemap.xml", ".well-known/security.txt", "a.html", "CNAME"];
  for (const path of paths)
    await saveRootFile(blog.db, blog.site, { path, content: Buffer.from("{{ mine }}") });
  for (const path of paths) expect(await blog.read(`/${path}`)).toBe("{{ mine }}");

  const pages = [
    await blog.addPage({ title: "A", slug: "a.html" }),
    await blog.addPage({ title: "R", slug: "robots.txt" }),
  ];
  expect(await blog.filesWith("{{ mine }}")).toEqual([
    ".well-known/security.txt",
    "CNAME",
    "favicon.svg",
    "sitemap.xml",
  ]);
  for (const { id } of pages) await blog.submit(`/pages/${id}/delete`);
  expect(await blog.filesWith("{{ mine }}")).toEqual(paths.toSorted());

  for (const { id } of await listRootFiles(blog.db, blog.site)) await deleteRootFile(blog.db, blog.site, id);
  expect(await blog.filesWith("{{ mine }}")).toEqual([]);
  expect(await blog.read("/robots.txt")).toContain("Sitemap:");
});

test("a theme's file gives way to a path that needs its name for a folder, for as long as it does", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Deep", path: "/README/first/" });
  await blog.useTheme({ "static/README": "Read me" });
  expect(await blog.read("/README/first/")).toContain("Deep");
  await blog.submit(`/posts/${post.id}/delete`);
  expect(await blog.read("/README")).toBe("Read me");
});

test("previews have the home page, paths, a section's language and root files", async () => {
  const blog = await startBlog({ settings: { smart_punctuation: true } });
  const { id: section_id } = await blog.addSection({ title: "Deutsch" });
  await updateSection(blog.db, blog.site, section_id, { language: "de" });
  await blog.addPost({ title: "Notes", path: "/2019/elsewhere.html" });
  await blog.addPage({ title: "Welcome", body: "Ahoy there.", home: "take" });
  await saveRootFile(blog.db, blog.site, { path: "robots.txt", content: Buffer.from("Mine") });

  const { location } = (await blog.submit("/theme/simplecss/preview")).headers;
  const seen = {
    "": "Ahoy there.",
    "index.xml": "<rss",
    "2019/elsewhere.html": "Notes",
    "robots.txt": "Mine",
  };
  for (const [path, text] of Object.entries(seen))
    expect((await follow(blog, location + path)).body).toContain(text);

  const typed = await blog.submit("/posts/preview", {
    title: "Neu",
    body: '"Ahoi"',
    path: "/neu/",
    section_id,
  });
  const { $ } = await follow(blog, typed.headers.location);
  expect([$("html").attr("lang"), $(".prose").text().trim()]).toEqual(["de", "„Ahoi“"]);
});
