import { expect, test } from "vitest";
import { mergeCategories } from "../../src/content/catalogue/category-merge.ts";
import { editSite } from "../../src/content/sites/edit.ts";
import { importTo, markdown, rowsOf } from "../import/importing.ts";
import { folderOf } from "../import/sources.ts";
import { startBlog } from "../support/blog.ts";

test("a later import files its posts under the names that the old ones were merged into", async () => {
  const blog = await startBlog();
  const post = (title, author, tags) => ({
    [`posts/${title}.md`]: markdown({ title, author, tags, date: "2020-01-01" }),
  });
  const first = { ...post("a", "Niko", "[Travel]"), ...post("b", "Nicholas", "[Trips]") };
  await importTo(blog, folderOf(first));
  const idOf = async (table, wanted) => (await rowsOf(blog, table)).find(({ name }) => name === wanted).id;
  await blog.submit(`/authors/${await idOf("bylines", "Nicholas")}/merge`, {
    into: await idOf("bylines", "Niko"),
  });
  await blog.submit(`/categories/${await idOf("categories", "Trips")}/merge`, {
    into: await idOf("categories", "Travel"),
  });

  await importTo(blog, folderOf({ ...first, ...post("c", "Nicholas", "[Trips]") }));
  expect(await blog.titlesAt("/authors/niko/")).toHaveLength(3);
  expect(await blog.titlesAt("/categories/travel/")).toHaveLength(3);
});

test("many categories merged into a long one do not each redirect all of its pages", async () => {
  const blog = await startBlog({ posts: 30, settings: { posts_per_page: 1 } });
  await blog.live();
  const tags = Array.from({ length: 101 }, (_, at) => ({
    site_id: blog.site.id,
    name: `${at}`,
    slug: `t${at}`,
    description: "",
  }));
  const [into, ...others] = await blog.db.insertInto("categories").values(tags).returning("id").execute();
  const posts = await rowsOf(blog, "entries");
  const links = [...posts.map(({ id }) => [id, into.id]), ...others.map(({ id }) => [posts[0].id, id])];
  await editSite(blog.db, blog.site, "Filed the posts", (tx) =>
    tx
      .insertInto("entry_categories")
      .values(links.map(([entry_id, category_id]) => ({ entry_id, category_id })))
      .execute(),
  );

  await mergeCategories(
    blog.db,
    blog.site,
    others.map(({ id }) => id),
    into.id,
  );
  expect((await blog.visit("/categories/t100/page/21/")).headers.location).toBe("/categories/t0/page/21/");
  expect((await blog.visit("/categories/t100/page/22/")).statusCode).toBe(404);
});

test("a post that moves into an arranged section leads it", async () => {
  const blog = await startBlog({ posts: 3 });
  const [main] = await rowsOf(blog, "sections");
  const [oldest] = await rowsOf(blog, "entries");
  const work = await blog.addSection({ title: "Work" });
  await blog.addPost({ title: "First here", section_id: work.id });
  for (const { id } of [main, work]) await blog.submit(`/sections/${id}`, { post_order: "manual" });

  await blog.submit(`/posts/${oldest.id}`, { section_id: work.id });
  expect(await blog.titlesAt("/work/")).toEqual(["Post 1", "First here"]);
});
