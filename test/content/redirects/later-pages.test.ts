import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { renameUser } from "../../../src/content/catalogue/bylines.ts";
import { rowsOf } from "../../import/importing.ts";
import { startBlog } from "../../support/blog.ts";
import { follow } from "../themes/themes.ts";

/** The addresses of the lists' later pages, without those that only redirect. */
async function laterPages(blog) {
  const moved = await blog.filesWith("<title>Moved</title>");
  return (await blog.files())
    .filter((path) => /(^|\/)\d{1,2}\/index\.html$/.test(path) && !moved.includes(path))
    .map((path) => `/${path.replace("index.html", "")}`);
}

/** Where an address ends, by one step at most. The built-in host and the files must agree. */
async function endOf(blog, address) {
  const { statusCode, headers } = await blog.visit(address);
  if (statusCode === 200) return address;
  expect(statusCode, address).toBe(301);
  const read = (path) => readFileSync(join(blog.liveFolder, path), "utf8");
  expect(read(`${address}index.html`)).toContain(`url=${headers.location}"`);
  expect(read("_redirects")).toContain(`${address} ${headers.location} 301\n`);
  await blog.read(headers.location);
  return headers.location;
}

async function addProjects(blog, count, fields = {}) {
  const section = await blog.addSection({ title: "Projects", page_size: "2" });
  for (let number = 1; number <= count; number++)
    await blog.addPost({ title: `Project ${number}`, section_id: section.id, ...fields });
  return section;
}

test("with no word for later pages, they are bare numbers, and the pager leads there", async () => {
  const blog = await startBlog({ posts: 3, settings: { posts_per_page: "2", paginate_path: "" } });
  await addProjects(blog, 3);

  expect(await blog.titlesAt("/projects/2/")).toEqual(["Project 1"]);
  expect((await blog.html("/projects/"))("a[rel=next]").attr("href")).toBe("/projects/2/");
  expect((await blog.html("/"))("a[rel=next]").attr("href")).toBe("/posts/2/");
  expect((await blog.visit("/projects/2/index.xml")).headers.location).toBe("/projects/index.xml");
  expect(await blog.files()).not.toContain("_redirects");
});

test("a post cannot then take a page's number: a typed slug is refused, and one from a title gains a suffix", async () => {
  const blog = await startBlog({ posts: 3, settings: { posts_per_page: "2", paginate_path: "" } });

  const refused = await blog.post("/posts", {
    title: "Two",
    slug: "2",
    body: "Kept text",
    status: "published",
  });
  expect(refused.statusCode).toBe(422);
  expect(refused.body).toContain("would be at /posts/2/");
  expect(refused.body).toContain("Kept text");
  expect((await blog.post("/sections", { title: "Two", slug: "2" })).statusCode).toBe(422);

  await blog.addPost({ title: "1984" });
  await blog.addPost({ title: "Bond", slug: "007" });
  expect(await blog.read("/posts/1984-2/")).toContain("1984");
  expect(await blog.read("/posts/007/")).toContain("Bond");
  expect(await blog.titlesAt("/posts/2/")).toEqual(["Post 3", "Post 2"]);
});

test("the word cannot be emptied while a post, a page or a section is in a later page's way", async () => {
  const blog = await startBlog({ posts: 3 });
  const empty = async () =>
    (await blog.post("/settings", { paginate_path: "" })).$("#paginate_path-help").text();
  await blog.addPage({ title: "2027" });

  const post = await blog.addPost({ title: "Orwell", slug: "1984" });
  expect(await empty()).toContain("The post “Orwell” would be at /posts/1984/");
  await blog.submit(`/posts/${post.id}`, { slug: "orwell" });
  const page = await blog.addPage({ title: "Second", path: "/posts/2/" });
  expect(await empty()).toContain("The page “Second” is at /posts/2/");
  await blog.submit(`/pages/${page.id}/delete`);
  const section = await blog.addSection({ title: "Third", slug: "3" });
  expect(await empty()).toContain("The section “Third” is at /3/");
  await blog.submit(`/sections/${section.id}/delete`);

  await blog.submit("/settings", { paginate_path: "" });
  expect(await endOf(blog, "/posts/1984/")).toBe("/posts/orwell/");
});

test("through many changes of word, size and slug, no list address that was ever published dies", async () => {
  const blog = await startBlog({ posts: 7, settings: { posts_per_page: "2" } });
  const [main] = await rowsOf(blog, "sections");
  await renameUser(blog.db, blog.user, { name: "Ada" });
  const category = await blog.addCategory({ name: "Wood" });
  const projects = await addProjects(blog, 5, { category_ids: category.id });
  const published = new Set(await laterPages(blog));
  expect([...published].join()).toMatch(/authors.*posts\/page\/4.*projects\/categories\/wood\/page\/3/);

  for (const [path, fields] of [
    ["/settings", { posts_per_page: "3" }],
    ["/settings", { paginate_path: "p" }],
    [`/sections/${projects.id}`, { page_size: "1" }],
    [`/sections/${projects.id}`, { slug: "work", page_size: "4" }],
    ["/settings", { paginate_path: "", posts_per_page: "1" }],
    [`/sections/${main.id}`, { slug: "blog" }],
    [`/categories/${category.id}`, { name: "Wood", slug: "oak" }],
    ["/settings", { paginate_path: "page", posts_per_page: "100" }],
  ]) {
    await blog.submit(path, fields);
    for (const address of published) await endOf(blog, address);
    for (const address of await laterPages(blog)) published.add(address);
  }
  expect(await endOf(blog, "/projects/p/5/")).toBe("/work/page/2/");
  expect(await endOf(blog, "/posts/7/")).toBe("/blog/");
});

test("an old page leads to the one that has its posts, and new posts add no redirects", async () => {
  const blog = await startBlog({ posts: 9, settings: { posts_per_page: "2" } });
  await blog.submit("/settings", { posts_per_page: "4", paginate_path: "p" });

  const moved = await blog.filesWith("<title>Moved</title>");
  expect(moved).toEqual([2, 3, 4, 5].map((page) => `posts/page/${page}/index.html`));
  const ends = await Promise.all([2, 3, 4, 5].map((page) => endOf(blog, `/posts/page/${page}/`)));
  expect(ends).toEqual(["/posts/", "/posts/p/2/", "/posts/p/2/", "/posts/p/3/"]);

  for (const title of ["A", "B", "C"]) await blog.addPost({ title });
  expect(await blog.filesWith("<title>Moved</title>")).toEqual(moved);
});

test("a sole author's own pages lead to the main section's once the two are split alike", async () => {
  const blog = await startBlog({ posts: 5, settings: { posts_per_page: "2" } });
  const [main] = await rowsOf(blog, "sections");
  await renameUser(blog.db, blog.user, { name: "Ada" });
  await blog.submit(`/sections/${main.id}`, { page_size: "4" });
  expect(await laterPages(blog)).toContain("/authors/ada/page/3/");

  await blog.submit(`/sections/${main.id}`, { page_size: "" });
  expect(await endOf(blog, "/authors/ada/page/3/")).toBe("/posts/page/3/");
});

test("the pages of a theme that has its own sizes, on the home page and the archive too, follow a new word", async () => {
  const blog = await startBlog({ posts: 5 });
  const split = (size) => `{% assign pager = page.Pages | paginate: ${size} %}Page {{ pager.Current }}`;
  await blog.useTheme({
    "_default/home.html": split(1),
    "_default/list.html": split(2),
    "_default/archive.html": split(3),
  });
  const before = await laterPages(blog);

  await blog.submit("/settings", { paginate_path: "" });
  for (const address of before) await endOf(blog, address);
  expect(await endOf(blog, "/page/5/")).toBe("/5/");
  expect(await endOf(blog, "/posts/page/3/")).toBe("/posts/3/");
  expect(await endOf(blog, "/archive/page/2/")).toBe("/archive/page/2/");
});

test("with bare numbers, a preview tells a later page from a year, and a page's form says what it hides", async () => {
  const blog = await startBlog({ posts: 3, settings: { posts_per_page: "2", paginate_path: "" } });
  const edit = { path: "_default/single.html", source: "New", next: "preview" };
  const { location } = (await blog.submit("/theme/simplecss/files", edit)).headers;
  expect((await follow(blog, `${location}posts/2/`)).$("main article h2").text().trim()).toBe("Post 1");
  expect((await follow(blog, `${location}archive/2020/`)).$("h1").text()).toBe("2020");

  const page = await blog.addPage({ title: "Second", path: "/posts/2/" });
  expect((await blog.get(`/pages/${page.id}`)).body).toContain("page 2 of the list “Posts”");
});

test("a later page’s feed address still leads to the feed after the word changes", async () => {
  const blog = await startBlog({ posts: 3, settings: { posts_per_page: "2" } });
  for (const paginate_path of ["", "seite"]) await blog.submit("/settings", { paginate_path });
  for (const page of ["page/2", "2", "seite/2"])
    expect((await blog.visit(`/posts/${page}/index.xml`)).headers.location).toBe("/posts/index.xml");
});
