import { expect, test } from "vitest";
import { saveSettings } from "../../src/content/sites/settings.ts";
import { addBlog, startBlog } from "../support/blog.ts";
import { rowsOf } from "../web/roles/attempts.ts";

const SHOP = { label: "Shop", url: "https://example.org/" };
const LISTING = `{% for item in site.Menus.main %}{{ item.Title }} {{ item.URL }}
{% for child in item.Items %}- {{ child.Title }} {{ child.URL }}
{% endfor %}{% endfor %}`;

const textsOf = (found) =>
  found.toArray().map((_, index) => found.eq(index).text().replace(/\s+/g, " ").trim());
const menuOf = async (blog) => (await blog.read("/")).split("\n").filter(Boolean);
const rowsIn = ({ $ }) =>
  $(".menu-item")
    .toArray()
    .map((row) => (row.attribs["data-nested"] === "1" ? "- " : "") + $(row).find("[data-title]").text());
const reasons = async (blog) => textsOf((await blog.get("/menus")).$(".menu-absence"));

async function startWithListing(options) {
  const blog = await startBlog(options);
  await blog.useTheme({ "_default/home.html": LISTING });
  return blog;
}

async function save(blog, items, menu = "main") {
  expect((await blog.postJson(`/menus/${menu}`, { items })).json()).toEqual({ ok: true });
}

/** Presses a button of the page's form, as a browser without scripts would. */
function press(blog, { $ }, button, typed = {}) {
  const fields = {};
  for (const { name, value } of $(".menu-form").serializeArray())
    fields[name] = [...(fields[name] ?? []), value];
  const action = $(".menu-form").attr("action").slice(blog.base.length);
  return blog.post(action, { ...fields, do: button($).first().attr("value"), ...typed });
}
const named = (text) => ($) => $(`.menu-form button:contains(${text})`);
const inRow = (title, text) => ($) =>
  $(`.menu-item:has([data-title]:contains(${title})) button:contains(${text})`);

test("an unedited menu gives an owner's theme the header it had, and the editor opens with it", async () => {
  const blog = await startBlog({ settings: { language: "de" } });
  await blog.addPage({ title: "Q & A", slug: "q-and-a", show_in_nav: true });
  await blog.addSection({ title: "Logbuch" });
  await blog.useTheme({
    "_default/single.html": '{% render "partials/header.html", current: page.Address %}',
  });

  expect(await blog.read("/q-and-a/")).toBe(`<header class="masthead">
<a class="skip" href="#main-content">Zum Inhalt springen</a>
<a class="brand" href="/">My blog</a>
<nav aria-label="Hauptmenü">
<a href="/q-and-a/" aria-current="page">Q &amp; A</a>
<a href="/logbuch/">Logbuch</a>
<a href="/categories/">Kategorien</a>
<a href="/archive/">Archiv</a>
<a href="/search/">Suche</a>
</nav>
</header>
`);
  const editor = await blog.get("/menus");
  expect(rowsIn(editor)).toEqual(["Pages shown in navigation", "Logbuch", "Kategorien", "Archiv", "Suche"]);
  expect(editor.$(".menu-item .row-meta").first().text()).toBe("Q & A");
});

test("items follow what they lead to, under the site's path, and the automatic menu comes back", async () => {
  const blog = await startWithListing();
  await saveSettings(blog.db, blog.site, { url: `${blog.origin}/blog/` });
  const read = async () => (await blog.read("/blog/")).split("\n").filter(Boolean);
  const [about, notes] = [await blog.addPage({ title: "About" }), await blog.addSection({ title: "Notes" })];
  await blog.addPage({ title: "Now", show_in_nav: true });
  const [boats, ships] = [
    await blog.addCategory({ name: "Boats" }),
    await blog.addCategory({ name: "Ships" }),
  ];
  await blog.addPost({ category_ids: boats.id, section_id: notes.id });
  await save(blog, [
    { built_in: "home" },
    { page_id: about.id, items: [{ pages: true }, { label: "Ours", url: "/now/#our boats" }] },
    { label: "Topics", items: [{ category_id: boats.id }, { section_id: notes.id, label: "Log" }] },
    { label: "Shop", url: "www.example.org/?a&b" },
    { label: "Pasted", url: `${blog.origin}/blog/now/#top` },
    { label: "Beside", url: `${blog.origin}/shop/` },
    { label: "Write", url: "me@example.org" },
  ]);

  await blog.submit(`/pages/${about.id}`, { title: "Us", slug: "us" });
  await blog.submit(`/sections/${notes.id}`, { title: "Notes", slug: "log" });
  await blog.submit(`/categories/${boats.id}/merge`, { into: ships.id });

  expect(await read()).toEqual([
    "Home /blog/",
    "Us /blog/us/",
    "- Now /blog/now/",
    "- Ours /blog/now/#our%20boats",
    "Topics ",
    "- Ships /blog/log/categories/ships/",
    "- Log /blog/log/",
    "Shop https://www.example.org/?a&amp;b",
    "Pasted /blog/now/#top",
    `Beside ${blog.origin}/shop/`,
    "Write mailto:me@example.org",
  ]);
  await blog.postJson("/menus/main", { automatic: true });
  await blog.addSection({ title: "Later" });
  expect((await read()).map((line) => line.split(" ")[0]).join()).toBe(
    "Now,Notes,Later,Categories,Archive,Search",
  );
});

test("what has no published page drops out, its submenu takes its place, and the admin says why", async () => {
  const blog = await startWithListing({ settings: { search: false } });
  const draft = await blog.addPage({ title: "Secret", status: "draft" });
  const [trashed, purged] = [await blog.addPage({ title: "Old" }), await blog.addPage({ title: "Gone" })];
  const [empty, section] = [
    await blog.addCategory({ name: "Boats" }),
    await blog.addSection({ title: "Notes" }),
  ];
  await blog.addPost({ category_ids: empty.id, unlisted: true });
  await save(blog, [
    { page_id: draft.id },
    { page_id: trashed.id },
    { page_id: purged.id, items: [SHOP] },
    { label: "Topics", items: [{ category_id: empty.id }, { section_id: section.id }] },
    { built_in: "search" },
  ]);
  for (const path of [`${trashed.id}/delete`, `${purged.id}/delete`, `${purged.id}/purge`])
    await blog.submit(`/pages/${path}`);
  await blog.submit(`/sections/${section.id}/delete`);
  const { id, ...newer } = await blog.addPage({ title: "Newer" });
  await blog.db
    .insertInto("entries")
    .values({ ...newer, id: purged.id, slug: "reused", guid: "reused" })
    .execute();
  await blog.submit("/settings", { title: "Reloaded" });

  expect(await menuOf(blog)).toEqual(["Shop https://example.org/"]);
  expect(await reasons(blog)).toEqual([
    "Not shown: this page is a draft.",
    "Not shown: this page is in the trash.",
    "Not shown: this page was deleted.",
    "Not shown: there is nothing to show under this heading.",
    "Not shown: this category has no posts to list.",
    "Not shown: this section was deleted.",
    "Not shown: search is switched off in Settings.",
  ]);
  expect((await press(blog, await blog.get("/menus"), named("Save menu"))).statusCode).toBe(303);

  await blog.submit(`/pages/${trashed.id}/restore`);
  await blog.addPost({ category_ids: empty.id });
  expect(await menuOf(blog)).toEqual([
    "Old /old/",
    "Shop https://example.org/",
    "Topics ",
    "- Boats /categories/boats/",
  ]);
});

test("a bad menu is refused with its cause, and changes nothing", async () => {
  const blog = await startBlog();
  const other = await addBlog(blog.server, "other");
  const post = await blog.addPost();
  await save(blog, [SHOP]);
  await blog.live();
  const before = await rowsOf(blog.db, blog);
  const schemes = [
    "javascript:alert(1)",
    " JaVa\tScript:x",
    "data:text/html,x",
    "//example.org",
    "/\\example.org",
    "/\t/example.org",
  ];

  for (const [items, cause] of [
    ...schemes.map((url) => [
      [SHOP, { label: "Bad", url }],
      "Item 2, “Bad”: The address must start with https://",
    ]),
    [[{ url: SHOP.url }], "A link needs a label"],
    [[{ ...SHOP, label: "x".repeat(101) }], "The label is too long: 100 characters at most."],
    [[{ label: "Nowhere" }], "exactly one of url, page_id"],
    [[{ ...SHOP, pages: true }], "exactly one of url, page_id"],
    [[{ page_id: post.id }], "This site has no such page."],
    [[{ page_id: (await other.addPage({ title: "Theirs" })).id }], "This site has no such page."],
    [[{ section_id: (await other.addSection({ title: "Theirs" })).id }], "This site has no such section."],
    [[{ category_id: (await other.addCategory({ name: "Theirs" })).id }], "This site has no such category."],
    [[{ ...SHOP, items: [{ ...SHOP, items: [SHOP] }] }], "Item 2: A menu is one level deep"],
    [[{ pages: true, items: [SHOP] }], "The list of pages cannot have a submenu."],
    [[{ ...SHOP, items: Array(100).fill(SHOP) }], "A menu has 100 items at most"],
    [[null], "Item 1: It must have exactly one"],
    ["none", "Send the menu as JSON"],
  ]) {
    const response = await blog.postJson("/menus/main", { items });
    expect([response.statusCode, response.json().error], JSON.stringify(items)).toEqual([
      422,
      expect.stringContaining(cause),
    ]);
  }
  expect((await blog.post("/menus/main", { items: "[]" })).statusCode).toBe(422);
  expect(await rowsOf(blog.db, blog)).toEqual(before);
});

test("without scripts, a menu is arranged by buttons, and nothing is public until it is saved", async () => {
  const blog = await startWithListing();
  await blog.addPage({ title: "About", show_in_nav: true });
  for (let number = 1; number <= 22; number++) await blog.addCategory({ name: `Boats ${number}` });
  let page = await blog.get("/menus");
  expect(page.$(".menu-choices").text()).not.toContain("Boats 9");

  for (const [button, typed] of [
    [named("List them one by one")],
    [inRow("Categories", "Remove")],
    [inRow("Search", "Move up")],
    [inRow("Archive", "Into submenu")],
    [inRow("Search", "Move up")],
    [named("Find"), { do: "find", q: "9 boats" }],
    [named("Boats 9")],
  ])
    page = await press(blog, page, button, typed);
  expect(rowsIn(page)).toEqual(["Search", "- Archive", "About", "Boats 9"]);

  page = await press(blog, page, named("Save menu"), { new_label: "<b>", new_url: "javascript:x" });
  expect([page.statusCode, page.$("#new_url.is-invalid").val(), rowsIn(page).length]).toEqual([
    422,
    "javascript:x",
    4,
  ]);
  expect((await menuOf(blog))[0]).toBe("About /about/");

  await press(blog, page, named("Save menu"), { new_url: "mailto:a@example.org" });
  expect(await menuOf(blog)).toEqual([
    "Search /search/",
    "- Archive /archive/",
    "About /about/",
    "&lt;b&gt; mailto:a@example.org",
  ]);
});

test("a stale tab is told of the other change, and keeps its own", async () => {
  const blog = await startWithListing();
  const mine = await press(blog, await blog.get("/menus"), inRow("Categories", "Remove"));
  await save(blog, [SHOP]);

  const refused = await press(blog, mine, named("Save menu"));

  expect([refused.statusCode, rowsIn(refused)]).toEqual([409, rowsIn(mine)]);
  expect(refused.$("[role=alert]").text()).toContain("It now has: Shop.");
  expect(await menuOf(blog)).toEqual(["Shop https://example.org/"]);
  await press(blog, refused, named("Save menu"));
  expect(await menuOf(blog)).toEqual(["Archive /archive/", "Search /search/"]);
});

test("the pages and their editor say where a page really is", async () => {
  const blog = await startBlog();
  const on = await blog.addPage({ title: "On", show_in_nav: true });
  const off = await blog.addPage({ title: "Off" });
  expect((await blog.get(`/pages/${on.id}`)).body).not.toContain("Edit menus");

  await save(blog, [{ page_id: off.id }]);

  expect((await blog.get("/pages")).body.match(/(Not in|In) the navigation/g)).toEqual([
    "Not in the navigation",
    "In the navigation",
  ]);
  expect((await blog.get(`/pages/${on.id}`)).body).toContain("Your menus do not follow this switch.");
  expect((await blog.get(`/pages/${off.id}`)).body).toContain(
    "added to the main menu, and stays there with this off.",
  );
});

test("a new post leaves old pages alone, and the link check leads to the menu", async () => {
  const blog = await startBlog({ posts: 30 });
  const category = await blog.addCategory({ name: "Boats" });
  await blog.addPost({ category_ids: category.id });
  await save(blog, [{ category_id: category.id }, { section_id: (await blog.addPost()).section_id }]);
  await save(blog, [{ label: "Lost", url: "/lost/" }], "footer");
  await blog.live();

  await blog.addPost({ category_ids: category.id });

  await blog.live();
  const last = await blog.db
    .selectFrom("publishes")
    .select("written")
    .orderBy("id", "desc")
    .executeTakeFirst();
  expect(last.written).toBeLessThan(30);
  await expect
    .poll(async () => textsOf((await blog.get("/links")).$(".row-title")))
    .toEqual(["The footer menu"]);
});

test("the choices that a menu already holds are marked", async () => {
  const blog = await startBlog();
  const about = await blog.addPage({ title: "About" });
  await blog.addPage({ title: "Now" });
  await save(blog, [{ page_id: about.id }, { built_in: "archive" }]);
  expect(textsOf((await blog.get("/menus")).$(".menu-choices [data-present] bdi"))).toEqual([
    "About",
    "Archive",
  ]);
});
