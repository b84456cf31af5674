import { expect, test } from "vitest";
import { addBlog, startBlog } from "../../support/blog.ts";
import { refusalOf, rows } from "./editing.ts";

const heading = async (blog, path = "/") => (await blog.html(path))("main h1").text().trim();

test("a page is the home page while the setting names it, and then gets its address back", async () => {
  const blog = await startBlog({ posts: 1 });
  const { id } = await blog.addPage({ title: "Welcome" });
  await blog.submit("/settings", { home_page_id: id });
  await blog.submit("/settings", { title: "Renamed" });
  expect(await heading(blog)).toBe("Welcome");
  expect((await blog.visit("/welcome/")).headers.location).toBe("/");
  expect((await blog.get("/settings")).$("#home_page_id :selected").text()).toBe("Welcome");
  expect((await blog.get("/pages")).$(".rows").text()).toContain("Home page");
  expect(refusalOf(await blog.post("/posts", { path: "/welcome/" }))).toContain("the page “Welcome”");

  await blog.submit("/settings", { home_page_id: "" });
  expect([await heading(blog, "/welcome/"), await blog.titlesAt("/")]).toEqual(["Welcome", ["Post 1"]]);
  expect(await rows(blog, "redirects")).toEqual([]);
});

test("only a page of this site, outside the trash, can be chosen", async () => {
  const blog = await startBlog();
  const foreign = await (await addBlog(blog.server, "other")).addPage({ title: "Theirs" });
  const [post, page] = [await blog.addPost(), await blog.addPage({ title: "Old" })];
  await blog.submit(`/pages/${page.id}/delete`);
  const choose = async (home_page_id) => refusalOf(await blog.post("/settings", { home_page_id }));

  for (const { id } of [foreign, post]) expect(await choose(id)).toContain("must be a page of this site");
  expect(await choose(page.id)).toContain("in the trash");
  expect(await choose("about")).toContain("whole number");
});

test("the posts stand in while the home page is in the trash, and stay once it is purged", async () => {
  const blog = await startBlog({ posts: 1 });
  const { id } = await blog.addPage({ title: "Welcome", home: "take" });
  await blog.submit(`/pages/${id}/delete`);
  await blog.submit("/settings", { home_page_id: (await blog.get("/settings")).$("#home_page_id").val() });
  expect(await blog.titlesAt("/")).toEqual(["Post 1"]);
  await blog.submit(`/pages/${id}/restore`);
  expect(await heading(blog)).toBe("Welcome");

  for (const action of ["delete", "purge"]) await blog.submit(`/pages/${id}/${action}`);
  expect([await blog.titlesAt("/"), await rows(blog, "redirects")]).toEqual([["Post 1"], []]);
});

test("neither a draft nor a tab that is out of date takes the home page away", async () => {
  const blog = await startBlog();
  const first = await blog.addPage({ title: "First", home: "take" });
  const second = await blog.addPage({ title: "Second", status: "draft" });
  const refused = await blog.post(`/pages/${second.id}`, { home: "take" });
  expect([refusalOf(refused), refused.$("#home[checked]").length]).toEqual([
    expect.stringContaining("only a live page can take its place"),
    1,
  ]);

  await blog.submit(`/pages/${second.id}`, { home: "take", status: "published" });
  for (const home of [["leave", "keep"], "leave"]) await blog.submit(`/pages/${first.id}`, { home });
  expect([await heading(blog), await heading(blog, "/first/")]).toEqual(["Second", "First"]);
  await blog.submit(`/pages/${second.id}`, { home: "leave" });
  expect(await heading(blog, "/second/")).toBe("Second");
});

test("a page with the slug index.html and the home page are never two", async () => {
  const blog = await startBlog();
  const old = await blog.addPage({ title: "Old front", slug: "index.html" });
  const { id } = await blog.addPage({ title: "Welcome" });
  expect(refusalOf(await blog.post("/settings", { home_page_id: id }))).toContain("the page “Old front”");

  await blog.submit(`/pages/${old.id}`, { home: "take", slug: "front" });
  expect(await heading(blog)).toBe("Old front");
  expect(refusalOf(await blog.post(`/pages/${id}`, { slug: "index.html" }))).toContain("is the home page");
});
