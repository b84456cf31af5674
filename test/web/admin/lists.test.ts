import { expect, test } from "vitest";
import { upload } from "../../media/files.ts";
import { plain } from "../../media/images.ts";
import { startBlog } from "../../support/blog.ts";
import { textsOf } from "../roles/team.ts";

const titlesAt = async (blog, path) => textsOf(await blog.get(path), ".row-title");
const found = (blog, q) => titlesAt(blog, `/posts?${new URLSearchParams({ q })}`);

test.each(["post", "page"])("a %s’s row says its state and date", async (kind) => {
  const blog = await startBlog();
  const add = (fields) => (kind === "post" ? blog.addPost(fields) : blog.addPage(fields));
  await add({ title: "A", published_at: "2099-01-02T09:30" });
  await add({ title: "B", status: "draft" });
  const { id } = await add({ title: "C", published_at: "2020-03-04T12:00" });
  const states = async () => {
    await blog.live();
    return textsOf(await blog.get(`/${kind}s`), ".listed-state");
  };
  expect(await states()).toEqual([
    "Scheduled 2 Jan 2099, 09:30",
    expect.stringMatching(/^Draft Edited \d+ \w+ 20\d\d$/),
    "Live 4 Mar 2020",
  ]);

  const autosave = (body, sequence) => blog.post(`/${kind}s/${id}/autosave`, { body, sequence, tab: "a" });
  await autosave("Second thoughts", 1);
  expect((await states())[2]).toBe("Live, with changes not yet published 4 Mar 2020");
  await autosave("Text.", 2);
  expect((await states())[2]).toBe("Live 4 Mar 2020");
  await autosave("Third thoughts", 3);
  await blog.submit(`/${kind}s/${id}`, { body: "Third thoughts", tab: "a", sequence: 4 });
  expect((await states())[2]).toBe("Live 4 Mar 2020");
  if (kind === "post") expect(await titlesAt(blog, "/posts?filter=published")).toEqual(["C"]);
});

test("a cover is shown in its smallest size, and never as the original", async () => {
  const blog = await startBlog({ posts: 1 });
  const { name } = await upload(blog, "sea.png", await plain(1200, 800).png().toBuffer());
  const { id } = await blog.addPost({ title: "Sea", status: "draft" });
  await blog.post(`/posts/${id}/autosave`, { cover: name, tab: "a" });
  const covers = async () => [...(await blog.get("/posts")).$("main img")].map((img) => img.attribs.src);
  await expect.poll(covers, { timeout: 30_000 }).toHaveLength(1);
  const { headers } = await blog.request({ url: (await covers())[0] });
  expect(headers["content-disposition"]).toMatch(/480.*\.webp/);

  await blog.db.updateTable("media").set({ variants: "[]" }).execute();
  expect(await covers()).toEqual([]);
});

test("a post without a title is listed by its first words, without markup", async () => {
  const blog = await startBlog();
  const openings = {
    '![A cat](/media/a.jpg "Cat"){.wide}\n\n## A **bold** [link](https://example.org)': "A bold link",
    "```gallery\n![](/media/a.jpg)\n```\n\n<p>2 * 3 \\< 7</p>": "2 * 3 < 7",
    "![](/media/a.jpg)": "Untitled",
    ["😀".repeat(101)]: `${"😀".repeat(100)}…`,
  };
  for (const body of Object.keys(openings)) await blog.addPost({ body, status: "draft" });
  expect((await titlesAt(blog, "/posts")).reverse()).toEqual(Object.values(openings));
});

test("a retitled draft has its new title in the lists, the search and the dashboard", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Before", slug: "a", status: "draft" });
  const page = await blog.addPage({ title: "Old page", status: "draft" });
  await blog.post(`/posts/${post.id}/autosave`, { title: "Don’t wait", tab: "a" });
  await blog.post(`/pages/${page.id}/autosave`, { title: "New page", tab: "b" });

  expect(await titlesAt(blog, "/posts")).toEqual(["Don’t wait"]);
  expect(await titlesAt(blog, "/pages")).toEqual(["New page"]);
  expect([await found(blog, "don't"), await found(blog, "before")]).toEqual([["Don’t wait"], []]);
  expect(await titlesAt(blog, "")).toEqual(["New page", "Don’t wait"]);
});

test("a search finds any kind of quote, dash and ellipsis by any other, and nothing else by them", async () => {
  const blog = await startBlog();
  const kinds = [
    ["don't", "Don’t", "donʼt"],
    ['wait"', "wait”", "Wait“", "wait»"],
    ["1990-95", "1990--95", "1990–95", "1990---95", "1990—95"],
    ["(so...)", "(so…)"],
    ["l'été", "L’ÉTÉ"],
    ["5%_\\'[a", "5%_\\’[a"],
  ];
  await blog.addPost({ title: "Other", body: "donut don t wait 1990 to 95 (soon) l été 5xx\\'[a" });
  for (const [index, body] of kinds.flat().entries()) await blog.addPost({ title: `P${index}`, body });
  for (const kind of kinds) {
    const titles = kind.map((text) => `P${kinds.flat().indexOf(text)}`).reverse();
    for (const q of kind) expect(await found(blog, q), q).toEqual(titles);
  }

  const { id } = await upload(blog, "a.png", await plain().png().toBuffer());
  await blog.submit(`/media/${id}`, { alt: "Ann’s cat" });
  expect((await blog.get("/media?q=ann's", { accept: "application/json" })).json().total).toBe(1);
});

test("a restored page is back in its place, even if the others were reordered meanwhile", async () => {
  const blog = await startBlog();
  const ids = {};
  for (const title of "CBA") ids[title] = (await blog.addPage({ title, show_in_nav: "true" })).id;
  const reorder = (titles) =>
    blog.postJson("/pages/reorder", { page_ids: [...titles].map((one) => ids[one]) });
  await reorder("ABC");

  await blog.submit(`/pages/${ids.A}/delete`);
  await blog.submit(`/pages/${ids.A}/restore`);
  expect(await titlesAt(blog, "/pages")).toEqual(["A", "B", "C"]);

  await blog.submit(`/pages/${ids.A}/delete`);
  await reorder("CB");
  await blog.submit(`/pages/${ids.A}/restore`);
  const links = textsOf(await blog.visit("/"), "header nav a");
  expect(links.filter((text) => text in ids)).toEqual(["A", "C", "B"]);
});
