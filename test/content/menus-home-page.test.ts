import { expect, test } from "vitest";
import { saveSettings } from "../../src/content/sites/settings.ts";
import { startBlog } from "../support/blog.ts";

async function startWithWelcome() {
  const blog = await startBlog({ posts: 1, settings: { search: false } });
  const page = await blog.addPage({ title: "Welcome", show_in_nav: true });
  const choose = (home_page_id) => saveSettings(blog.db, blog.site, { home_page_id });
  const menu = async () =>
    (await blog.html("/posts/post-1/"))("header nav a")
      .toArray()
      .map((link) => link.attribs.href);
  return { blog, page, choose, menu };
}

test("the automatic menu links to the posts while a live page is the home page", async () => {
  const { blog, page, choose, menu } = await startWithWelcome();
  await choose(page.id);
  expect(await menu()).toEqual(["/", "/posts/", "/categories/", "/archive/"]);
  await blog.submit(`/pages/${page.id}`, { status: "draft" });
  expect(await menu()).toEqual(["/categories/", "/archive/"]);
});

test("an edited menu gains that link once, and does not list the home page beside Home", async () => {
  const { blog, page, choose, menu } = await startWithWelcome();
  const items = [{ built_in: "home" }, { pages: true }, { page_id: page.id }, { built_in: "archive" }];
  await blog.postJson("/menus/main", { items });

  await choose(page.id);
  expect(await menu()).toEqual(["/", "/posts/", "/archive/"]);
  expect((await blog.get("/menus")).$(".menu-absence").text()).toContain("“Home” already leads to this page");

  await choose(null);
  await choose(page.id);
  expect(await menu()).toEqual(["/", "/posts/", "/archive/"]);
  await blog.postJson("/menus/main", { items });
  await choose((await blog.addPage({ title: "Other" })).id);
  expect(await menu()).toEqual(["/", "/welcome/", "/welcome/", "/archive/"]);
});
