import { expect, test } from "vitest";
import { rewriteEntries } from "../../../src/content/entries/rewrite.ts";
import { actorFor } from "../../../src/content/sites/roles.ts";
import { startBlog } from "../../support/blog.ts";

function mend(blog, ids, replacement = "the") {
  const site = { ...blog.site, actor: actorFor(blog.user) };
  return rewriteEntries(blog.db, site, ids, (text) => text.replaceAll("teh", replacement));
}

const editorText = async (blog, id) =>
  (await blog.get(`/posts/${id}`)).$("textarea[name=body]").text().trim();

test("readers get the new text, under the same dates and address", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "On teh road", summary: "teh gist", body: "All teh way." });
  const other = await blog.addPost({ title: "Other" });
  await blog.live();

  expect(await mend(blog, [post.id, other.id])).toEqual([post.id]);

  expect(await blog.read("/posts/on-teh-road/")).toContain("All the way.");
  const { updated_at, published_at, listed_at } = post;
  expect(await blog.entry(post.id)).toMatchObject({
    summary: "the gist",
    updated_at,
    published_at,
    listed_at,
  });
  expect((await blog.entry(other.id)).version).toBe(other.version);
});

test("the history has the text before and after, also if it had been cleared", async () => {
  const blog = await startBlog();
  const { id } = await blog.addPost({ title: "Road", body: "All teh way." });
  await blog.submit("/history/clear");

  await mend(blog, [id]);

  const { $ } = await blog.get(`/posts/${id}/revisions`);
  expect($("del").text()).toMatch(/teh$/);
  expect($("ins").text()).toMatch(/the$/);
  expect($("main").text()).toContain("blog@example.org");
});

test("autosaved changes follow without being published, and the tab that typed them is told", async () => {
  const blog = await startBlog();
  const { id } = await blog.addPost({ title: "Road", body: "Saved." });
  const tab = { tab: "one", version: 1, body: "Half teh way" };
  await blog.post(`/posts/${id}/autosave`, { ...tab, sequence: 1 });

  await mend(blog, [id]);

  expect(await blog.read("/posts/road/")).toContain("Saved.");
  expect((await blog.post(`/posts/${id}/autosave`, { ...tab, sequence: 2 })).json().isOvertaken).toBe(true);
  expect((await blog.post(`/posts/${id}`, { ...tab, sequence: 3 })).statusCode).toBe(409);
  expect(await editorText(blog, id)).toBe("Half the way");
});

test("so is the tab of a draft that was never saved, and its writer can still choose their own text", async () => {
  const blog = await startBlog();
  const tab = { tab: "one", guid: "g", version: 0, slug: "", title: "On teh road", body: "Half teh way" };
  const { url } = (await blog.post("/posts/autosave", { ...tab, sequence: 1 })).json();
  const id = Number(url.split("/").at(-1));

  await mend(blog, [id]);

  expect((await blog.post(`/posts/${id}/autosave`, { ...tab, sequence: 2 })).json().isOvertaken).toBe(true);
  expect(await editorText(blog, id)).toBe("Half the way");
  expect((await blog.entry(id)).byline_id).not.toBeNull();

  const mine = { ...tab, title: "Off the road", status: "published" };
  const conflict = await blog.post(`/posts/${id}`, { ...mine, sequence: 3 });
  expect(conflict.statusCode).toBe(409);
  await blog.submit(`/posts/${id}`, { ...mine, sequence: 4, version: conflict.$("[name=version]").val() });
  expect(await blog.read("/posts/off-the-road/")).toContain("Half teh way");
});

test("one entry that would pass a limit keeps all as they were", async () => {
  const blog = await startBlog();
  const first = await blog.addPost({ title: "First", body: "teh" });
  const second = await blog.addPost({ title: "Second teh" });

  await expect(mend(blog, [first.id, second.id], "x".repeat(500))).rejects.toThrow(
    "because of “Second teh”: its title would pass 500 characters",
  );
  expect((await blog.entry(first.id)).body).toBe("teh");
});
