import { expect, test } from "vitest";
import { renameUser } from "../../../src/content/catalogue/bylines.ts";
import { script } from "./client.ts";

const location = async (blog, path) => (await blog.visit(path)).headers.location;
const refusal = ({ status, json }) => [status, json.error.field, json.error.message];
const saying = (words) => expect.stringContaining(words);

test("a section is added, changed, ordered by hand and deleted", async () => {
  const { blog, api } = await script();
  const fields = { title: "Work", introduction: "Our *best*.", layout: "grid", in_main_feed: false };
  const section = (await api("POST", "/sections", { ...fields, page_size: 5 })).json;
  const path = `/sections/${section.id}`;
  expect(section).toMatchObject({ ...fields, slug: "work", post_order: "newest", language: "" });
  const ids = [];
  for (const title of ["A", "B", "C"]) ids.push((await blog.addPost({ title, section_id: section.id })).id);
  expect((await api("PATCH", `${path}/order`, { post_ids: ids })).status).toBe(409);

  const changes = { slug: "made", post_order: "manual", page_size: null };
  expect((await api("PATCH", path, changes)).json).toEqual({ ...section, ...changes });
  const { version, post_ids } = (await api("GET", `${path}/order`)).json;
  expect(post_ids).toEqual(ids.toReversed());
  const moved = await api("PATCH", `${path}/order`, { post_ids: [ids[0]], places: [1], version });
  expect(moved.json.post_ids).toEqual([ids[0], ids[2], ids[1]]);
  expect((await api("PATCH", `${path}/order`, { post_ids, version })).status).toBe(409);
  expect(await location(blog, "/work/")).toBe("/made/");
  expect(refusal(await api("PATCH", path, { slug: "media" }))).toEqual([422, "slug", saying("itself")]);
  expect(refusal(await api("POST", "/sections", {}))).toEqual([422, "title", saying("title")]);

  expect((await api("DELETE", path)).status).toBe(204);
  expect(await blog.titlesAt("/posts/")).toEqual(["C", "B", "A"]);
});

test("categories are searched, made a series and merged", async () => {
  const { blog, api } = await script();
  const tea = (await api("POST", "/categories", { name: "Tea", is_series: true })).json;
  const teas = await blog.addCategory({ name: "Teas" });
  await blog.addCategory({ name: "Coffee" });
  await blog.addPost({ title: "Green", category_ids: teas.id });
  expect((await api("GET", "/categories?q=TEA")).json.items).toMatchObject([
    { name: "Tea", is_series: true },
    { name: "Teas", is_series: false },
  ]);

  expect((await api("POST", `/categories/${tea.id}/merge`, { into: tea.id })).status).toBe(422);
  expect((await api("POST", `/categories/${teas.id}/merge`, { into: tea.id })).json).toEqual(tea);
  expect(await blog.titlesAt("/categories/tea/")).toEqual(["Green"]);
  expect(await location(blog, "/categories/teas/")).toBe("/categories/tea/");
});

test("an author gets a profile, and a member's name and address stay their own", async () => {
  const { blog, api } = await script();
  await renameUser(blog.db, blog.user, { name: "Zoë" });
  const profile = { name: "Ann", biography: "Sails.", links: "https://ann.example/" };
  const ann = (await api("POST", "/authors", profile)).json;
  const path = `/authors/${ann.id}`;
  expect(ann).toEqual({ id: ann.id, ...profile, slug: "ann", picture: "", is_member: false });
  expect((await api("PATCH", path, { slug: "anne" })).json).toEqual({ ...ann, slug: "anne" });
  expect(refusal(await api("PATCH", path, { picture: "no.png" }))).toEqual([
    422,
    "picture",
    saying("no.png"),
  ]);

  const { items } = (await api("GET", "/authors")).json;
  expect(items[1]).toMatchObject({ name: "Zoë", is_member: true });
  expect(JSON.stringify(items)).not.toContain(blog.user.email);
  expect((await api("GET", "/authors?q=blog@")).json.total).toBe(0);
  const member = `/authors/${items[1].id}`;
  expect(refusal(await api("PATCH", member, { name: "Other" }))).toEqual([422, "name", saying("own name")]);
  expect((await api("DELETE", member)).status).toBe(422);

  await blog.addPost({ byline_id: ann.id });
  const merged = await api("POST", `${path}/merge`, { into: items[1].id });
  expect(merged.json).toEqual({ ...items[1], biography: "Sails.", links: profile.links });
  expect((await api("GET", path)).status).toBe(404);
  expect(await location(blog, "/authors/anne/")).toBe("/authors/zoe/");
});

test("a menu is sent back as it was read, and is made automatic again", async () => {
  const { blog, api } = await script();
  const [about, gone] = [await blog.addPage({ title: "About" }), await blog.addCategory({ name: "Gone" })];
  const automatic = (await api("GET", "/menus/main")).json;
  const shop = { label: "Shop", url: "https://example.org/" };
  const items = [{ built_in: "home" }, { label: "More", items: [{ page_id: about.id }, { pages: true }] }];
  const sent = [...items, { category_id: gone.id, items: [shop] }];

  const saved = await api("PATCH", "/menus/main", { items: sent, version: automatic.version });
  expect(saved.json).toMatchObject({ automatic: false, items: sent });
  expect((await blog.html("/"))("header nav a").text()).toBe("HomeAboutShop");
  expect((await api("PATCH", "/menus/main", { items, version: automatic.version })).status).toBe(409);
  const unsafe = { items: [{ label: "X", url: "javascript:alert(1)" }] };
  expect(refusal(await api("PATCH", "/menus/footer", unsafe))).toEqual([422, "item-0", saying("https://")]);

  await api("DELETE", `/categories/${gone.id}`);
  expect((await api("GET", "/menus/main")).json.items).toEqual([...items, shop]);
  await api("DELETE", "/menus/main");
  expect((await api("GET", "/menus")).json.items).toMatchObject([automatic, { name: "footer", items: [] }]);
});

test("a redirect follows its target, and either end is changed by the form's rules", async () => {
  const { blog, api } = await script();
  const post = await blog.addPost({ title: "New" });
  const redirect = (await api("POST", "/redirects", { source: "/old/", target: "/posts/new/" })).json;
  const path = `/redirects/${redirect.id}`;
  await api("PATCH", `/posts/${post.id}`, { slug: "newer" });
  expect((await api("PATCH", path, { source: "older" })).json).toEqual({
    ...redirect,
    source: "/older",
    target: "/posts/newer/",
    entry_id: post.id,
  });
  expect(await location(blog, "/older/")).toBe("/posts/newer/");

  const taken = { source: "/posts/new" };
  expect(refusal(await api("PATCH", path, taken))).toEqual([422, "source", saying("already")]);
  expect((await api("PATCH", path, { target: "/away/" })).json.entry_id).toBeNull();
  expect(refusal(await api("PATCH", path, { source: "/away/" }))).toEqual([422, "target", saying("loop")]);
  expect((await api("GET", "/redirects?q=away")).json.items).toMatchObject([{ source: "/older" }]);
  await api("DELETE", path);
  expect((await blog.visit("/older/")).statusCode).toBe(404);
});

test("a page is given a path and a translation, and is made the home page", async () => {
  const { blog, api } = await script();
  const team = (await api("POST", "/pages", { title: "Team", path: "about/team" })).json;
  expect(team).toMatchObject({
    path: "/about/team/",
    url: `${blog.origin}/about/team/`,
    translation_of: null,
  });
  const german = (await api("POST", "/pages", { title: "Wir", language: "de", translation_of: team.id }))
    .json;
  expect(german.translation_of).toBe(team.id);
  const taken = await api("PATCH", `/pages/${german.id}`, { path: team.path });
  expect(refusal(taken)).toEqual([422, "path", saying("“Team”")]);
  expect(
    (await api("PATCH", `/pages/${german.id}`, { translation_of: null })).json.translation_of,
  ).toBeNull();

  expect((await api("PATCH", "", { home_page_id: team.id })).json.home_page_id).toBe(team.id);
  expect((await api("GET", `/pages/${team.id}`)).json.url).toBe(`${blog.origin}/`);
  expect(await location(blog, "/about/team/")).toBe("/");
  const post = await blog.addPost();
  expect((await api("PATCH", "", { home_page_id: post.id })).json.error.field).toBe("home_page_id");
  await api("PATCH", "", { home_page_id: null });
  expect((await api("GET", "")).json.home_page_id).toBeNull();
});
