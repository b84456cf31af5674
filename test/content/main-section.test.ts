import { expect, test } from "vitest";
import { env, exported, published } from "../export/exporting.ts";
import { importTo, markdown, rowsOf } from "../import/importing.ts";
import { fileOf, folderOf } from "../import/sources.ts";
import { startBlog } from "../support/blog.ts";

async function startRenamed() {
  const blog = await startBlog({ env, posts: 2, settings: { posts_per_page: "2" } });
  const category = await blog.addCategory({ name: "Tea" });
  await blog.addPost({ title: "Green", category_ids: category.id });
  const [main] = await rowsOf(blog, "sections");
  await blog.submit(`/sections/${main.id}`, { slug: "blog" });
  return { blog, path: `/sections/${main.id}` };
}

const movedTo = async (blog, address) => (await blog.visit(address)).headers.location;

test("a renamed main section takes its lists, feed and posts along, and its categories stay", async () => {
  const { blog, path } = await startRenamed();

  for (const end of ["", "page/2/", "index.xml", "green/"]) {
    expect(await movedTo(blog, `/posts/${end}`)).toBe(`/blog/${end}`);
    await blog.read(`/blog/${end}`);
  }
  expect(await blog.titlesAt("/categories/tea/")).toEqual(["Green"]);
  expect((await blog.html("/"))("a[rel=next]").attr("href")).toBe("/blog/page/2/");
  expect((await blog.html("/"))("header a[href='/blog/']")).toHaveLength(0);
  expect((await blog.post(`${path}/delete`)).body).toContain("The section blog cannot be deleted.");

  await blog.submit(path, { slug: "posts" });
  expect(await movedTo(blog, "/blog/green/")).toBe("/posts/green/");
  expect(await blog.titlesAt("/posts/page/2/")).toEqual(["Post 1"]);
});

test("a later section named posts is an ordinary one", async () => {
  const { blog } = await startRenamed();
  const [category] = await rowsOf(blog, "categories");
  const section = await blog.addSection({ title: "Posts" });
  await blog.addPost({ title: "Black", section_id: section.id, category_ids: category.id });
  await blog.submit(`/categories/${category.id}`, { name: "Tea", slug: "chai" });

  expect(await blog.titlesAt("/posts/categories/chai/")).toEqual(["Black"]);
  expect(await movedTo(blog, "/posts/categories/tea/")).toBe("/posts/categories/chai/");
  expect(await movedTo(blog, "/categories/tea/")).toBe("/categories/chai/");
  await blog.submit(`/sections/${section.id}/delete`);
  expect(await movedTo(blog, "/posts/black/")).toBe("/blog/black/");
});

test("an editor may change the main section's title, and not its address", async () => {
  const { blog, path } = await startRenamed();
  await blog.db
    .updateTable("memberships")
    .set({ role: "editor" })
    .where("site_id", "=", blog.site.id)
    .execute();

  expect((await blog.get(path)).$("#slug").attr("readonly")).toBeDefined();
  expect((await blog.post(path, { slug: "news" })).statusCode).toBe(403);
  await blog.submit(path, { title: "Journal", slug: "blog" });
  expect(await blog.read("/blog/")).toContain("Journal");
});

test("an export carries the name, the old list pages and a sharing image on another host", async () => {
  const { blog } = await startRenamed();
  const section = await blog.addSection({ title: "Posts" });
  await blog.addPost({ title: "Aside", section_id: section.id });
  const og_image = "https://pictures.example/a.jpg?b=1&c=2";
  await blog.submit("/settings", { paginate_path: "", posts_per_page: "1", og_image });
  expect((await blog.html("/"))("meta[property='og:image']").attr("content")).toBe(og_image);
  expect(await movedTo(blog, "/blog/page/2/")).toBe("/blog/3/");

  const copy = await startBlog({ env });
  await importTo(copy, fileOf(await exported(blog), "export.zip"));
  expect(await published(copy)).toEqual(await published(blog));
});

test("an import puts posts in the renamed section, and links to them and their categories arrive", async () => {
  const { blog } = await startRenamed();
  const post = (title, body) => markdown({ title, date: "2021-01-01", tags: ["Cake"] }, body);
  await importTo(
    blog,
    folderOf({ "posts/one.md": post("One", "[Two](two.md)"), "posts/two.md": post("Two", "Text") }),
  );

  expect(await blog.read("/blog/one/")).toContain('<a href="/blog/two/">Two</a>');
  expect(await blog.titlesAt("/categories/cake/")).toHaveLength(2);
  expect(await rowsOf(blog, "sections")).toHaveLength(1);
});
