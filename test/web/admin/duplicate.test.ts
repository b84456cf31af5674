import { expect, test } from "vitest";
import { rows } from "../../content/entries/editing.ts";
import { startBlog } from "../../support/blog.ts";

test("a duplicate is a draft with the post’s fields and categories, and an address of its own", async () => {
  const blog = await startBlog();
  const news = await blog.addCategory({ name: "News" });
  const notes = await blog.addSection({ title: "Notes", slug: "notes" });
  const shared = { body: "Words", summary: "Short", section_id: notes.id, meta_title: "Found", show_toc: 1 };
  const post = await blog.addPost({ title: "Week", path: "/week.html", category_ids: [news.id], ...shared });
  const action = (await blog.get("/posts")).$("form.duplicate").attr("action").slice(blog.base.length);

  for (const [id, slug] of [
    [2, "week-copy"],
    [3, "week-copy-2"],
  ]) {
    expect((await blog.submit(action)).headers.location).toBe(`${blog.base}/posts/${id}`);
    const own = { title: "Week (copy)", slug, path: "", status: "draft", published_at: null };
    expect(await blog.entry(id)).toMatchObject({ ...shared, ...own, byline_id: post.byline_id });
  }
  expect(await rows(blog, "entry_categories")).toHaveLength(3);
  expect([await blog.filesWith("(copy)"), await blog.entry(post.id)]).toEqual([[], post]);
});

test("a draft page is copied with its autosaved text, and the longest title is cut to fit", async () => {
  const blog = await startBlog();
  const page = await blog.addPage({ title: "😀".repeat(200), status: "draft" });
  await blog.post(`/pages/${page.id}/autosave`, { body: "Typed", tab: "a" });
  await blog.submit(`/pages/${page.id}/duplicate`);

  expect(await blog.entry(2)).toMatchObject({
    kind: "page",
    body: "Typed",
    title: `${"😀".repeat(193)} (copy)`,
  });
  expect((await blog.post(`/posts/${page.id}/duplicate`)).statusCode).toBe(404);
});
