import { expect, test } from "vitest";
import { rowsOf } from "../import/importing.ts";
import { startBlog } from "../support/blog.ts";
import { textsOf } from "../web/roles/team.ts";

const numbers = (titles) => titles.map((title) => title.replace("Post ", "")).join(" ");
const published = async (blog) => numbers(await blog.titlesAt("/posts/"));

async function startArranged(options) {
  const blog = await startBlog(options);
  const [section] = await rowsOf(blog, "sections");
  const path = `/sections/${section.id}`;
  await blog.submit(path, { post_order: "manual" });
  return { blog, path };
}

/** The form of a post's row, as a browser without JavaScript sends it. */
function rowOf({ $ }, title) {
  const row = $(".arranged li").filter((_, one) => $(one).find(".row-title").text() === title);
  return { version: row.find("[name=version]").val(), post_ids: row.find("[name=post_ids]").val() };
}

test("a section keeps what a form leaves out, and a refused form comes back as typed", async () => {
  const blog = await startBlog();
  const shape = { introduction: "Things I **made**.", layout: "grid", post_order: "oldest", language: "de" };
  const section = await blog.addSection({ title: "Work", ...shape, in_main_feed: "false" });
  const path = `/sections/${section.id}`;
  await blog.submit(path, { title: "Works", slug: "work", description: "", page_size: "" });

  expect((await rowsOf(blog, "sections"))[1]).toMatchObject({ title: "Works", ...shape, in_main_feed: 0 });
  expect((await blog.get(path)).$("[name=language] [selected]").text()).toBe("German");
  expect((await blog.get("/sections/new")).$("#in_main_feed").attr("checked")).toBe("checked");
  for (const [field, value, message] of [
    ["layout", "wall", "list, grid"],
    ["post_order", "random", "newest, oldest or manual"],
    ["language", "Klingon!", "a code such as"],
    ["introduction", "x".repeat(20_001), "20,000 characters"],
  ]) {
    const refused = await blog.post(path, { title: "Typed", [field]: value });
    expect([refused.statusCode, refused.$("#title").val()]).toEqual([422, "Typed"]);
    expect(refused.$(`#${field}-help`).text()).toContain(message);
  }
});

test("a post's quotation marks follow a change of its section's language", async () => {
  const blog = await startBlog({ settings: { smart_punctuation: "true" } });
  const { id } = await blog.addSection({ title: "Notes" });
  await blog.addPost({ title: "Said", body: 'She said "yes".', section_id: id });
  expect(await blog.read("/notes/said/")).toContain("said “yes”.");

  await blog.submit(`/sections/${id}`, { language: "de" });
  expect(await blog.read("/notes/said/")).toContain("said „yes“.");
});

test("the form says first that a page or a redirect is at a section's address, and a script is not asked", async () => {
  const blog = await startBlog();
  await blog.addPage({ title: "My work", slug: "work", body: "The page" });
  await blog.addPage({ title: "Team", path: "/work/team/" });
  await blog.submit("/redirects", { source: "/shop/", target: "https://shop.example/" });
  const accepted = ({ $ }) => ({ accepted_slug: $("[name=accepted_slug]").val() });

  const asked = await blog.post("/sections", { title: "Work", ...accepted(await blog.get("/sections/new")) });
  expect(asked.statusCode).toBe(422);
  expect(asked.$("[role=alert]").text()).toContain("The page “My work” is at /work/");
  expect(asked.$("[role=alert]").text()).not.toContain("Team");
  expect(await rowsOf(blog, "sections")).toHaveLength(1);
  const other = await blog.post("/sections", { title: "Shop", ...accepted(asked) });
  expect(other.$("[role=alert]").text()).toContain("The redirect from /shop/ does not work");

  const work = await blog.addSection({ title: "Work", ...accepted(asked) });
  expect(await blog.read("/work/")).toContain("The page");
  const form = await blog.get(`/sections/${work.id}`);
  expect(form.$("[role=note]").text()).toContain("“My work”");
  await blog.submit(`/sections/${work.id}`, { title: "Works", slug: "work", ...accepted(form) });
  const shop = await blog.addSection({ title: "Shop" });
  // Once that is settled, the form does not bring it up again.
  expect((await blog.get(`/sections/${shop.id}`)).$("[role=note]")).toHaveLength(0);
});

test("a section that moves is asked about a page at its new address, and not about its own old one", async () => {
  const blog = await startBlog();
  const { id } = await blog.addSection({ title: "Notes" });
  await blog.addPost({ title: "Team", section_id: id });
  await blog.addPage({ title: "Us", path: "/work/" });
  const move = (slug) => blog.post(`/sections/${id}`, { slug, accepted_slug: "" });

  expect((await move("work")).$("[role=alert]").text()).toContain("The page “Us” is at /work/");
  expect((await move("jottings")).statusCode).toBe(303);
  expect((await move("notes")).statusCode).toBe(303);
});

test("dragging starts from the order that readers saw, and a new post leads", async () => {
  const { blog, path } = await startArranged({ posts: 3 });
  expect(await published(blog)).toBe("3 2 1");
  const draft = await blog.addPost({ title: "Post 0", status: "draft", published_at: "2019-01-01T00:00" });
  await blog.submit(path, { post_order: "oldest" });
  await blog.submit(path, { post_order: "manual" });
  expect(await published(blog)).toBe("1 2 3");

  await blog.submit(`${path}/order`, { ...rowOf(await blog.get(`${path}/order`), "Post 1"), places: 3 });
  await blog.submit(path, { title: "Work", post_order: "manual" });
  await blog.submit(`/posts/${draft.id}`, { status: "published" });
  expect(await published(blog)).toBe("0 2 3 1");
  expect(numbers(textsOf(await blog.get(`${path}/order`), ".arranged .row-title"))).toBe("0 2 3 1");
});

test("a post is moved across pages by its number, and no post counts as updated", async () => {
  const { blog, path } = await startArranged({ posts: 103, settings: { posts_per_page: 3 } });
  const dates = async () => (await rowsOf(blog, "entries")).map((post) => [post.updated_at, post.version]);
  const before = await dates();

  await blog.submit(`${path}/order`, {
    ...rowOf(await blog.get(`${path}/order?page=2`), "Post 1"),
    places: 2,
  });
  expect(await published(blog)).toBe("103 1 102");
  const row = rowOf(await blog.get(`${path}/order`), "Post 103");
  const moved = await blog.submit(`${path}/order`, { ...row, places: 103 });
  expect(moved.headers.location).toBe(`${blog.base}${path}/order?page=2#post-${row.post_ids}`);
  expect(numbers(textsOf(await blog.get(`${path}/order?page=2`), ".arranged .row-title"))).toBe("3 2 103");
  expect(await dates()).toEqual(before);
});

test("an order from a stale tab, or one that makes no sense, changes nothing", async () => {
  const { blog, path } = await startArranged({ posts: 3 });
  const [one, two, three] = (await rowsOf(blog, "entries")).map(({ id }) => id);
  const stale = rowOf(await blog.get(`${path}/order`), "Post 2");
  const send = (order) => blog.postJson(`${path}/order`, order);
  expect((await send({ post_ids: [one, three], version: stale.version })).json().ok).toBe(true);

  const refused = await blog.post(`${path}/order`, { ...stale, places: 1 });
  expect(refused.statusCode).toBe(409);
  expect(numbers(textsOf(refused, ".arranged .row-title"))).toBe("1 2 3");
  for (const [order, status] of [
    [{ post_ids: [two, 999] }, 409],
    [{ post_ids: [two, two] }, 422],
    [{ post_ids: [two], places: [0] }, 422],
    [{ post_ids: [two, one], places: [1] }, 422],
    [{}, 422],
  ])
    expect((await send(order)).statusCode).toBe(status);
  expect(await published(blog)).toBe("1 2 3");

  await blog.submit(path, { post_order: "newest" });
  expect((await send({ post_ids: [two, one] })).json().error).toContain("ordered by date");
});
