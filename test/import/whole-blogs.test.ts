import { expect, test } from "vitest";
import { siteById } from "../../src/content/sites/site.ts";
import { startBlog } from "../support/blog.ts";
import { importTo, picture } from "./importing.ts";
import { fileOf, folderOf, wxr } from "./sources.ts";

const KEEP = { keepAddresses: true };

async function expectRedirects(blog, expected) {
  const found = {};
  for (const address of Object.keys(expected)) found[address] = (await blog.visit(address)).headers.location;
  expect(found).toEqual(expected);
}

async function menuOf(blog) {
  const $ = await blog.html("/");
  return $("header nav a")
    .toArray()
    .map((link) => $(link).attr("href"));
}

test("a WordPress blog keeps its clock, its home page, its menu and its other addresses", async () => {
  const link = (path) => `<link>https://old.example${path}</link>`;
  const inMenu = (id) => ({
    post_type: "nav_menu_item",
    title: "",
    extra: Object.entries({ type: "post_type", object_id: id })
      .map(
        ([key, value]) =>
          `<wp:meta_key>_menu_item_${key}</wp:meta_key><wp:meta_value>${value}</wp:meta_value>`,
      )
      .map((field) => `<wp:postmeta>${field}</wp:postmeta>`)
      .join(""),
  });
  const xml = wxr(
    {
      ...{
        title: "Late",
        post_name: "late",
        post_date: "2013-01-05 23:30:00",
        post_date_gmt: "2013-01-06 05:30:00",
      },
      extra: `${link("/2013/01/05/late/")}<dc:creator>ann</dc:creator><category nicename="a">A</category>`,
    },
    { post_type: "page", title: "Welcome", body: "Come in", extra: link("/") },
    { post_type: "page", title: "Blog", extra: link("/blog/") },
    { post_type: "recipe", title: "Soup", body: "Boil", extra: link("/recipes/soup/") },
    inMenu(3),
  ).replace("<item>", "<language>de-DE</language><item>");
  const blog = await startBlog();
  await importTo(blog, fileOf(xml), KEEP);

  expect(await siteById(blog.db, blog.site.id)).toMatchObject({ language: "de-DE" });
  expect(await blog.read("/2013/01/05/late/")).toContain("5. Januar 2013");
  expect(await blog.read("/")).toContain("Come in");
  expect(await blog.titlesAt("/recipes/")).toEqual(["Soup"]);
  expect(await menuOf(blog)).toEqual(["/posts/"]);
  await expectRedirects(blog, {
    "/blog/": "/posts/",
    "/2013/01/": "/archive/2013/",
    "/author/ann/": "/authors/ann/",
    "/category/a/page/2/": "/categories/a/",
    "/category/a/feed/": "/categories/a/index.xml",
    "/comments/feed/": "/index.xml",
    "/2013/01/05/late/2/": "/2013/01/05/late/",
    "/?feed=rss2": "/index.xml",
  });
});

test("a Ghost blog keeps the addresses of its routes.yaml", async () => {
  const data = {
    posts: [{ id: 1, title: "Quay", slug: "quay", status: "published", html: "Hi", author_id: 1 }],
    users: [{ id: 1, name: "Ann", slug: "ann", bio: "Sails", profile_image: "/content/images/ann.png" }],
    settings: [{ key: "navigation", value: '[{"label":"Ann","url":"/author/ann/"}]' }],
  };
  const folder = folderOf({
    "ghost.json": JSON.stringify({ meta: { exported_on: 1 }, data }),
    "routes.yaml": "collections:\n  /blog/:\n    permalink: /blog/{slug}/",
    "content/images/ann.png": await picture(),
  });
  const blog = await startBlog();
  await importTo(blog, folder, KEEP);

  expect(await blog.read("/blog/quay/")).toContain("Quay");
  expect(await menuOf(blog)).toEqual(["/authors/ann/"]);
  expect(await blog.read("/authors/ann/")).toContain("Sails");
  await expectRedirects(blog, { "/blog/": "/posts/", "/blog/rss/": "/posts/index.xml" });
});
