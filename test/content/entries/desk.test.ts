import { expect, test } from "vitest";
import { namesIn } from "../../../src/content/entries/category-names.ts";
import { addTarget, deploy, startOperatorsBlog } from "../../deploy/story.ts";
import { startBlog, tempFolder } from "../../support/blog.ts";
import { openForm, otherTexts, refusalOf, rows } from "./editing.ts";

test.each([
  ["Portland, Maine", ["Portland, Maine"]],
  ["Tea,portland ，MAINE, Boats,", ["Tea", "Portland, Maine", "Boats"]],
  ["Portland, Maine, USA", ["Portland, Maine, USA"]],
  ["Portland, Oregon", ["Portland", "Oregon"]],
  [" , ", []],
])("the category box takes %j as %j", (typed, names) => {
  expect(namesIn(typed, ["Portland", "Portland, Maine", "Portland, Maine, USA"])).toEqual(names);
});

test("a name with a comma finds its category when a script sends it too", async () => {
  const blog = await startBlog();
  const { id } = await blog.addCategory({ name: "Portland, Maine" });
  const post = await blog.addPost({ new_categories: "Portland, Maine" });
  expect(await rows(blog, "entry_categories")).toEqual([{ entry_id: post.id, category_id: id }]);
});

test("a restored version sets autosaved changes aside, and blames no other tab", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ body: "One" });
  const path = `/posts/${post.id}`;
  await blog.submit(path, { body: "Two" });
  await (await openForm(blog, path, "tab")).autosave({ body: "Three" });
  await blog.submit(`${path}/revisions/1/restore`, { version: 2 });

  const { $ } = await blog.get(path);
  expect($("#body").val()).toBe("One");
  expect($(".notice").text()).toContain("were set aside when this post was last saved");
  expect($(".notice").text()).not.toContain("tab");
  expect(await otherTexts(blog, path)).toEqual(["Three"]);
});

test("the desk is set in the type that readers see", async () => {
  const blog = await startBlog();
  const font = async () => (await blog.get("/posts/new")).$(".entry-page").attr("data-font");
  expect(await font()).toBe("sans");
  await blog.db.updateTable("sites").set({ theme: "magazine" }).execute();
  expect(await font()).toBe("serif");
});

test("of many categories and authors the desk carries a few, and a whole name finds any other", async () => {
  const blog = await startBlog();
  const names = Array.from({ length: 40 }, (_, index) => `Name ${10 + index}`);
  for (const name of names) await blog.submit("/authors", { name });
  await blog.addPost({ new_categories: names.join() });
  const { id } = await blog.addPost({ new_categories: "name 49", byline_id_name: "name 48" });
  const path = `/posts/${id}`;

  const { $, body } = await blog.get(path);
  expect([$(".choices label").length, $(".choices :has([checked])").text()]).toEqual([12, "Name 49"]);
  expect([$("#byline_id").val(), body.includes("Name 47")]).toEqual(["Name 48", false]);

  const halfTyped = { byline_id: "", byline_id_name: "Nam" };
  expect(refusalOf(await blog.post(path, halfTyped))).toContain("No author is named “Nam”");
  await (await openForm(blog, path, "tab")).autosave({ ...halfTyped, body: "More" });
  expect((await blog.get(path)).$("#byline_id").val()).toBe("Name 48");
});

test("the site's language is chosen by name, and a code that a script set is kept", async () => {
  const blog = await startBlog({ settings: { language: "de-AT" } });
  expect((await blog.get("/settings")).$("select#language :selected").text()).toBe("German (Austria)");
});

test("the desk does not call a post live whose change has not reached the host", async () => {
  const blog = await startOperatorsBlog({ posts: 2 });
  await deploy(blog, await addTarget(blog, { kind: "folder", path: tempFolder() }));
  await blog.submit("/posts/2", { body: "Second thoughts" });
  await blog.live();
  const standing = async (id) => (await blog.get(`/posts/${id}`)).$(".entry-state").text();
  expect([await standing(1), await standing(2)]).toEqual(["Live", "Not sent to host"]);
});
