import { expect, test } from "vitest";
import { renameUser } from "../../src/content/catalogue/bylines.ts";
import { editSite } from "../../src/content/sites/edit.ts";
import { rowsOf } from "../import/importing.ts";
import { startBlog } from "../support/blog.ts";
import { bylineId, colleague, textsOf } from "../web/roles/team.ts";

const listed = async (blog, path) => textsOf(await blog.get(path), "tbody .row-title");
const leadsTo = async (blog, path) => (await blog.visit(path)).headers.location;
const question = (page) => textsOf(page, "main h1, main .confirmation p").join(" ");

/** Sends the page's form as it stands, but for what is typed. */
function press(blog, { $ }, typed = {}) {
  const form = $("main form[method=post]");
  const fields = {};
  for (const { name, value } of form.serializeArray()) fields[name] = [fields[name] ?? [], value].flat();
  return blog.post(form.attr("action").replace(blog.base, ""), { ...fields, ...typed });
}

async function addGuest(blog, fields) {
  await blog.submit("/authors", fields);
  return (await rowsOf(blog, "bylines")).at(-1);
}

async function startWithTags(count) {
  const blog = await startBlog();
  const rows = Array.from({ length: count }, (_, at) => String(at).padStart(3, "0"));
  const tags = rows.map((at) => ({
    site_id: blog.site.id,
    name: `Tag ${at}`,
    slug: `t${at}`,
    description: "",
  }));
  await editSite(blog.db, blog.site, "Added tags", (tx) =>
    tx.insertInto("categories").values(tags).execute(),
  );
  return { blog, tags: (await rowsOf(blog, "categories")).map(({ id }) => id) };
}

test("categories are searched, sorted by use and paged, and a draft's are not unused", async () => {
  const { blog, tags } = await startWithTags(53);
  await blog.addPost({ title: "A", category_ids: [tags[51], tags[7]] });
  const post = await blog.addPost({ title: "B", category_ids: tags[51] });
  await blog.addPost({ title: "C", category_ids: tags[0], status: "draft" });
  await blog.post(`/posts/${post.id}/autosave`, { tab: "a", category_ids: tags[1] });

  expect(await listed(blog, "/categories?page=2")).toEqual(["Tag 050", "Tag 051", "Tag 052"]);
  expect((await listed(blog, "/categories?sort=use")).slice(0, 3)).toEqual(["Tag 051", "Tag 007", "Tag 000"]);
  expect(await listed(blog, "/categories?q=52+TAG")).toEqual(["Tag 052"]);
  expect(await listed(blog, "/categories?q=%25")).toEqual([]);
  const unused = await listed(blog, "/categories?filter=unused");
  expect([unused.length, unused[0]]).toEqual([49, "Tag 002"]);
});

test("all the categories that match are deleted at once, after a count of them and their posts", async () => {
  const { blog, tags } = await startWithTags(60);
  const kept = await blog.addCategory({ name: "Kept" });
  await blog.addPost({ title: "A", category_ids: [tags[0], tags[59], kept.id] });
  const lines = (await rowsOf(blog, "activities")).length;

  const asked = await blog.post("/categories/bulk?q=tag", { action: "delete", all: 60 });
  expect(question(asked)).toMatch(/^Delete 60 categories\? 1 post is kept.*“Tag 009” and 50 others/);
  expect(await rowsOf(blog, "categories")).toHaveLength(61);
  const late = await blog.addCategory({ name: "Tag late" });
  expect((await press(blog, asked)).statusCode).toBe(409);
  await blog.submit(`/categories/${late.id}/delete`);
  expect((await press(blog, asked)).headers.location).toBe(`${blog.base}/categories?q=tag`);

  expect(await listed(blog, "/categories")).toEqual(["Kept"]);
  expect(await leadsTo(blog, "/categories/t059/")).toBe("/posts/");
  expect((await rowsOf(blog, "activities")).slice(lines + 2)).toMatchObject([
    { what: "Deleted 60 categories" },
  ]);
});

test("several categories merge into the most used, and links, menus and autosaved choices follow", async () => {
  const { blog, tags } = await startWithTags(3);
  const post = await blog.addPost({ title: "All", category_ids: tags, published_at: "2020-01-01" });
  await blog.addPost({ title: "Two", category_ids: [tags[0], tags[2]], published_at: "2020-01-02" });
  await blog.addPost({ title: "One", category_ids: tags[2] });
  await blog.postJson("/menus/main", { items: [{ category_id: tags[1] }] });
  await blog.post(`/posts/${post.id}/autosave`, { tab: "a", category_ids: [tags[0], tags[1]] });

  const asked = await press(blog, await blog.post("/categories/bulk", { action: "merge", ids: tags }));
  expect(question(asked)).toMatch(/^Merge 2 categories into “Tag 002”\? 2 posts move/);
  await press(blog, asked);

  expect(await listed(blog, "/categories")).toEqual(["Tag 002"]);
  expect(await blog.titlesAt("/categories/t002/")).toEqual(["One", "Two", "All"]);
  expect(await leadsTo(blog, "/categories/t000/")).toBe("/categories/t002/");
  expect(await leadsTo(blog, "/categories/t001/")).toBe("/categories/t002/");
  expect(await rowsOf(blog, "menu_items")).toMatchObject([{ category_id: tags[2] }]);
  const [copy] = await rowsOf(blog, "working_copies");
  expect(JSON.parse(copy.fields).category_ids).toEqual([String(tags[2])]);
});

test("without JavaScript, the category that stays is typed, and a slip is answered with near names", async () => {
  const { blog, tags } = await startWithTags(1);
  await blog.addCategory({ name: "Travel", is_series: "true" });
  await blog.addPost({ title: "Trip", category_ids: tags[0] });

  const slip = await press(blog, await blog.get(`/categories/${tags[0]}/merge`), { into_name: "trav" });
  expect([slip.statusCode, slip.$("[name=into_name]").val()]).toEqual([422, "trav"]);
  expect(slip.$("[role=alert]").text()).toContain("Did you mean “Travel”?");
  expect((await press(blog, slip, { into_name: "Tag 000" })).statusCode).toBe(422);
  await press(blog, await press(blog, slip, { into_name: "travel" }));

  expect(await rowsOf(blog, "categories")).toMatchObject([{ name: "Travel", is_series: 1 }]);
  expect(await blog.titlesAt("/categories/travel/")).toEqual(["Trip"]);
});

test("one person under two names becomes one author, whose old addresses all arrive", async () => {
  const blog = await startBlog();
  const long = await addGuest(blog, { name: "Nicholas Mat", links: "example.org/n" });
  const short = await addGuest(blog, {
    name: "Niko",
    biography: "Writes compilers.",
    links: "n@example.org",
  });
  const secret = await addGuest(blog, { name: "Pen Name" });
  await blog.addPost({ title: "Old", byline_id: long.id, published_at: "2020-01-01" });
  await blog.addPost({ title: "New", byline_id: short.id });
  const draft = await blog.addPost({ title: "Draft", byline_id: secret.id, status: "draft" });
  await blog.post(`/posts/${draft.id}/autosave`, { tab: "a", byline_id: short.id });
  await blog.submit(`/authors/${short.id}`, { slug: "nm" });
  expect(await leadsTo(blog, "/authors/niko/")).toBe("/authors/nm/");

  for (const [into, status] of [
    [short.id, 422],
    ["", 422],
    [999, 404],
  ])
    expect((await blog.post(`/authors/${short.id}/merge`, { into })).statusCode).toBe(status);
  for (const { id } of [short, secret]) await blog.submit(`/authors/${id}/merge`, { into: long.id });

  expect(await blog.titlesAt("/authors/nicholas-mat/")).toEqual(["New", "Old"]);
  expect(await leadsTo(blog, "/authors/niko/")).toBe("/authors/nicholas-mat/");
  expect(await leadsTo(blog, "/authors/nm/index.xml")).toBe("/authors/nicholas-mat/index.xml");
  expect(await blog.filesWith("pen-name")).toEqual([]);
  expect((await rowsOf(blog, "bylines")).slice(1)).toMatchObject([
    { biography: "Writes compilers.", links: "https://example.org/n" },
  ]);
  expect(JSON.parse((await rowsOf(blog, "working_copies"))[0].fields).byline_id).toBe(String(long.id));
});

test("a guest who is merged into a member hands over their posts, and the address that both wanted", async () => {
  const blog = await startBlog();
  const guest = await addGuest(blog, { name: "Ann" });
  const post = await blog.addPost({ title: "Imported", byline_id: guest.id, published_at: "2020-01-01" });
  const ann = await colleague(blog, "ann", "author");
  await renameUser(blog.db, ann.user, { name: "Ann" });
  await ann.addPost({ title: "Hers" });
  const member = await bylineId(ann);
  expect((await ann.get(`/posts/${post.id}`)).statusCode).toBe(403);

  const wrongWay = await blog.post(`/authors/${member}/merge`, { into: guest.id });
  expect(wrongWay.$("[role=alert]").text()).toContain("is a member of the site, and so must stay");
  const asked = await press(
    blog,
    await blog.post("/authors/bulk", { action: "merge", ids: [guest.id, member] }),
  );
  expect(question(asked)).toContain("The posts become this member’s own");
  await press(blog, asked);

  expect((await ann.get(`/posts/${post.id}`)).statusCode).toBe(200);
  expect((await blog.entry(post.id)).updated_at).toBe(post.updated_at);
  await renameUser(blog.db, ann.user, { name: "Ann Lee" });
  expect(await blog.titlesAt("/authors/ann/")).toEqual(["Hers", "Imported"]);
  expect(await leadsTo(blog, "/authors/ann-2/")).toBe("/authors/ann/");
  expect(await rowsOf(blog, "redirects")).toHaveLength(1);
});

test("an owner with no name takes that of the imported author who is merged into them", async () => {
  const blog = await startBlog();
  const guest = await addGuest(blog, { name: "Old Me" });
  await blog.addPost({ title: "Imported", byline_id: guest.id });

  await blog.submit(`/authors/${guest.id}/merge`, { into: await bylineId(blog) });
  expect(await listed(blog, "/authors")).toEqual(["Old Me"]);
  expect(await blog.titlesAt("/authors/old-me/")).toEqual(["Imported"]);
});

test("no author is deleted if one of those selected is a member", async () => {
  const blog = await startBlog();
  const ids = [(await addGuest(blog, { name: "Al" })).id, (await addGuest(blog, { name: "Bo" })).id];
  await blog.addPost({ title: "His", byline_id: ids[1] });
  expect(await listed(blog, "/authors?sort=use")).toEqual(["Bo", "Al", "blog@example.org"]);
  expect(await listed(blog, "/authors?filter=unused")).toEqual(["Al"]);

  const refused = await blog.post("/authors/bulk", { action: "delete", ids: [...ids, await bylineId(blog)] });
  expect(refused.$("[role=alert]").text()).toContain("The author without a name is a member");
  expect(refused.$("[name=ids][checked]")).toHaveLength(3);
  const asked = await blog.post("/authors/bulk", { action: "delete", ids });
  expect(question(asked)).toMatch(/^Delete 2 authors\? 1 post is kept.*“Al” and “Bo”/);
  await press(blog, asked);

  expect(await listed(blog, "/authors")).toEqual(["blog@example.org"]);
  expect(await blog.titlesAt("/")).toEqual(["His"]);
});

test("a member with the author role changes their own profile, and nothing else of their byline", async () => {
  const blog = await startBlog();
  const ann = await colleague(blog, "ann", "author");
  await renameUser(blog.db, ann.user, { name: "Ann" });

  for (const [field, value] of Object.entries({ links: "javascript:alert(1)", picture: "gone.png" })) {
    const refused = await ann.post("/profile", { biography: "Typed", [field]: value });
    expect([refused.statusCode, refused.$("#biography").val().trim()]).toEqual([422, "Typed"]);
    expect(refused.$(`#${field}-help`).text()).toContain(value);
  }
  await ann.submit("/profile", { biography: "Sails.", links: "ann.example", slug: "boss", name: "Boss" });
  await blog.submit(`/authors/${await bylineId(ann)}`, { slug: "ann" });

  expect(await rowsOf(blog, "bylines")).toMatchObject([
    { biography: "" },
    { name: "Ann", slug: "ann", biography: "Sails.", links: "https://ann.example" },
  ]);
});

test.each(["categories", "authors"])(
  "one of the %s that moves under a page is shown a warning",
  async (plural) => {
    const blog = await startBlog();
    await blog.addPage({ title: "Zed’s page", path: `/${plural}/zed/` });
    await blog.submit(`/${plural}`, { name: "Ann" });
    const { id } = (await rowsOf(blog, plural === "authors" ? "bylines" : plural)).at(-1);
    const move = async (slug) => (await blog.post(`/${plural}/${id}`, { slug })).headers.location;

    expect(await move("zed")).toBe(`${blog.base}/${plural}/${id}`);
    expect(textsOf(await blog.get(`/${plural}/${id}`), "[role=note]")).toEqual([
      expect.stringContaining(`the page “Zed’s page” at /${plural}/zed/`),
    ]);
    expect(await move("ann")).toBe(`${blog.base}/${plural}`);
  },
);

test("a selection of which one was deleted meanwhile comes back as the list, with the rest kept", async () => {
  const blog = await startBlog();
  const ids = [(await addGuest(blog, { name: "Al" })).id, (await addGuest(blog, { name: "Bo" })).id];
  const asked = await blog.post("/authors/bulk", { action: "delete", ids });
  await blog.submit(`/authors/${ids[0]}/delete`);

  const refused = await press(blog, asked);
  expect([refused.statusCode, refused.$("[role=alert]").text()]).toEqual([
    409,
    expect.stringContaining("is gone"),
  ]);
  expect(textsOf(refused, "tbody .row-title")).toContain("Bo");
});
