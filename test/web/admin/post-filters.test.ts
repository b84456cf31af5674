import { expect, test } from "vitest";
import { addGuest } from "../../../src/content/catalogue/authors.ts";
import { addBlog, startBlog } from "../../support/blog.ts";
import { colleague, textsOf } from "../roles/team.ts";

const titles = async (blog, query) =>
  textsOf(await blog.get(`/posts?${new URLSearchParams(query)}`), ".row-title");

test("filters combine, and a draft is found by what was autosaved", async () => {
  const blog = await startBlog();
  const ann = (await addGuest(blog.db, blog.site, { name: "Ann" })).id;
  const news = (await blog.addCategory({ name: "News" })).id;
  const notes = (await blog.addSection({ title: "Notes", slug: "notes" })).id;
  const all = { byline_id: ann, category_ids: [news], section_id: notes, published_at: "2019-03-05T09:00" };
  for (const name of Object.keys(all)) {
    const { [name]: _, ...others } = all;
    await blog.addPost({ title: name, ...others });
  }
  await blog.addPost({ title: "Live", ...all });
  const draft = await blog.addPost({ title: "Draft", status: "draft" });
  await blog.post(`/posts/${draft.id}/autosave`, { ...all, tab: "a" });

  const query = { author: ann, category: news, section: notes, month: "2019-03" };
  expect(await titles(blog, query)).toEqual(["Draft", "Live"]);
  expect(await titles(blog, { ...query, filter: "published" })).toEqual(["Live"]);
  const chips = textsOf(await blog.get(`/posts?${new URLSearchParams(query)}`), ".post-chips span + span");
  expect(chips).toEqual(["Category: News", "Author: Ann", "Section: Notes", "March 2019"]);
});

test("a month is that of the site’s clock", async () => {
  const blog = await startBlog({ settings: { timezone: "Pacific/Auckland" } });
  await blog.addPost({ title: "Last", published_at: "2019-03-31T23:59" });
  await blog.addPost({ title: "First", published_at: "2019-04-01T00:00" });

  expect(textsOf(await blog.get("/posts"), "#month option")).toEqual([
    "Any month",
    "April 2019",
    "March 2019",
  ]);
  expect(await titles(blog, { month: "2019-03" })).toEqual(["Last"]);
  expect(await titles(blog, { month: "2019-04" })).toEqual(["First"]);
  for (const month of ["2019-13", "9999-12", "x"])
    expect((await blog.get(`/posts?month=${month}`)).statusCode).toBe(200);
});

test("the list is sorted by date, last edit or title", async () => {
  const blog = await startBlog();
  for (const [index, title] of ["Part 10", "", "Étude", "part 2"].entries())
    await blog.addPost({ title, body: "Words", published_at: `201${index}-01-01T09:00` });
  await blog.post("/posts/1/autosave", { body: "Typed", tab: "a" });

  expect(await titles(blog, { sort: "oldest" })).toEqual(["Part 10", "Words", "Étude", "part 2"]);
  expect(await titles(blog, { sort: "edited" })).toEqual(["Part 10", "part 2", "Étude", "Words"]);
  expect(await titles(blog, { sort: "title" })).toEqual(["Étude", "part 2", "Part 10", "Words"]);
});

test("a quoted phrase is found as a reader sees it, across line breaks, emphasis and links", async () => {
  const blog = await startBlog();
  const bodies = [
    "A Big red dog.",
    "big\nred  dog",
    "a big **red** dog",
    "[big red](/a) dog",
    "red, big dog",
  ];
  for (const [index, body] of bodies.entries()) await blog.addPost({ title: `P${index}`, body });
  const draft = await blog.addPost({ title: "Draft", status: "draft", published_at: "2000-01-01T09:00" });
  await blog.post(`/posts/${draft.id}/autosave`, { body: "big\nred dog", tab: "a" });

  for (const q of ['"big red dog"', "“big red dog”", 'dog "big red"'])
    expect(await titles(blog, { q }), q).toEqual(["P3", "P2", "P1", "P0", "Draft"]);
  expect(await titles(blog, { q: "big red dog" })).toHaveLength(6);
});

test("without JavaScript a typed name becomes a filter, and one that fits nothing or two is explained", async () => {
  const blog = await startBlog({ posts: 1 });
  const news = await blog.addCategory({ name: "News" });
  const twins = [await blog.addCategory({ name: "Twin" }), await blog.addCategory({ name: "Twin" })];
  const send = (name, id = "") => blog.get(`/posts?q=&month=&category=${id}&category_name=${name}`);
  const filtered = ({ id }) => `${blog.base}/posts?category=${id}`;

  expect((await send("news", twins[0].id)).headers.location).toBe(filtered(news));
  expect((await send("Twin", twins[1].id)).headers.location).toBe(filtered(twins[1]));
  expect((await send("twin-2")).headers.location).toBe(filtered(twins[1]));
  expect((await send("", news.id)).headers.location).toBe(`${blog.base}/posts`);
  expect((await send("Twin")).$(".invalid-feedback").text()).toContain(
    "Type its slug instead: twin or twin-2",
  );
  const { $, statusCode } = await send("Olds");
  expect([statusCode, $("details[open] #category").val()]).toEqual([422, "Olds"]);
  expect($(".invalid-feedback").text()).toBe("No category is named “Olds”.");
  expect((await blog.get("/posts")).body).not.toContain("Twin");
});

test("suggestions are the site’s own, best first, and show an author no e-mail address", async () => {
  const blog = await startBlog();
  await (await addBlog(blog.server, "other")).addCategory({ name: "Artless" });
  for (const name of ["Carts", "Fine art", "Ärt history", "Art", "Boats"]) await blog.addCategory({ name });
  const names = async (who, path) =>
    (await who.get(`/choices/${path}`)).json().choices.map(({ name }) => name);

  expect(await names(blog, "categories?q=art")).toEqual(["Art", "Ärt history", "Fine art", "Carts"]);
  expect(await names(blog, "categories?q=art+fine")).toEqual(["Fine art"]);
  expect(await names(blog, "authors?q=blog")).toEqual(["blog@example.org"]);
  expect(await names(await colleague(blog, "ann", "author"), "authors?q=blog")).toEqual([]);
});
