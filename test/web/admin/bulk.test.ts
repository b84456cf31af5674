import { expect, test } from "vitest";
import { addGuest } from "../../../src/content/catalogue/authors.ts";
import { openForm, rows } from "../../content/entries/editing.ts";
import { addBlog, startBlog } from "../../support/blog.ts";
import { bylineId, colleague, textsOf } from "../roles/team.ts";

/** Sends the form of the page that asked. */
function answer(blog, { $ }, fields = {}) {
  const form = $("form.confirmation");
  const sent = Object.fromEntries(form.serializeArray().map(({ name, value }) => [name, value]));
  return blog.post(form.attr("action").slice(blog.base.length), { ...sent, ...fields });
}

test("a bulk action changes all the ticked posts or none, and returns to the same list", async () => {
  const blog = await startBlog({ posts: 3 });
  const foreign = await (await addBlog(blog.server, "other")).addPost({ title: "Theirs" });
  const { id: news } = await blog.addCategory({ name: "News" });
  const bulk = (action, post_ids) => blog.post("/posts/bulk?q=post", { action, post_ids });

  expect((await bulk("unpublish", [1, 3])).headers.location).toBe(`${blog.base}/posts?q=post`);
  expect(await blog.titlesAt("/")).toEqual(["Post 2"]);
  await bulk("publish", [1, 3]);
  await bulk(`file:${news}`, [1, 2, 3]);
  await bulk(`unfile:${news}`, [2]);
  expect(await blog.titlesAt("/categories/news/")).toEqual(["Post 3", "Post 1"]);

  expect((await bulk("delete", [1, foreign.id])).statusCode).toBe(404);
  expect((await bulk("purge", [1])).statusCode).toBe(409);
  const refused = await bulk("file:999", [1, 2]);
  expect([refused.statusCode, refused.$("[name=post_ids][checked]").length]).toEqual([422, 2]);
  expect(refused.$(".alert").text()).toContain("That category is not in this site");
  expect(refused.$(".tabs a").first().attr("href")).toBe(`${blog.base}/posts?q=post`);
  expect((await bulk("publish", [])).$(".alert").text()).toBe("Tick the posts first.");
  expect((await bulk("constructor", [1])).statusCode).toBe(422);
  expect(await blog.titlesAt("/")).toHaveLength(3);

  await bulk("delete", [1, 2]);
  await bulk("restore", [1]);
  await bulk("purge", [2]);
  expect([await blog.titlesAt("/"), await blog.entry(2)]).toEqual([["Post 3", "Post 1"], undefined]);
  const log = await blog.db.selectFrom("activities").select("what").orderBy("id", "desc").limit(3).execute();
  expect(log.map(({ what }) => what)).toEqual([
    "Deleted 1 post for good",
    "Restored 1 post",
    "Moved 2 posts to the trash",
  ]);
});

test("all that match are changed across pages after a confirmation, in one line and one publish", async () => {
  const blog = await startBlog({ posts: 33 });
  const { $ } = await blog.get("/posts?month=2020-01");
  expect($(".selection-matching").text()).toContain("Select all 31 that match");
  const requests = async () => (await rows(blog, "publish_states"))[0].requested;
  const [before, lines] = [await requests(), (await rows(blog, "activities")).length];

  const asked = await blog.post("/posts/bulk?month=2020-01", {
    action: "delete",
    all: $("[name=all]").val(),
  });
  expect([textsOf(asked, "h1"), await requests()]).toEqual([["Move 31 posts to the trash?"], before]);
  expect((await answer(blog, asked)).headers.location).toBe(`${blog.base}/posts?month=2020-01`);
  expect(await blog.titlesAt("/")).toEqual(["Post 33", "Post 32"]);
  expect(await requests()).toBe(before + 1);
  expect((await rows(blog, "activities")).slice(lines)).toMatchObject([
    { what: "Moved 31 posts to the trash" },
  ]);

  await answer(blog, await blog.post("/posts/bulk?filter=deleted", { action: "purge", all: 31 }));
  expect(await rows(blog, "entries")).toHaveLength(2);
});

test("a post that was never counted is not touched", async () => {
  const blog = await startBlog({ posts: 2 });
  const trashAll = (all) => blog.post("/posts/bulk", { action: "delete", all, post_ids: [1, 2] });
  const asked = await trashAll(2);
  await blog.addPost({ title: "Newcomer" });
  for (const refused of [await trashAll(2), await answer(blog, asked)]) {
    expect(refused.statusCode).toBe(409);
    expect(refused.$(".alert").text()).toContain("the list now has 3 posts and you selected 2");
    expect(refused.$(".post-list :checkbox:checked")).toHaveLength(0);
  }

  await blog.submit("/posts/1/delete");
  expect((await answer(blog, asked)).$(".alert").text()).toContain("other posts than you selected");
  expect(await blog.titlesAt("/")).toEqual(["Newcomer", "Post 2"]);
});

test("a category is asked for by name, until one is given that exists", async () => {
  const blog = await startBlog({ posts: 2 });
  await blog.addCategory({ name: "Café $& notes" });
  const asked = await blog.post("/posts/bulk", { action: "file", post_ids: 2 });
  expect(textsOf(asked, "h1")).toEqual(["Add 1 post to a category?"]);

  const refused = await answer(blog, asked, { to_name: "cafe" });
  expect([refused.statusCode, refused.$("[name=to_name]").val()]).toEqual([422, "cafe"]);
  expect(refused.$(".invalid-feedback").text()).toContain("Did you mean “Café $& notes”?");
  await answer(blog, refused, { to_name: "cafe $& NOTES" });
  expect((await rows(blog, "activities")).at(-1).what).toBe("Added 1 post to “Café $& notes”");
  expect(await rows(blog, "entry_categories")).toMatchObject([{ entry_id: 2 }]);
});

test("posts that move to a section or an author leave redirects, and do not look updated", async () => {
  const blog = await startBlog({ posts: 2 });
  const news = await blog.addCategory({ name: "News" });
  const notes = await blog.addSection({ title: "Notes", slug: "notes" });
  const ann = await addGuest(blog.db, blog.site, { name: "Ann" });
  const bo = await addGuest(blog.db, blog.site, { name: "Bo" });
  await (await openForm(blog, "/posts/2", "a")).autosave({ body: "Half typed" });
  const dates = async () => [(await blog.entry(1)).updated_at, (await blog.entry(2)).updated_at];
  const before = await dates();

  for (const action of [`file:${news.id}`, `author:${ann.id}`, `section:${notes.id}`, `author:${bo.id}`])
    await blog.submit("/posts/bulk", { action, post_ids: [1, 2] });
  for (const [from, to] of Object.entries({
    "/posts/post-1/": "/notes/post-1/",
    "/posts/post-2/": "/notes/post-2/",
    "/categories/news/": "/notes/categories/news/",
    "/authors/ann/": "/authors/bo/",
  })) {
    expect((await blog.visit(from)).headers.location, from).toBe(to);
  }
  expect(await blog.titlesAt("/authors/bo/")).toEqual(["Post 2", "Post 1"]);
  expect(await dates()).toEqual(before);
  expect((await openForm(blog, "/posts/2", "b")).body).toBe("Half typed");
});

test("an unpublished post keeps its old address, and its emptied category leads to the section", async () => {
  const blog = await startBlog();
  const news = await blog.addCategory({ name: "News" });
  const { id } = await blog.addPost({ title: "Old", category_ids: [news.id] });
  await blog.submit("/posts/bulk", { action: "unpublish", post_ids: id });
  await blog.submit(`/posts/${id}`, { slug: "new", category_ids: "" });
  await blog.submit("/posts/bulk", { action: "publish", post_ids: id });

  expect((await blog.visit("/posts/old/")).headers.location).toBe("/posts/new/");
  expect((await blog.visit("/categories/news/")).headers.location).toBe("/posts/");
});

test("a move onto an address that is taken changes no post", async () => {
  const blog = await startBlog({ posts: 2 });
  const notes = await blog.addSection({ title: "Notes", slug: "notes" });
  await blog.addPage({ title: "In the way", path: "/notes/post-2/" });
  const refused = await blog.post("/posts/bulk", { action: `section:${notes.id}`, post_ids: [1, 2] });

  expect(refused.$(".alert").text()).toContain("because of “Post 2”: It would be at /notes/post-2/");
  expect((await blog.entry(1)).section_id).not.toBe(notes.id);
});

test("an open editor notices a bulk action, and the history stays as it was", async () => {
  const blog = await startBlog({ posts: 2 });
  const news = await blog.addCategory({ name: "News" });
  await blog.submit("/posts/bulk", { action: `file:${news.id}`, post_ids: 2 });
  const tabs = [await openForm(blog, "/posts/1", "a"), await openForm(blog, "/posts/2", "b")];
  await blog.submit("/posts/bulk", { action: `file:${news.id}`, post_ids: [1, 2] });

  expect((await tabs[0].save({ body: "Stale", category_ids: "" })).statusCode).toBe(409);
  expect((await tabs[1].save({ body: "It was filed already" })).statusCode).toBe(303);
  const history = await blog.get("/posts/1/revisions");
  expect(textsOf(history, "a[href*='revisions?version'] small")).toEqual([
    expect.stringContaining("current"),
  ]);
});

test("an author’s “all” is their own posts, and only an editor hands posts over", async () => {
  const blog = await startBlog({ posts: 1 });
  const ann = await colleague(blog, "ann", "author");
  const { id } = await ann.addPost({ title: "Mine" });
  const handOver = { action: `author:${await bylineId(ann)}`, post_ids: 1 };
  expect((await ann.post("/posts/bulk", { action: "unpublish", post_ids: [id, 1] })).statusCode).toBe(403);
  expect((await ann.post("/posts/bulk", { ...handOver, post_ids: id })).statusCode).toBe(403);
  await answer(ann, await ann.post("/posts/bulk", { action: "unpublish", all: 1 }));
  expect(await blog.titlesAt("/")).toEqual(["Post 1"]);

  await blog.submit("/posts/bulk", handOver);
  expect(textsOf(await ann.get("/posts"), ".row-title")).toEqual(["Mine", "Post 1"]);
});
