import { expect, test } from "vitest";
import { startBlog } from "../support/blog.ts";
import { colleague, textsOf } from "../web/roles/team.ts";
import { JSON_PLEASE, onDisk, resized, rows, send, upload, useEverywhere } from "./files.ts";
import { PDF, plain } from "./images.ts";

const png = await plain().png().toBuffer();
const listed = async (who, query = "") => textsOf(await who.get(`/media${query}`), ".media-name");
const lines = async (blog) =>
  (await blog.db.selectFrom("activities").select("what").orderBy("id").execute()).map(({ what }) => what);

/** Presses the button of the page that asks. */
function confirm(who, { $ }) {
  const form = $("form.confirmation");
  const payload = form.serialize();
  const headers = { "content-type": "application/x-www-form-urlencoded" };
  return who.request({ method: "POST", url: form.attr("action"), payload, headers });
}

test("a file is unused only if no place at all names it", async () => {
  const blog = await startBlog();
  const places = await useEverywhere(blog, async (place) => (await upload(blog, `${place}.png`, png)).name);
  for (const name of ["spare", "lookalike", "shouted", "abroad"]) await upload(blog, `${name}.png`, png);
  await blog.addPost({
    body: "spare.png /media/spare.png-old /social-media/lookalike.png /Media/SHOUTED.png https://old.example/media/abroad.png",
  });
  expect(await listed(blog, "?filter=unused")).toEqual(["lookalike.png", "spare.png"]);
  expect(await listed(blog, "?filter=unused&q=spare")).toEqual(["spare.png"]);

  const told = {};
  for (const { id, name } of await rows(blog))
    told[name] = textsOf(await blog.get(`/media/${id}`), ".rows .row-meta");
  expect(places.filter((place) => told[`${place}.png`].length !== 1)).toEqual([]);
  expect(told).toMatchObject({
    "abroad.png": ["Post · text (under another address)"],
    "absolute.png": ["Post · text"],
    "author.png": ["Author · picture"],
    "template.png": ["Theme file · draft"],
  });
});

test("a file is unused as soon as its last use is gone, and no longer once it has one", async () => {
  const blog = await startBlog();
  await upload(blog, "a.png", png);
  const post = await blog.addPost({ status: "draft", body: "![](/media/a.png)" });
  expect(await listed(blog, "?filter=unused")).toEqual([]);
  await blog.submit(`/posts/${post.id}`, { body: "Gone" });
  expect(await listed(blog, "?filter=unused")).toEqual(["a.png"]);
  await blog.submit(`/posts/${post.id}`, { summary: "/media/a.png" });
  expect(await listed(blog, "?filter=unused")).toEqual([]);
  await blog.submit(`/posts/${post.id}/delete`);
  await blog.submit(`/posts/${post.id}/purge`);
  expect(await listed(blog, "?filter=unused")).toEqual(["a.png"]);
});

test("deleting many says how many are in use, asks again if that changes, and is one act", async () => {
  const blog = await startBlog();
  const files = [];
  for (const name of ["a", "b", "c"]) files.push(await upload(blog, `${name}.png`, png));
  await blog.db.updateTable("bylines").set({ picture: "a.png" }).execute();
  await resized(blog);
  const media_ids = files.map(({ id }) => id);

  const asked = await blog.post("/media/delete", { media_ids });
  expect(textsOf(asked, ".confirmation :is(h1, p)")).toEqual([
    "Delete 3 files for good?",
    expect.stringContaining("1 of them is in use, and will be missing there: a.png."),
  ]);
  await blog.addPost({ title: "Late", cover: "b.png" });
  const again = await confirm(blog, asked);
  expect(textsOf(again, ".confirmation p")[0]).toContain("2 of them are in use");
  expect(await rows(blog)).toHaveLength(3);

  const before = await lines(blog);
  expect((await confirm(blog, again)).statusCode).toBe(303);
  expect(await lines(blog)).toEqual([...before, "Deleted 3 files"]);
  expect([await rows(blog), onDisk(blog)]).toEqual([[], []]);
  expect(await blog.db.selectFrom("bylines").select("picture").execute()).toEqual([{ picture: "" }]);
  expect((await blog.visit("/media/b.png")).statusCode).toBe(404);
  expect(textsOf(await blog.post("/media/delete"), ".alert-danger")).toEqual(["Tick the files first."]);
});

test("all the unused files are deleted across pages, unless the list has changed", async () => {
  const blog = await startBlog();
  await send(
    blog,
    Array.from({ length: 52 }, (_, number) => [`n${number}.txt`, "Text"]),
  );
  await blog.addPost({ body: "[](/media/n0.txt)" });
  const { $ } = await blog.get("/media?filter=unused");
  const [path, all] = [$("#selection").attr("action").slice(blog.base.length), $("[name=all]").val()];
  expect(all).toBe("51");

  const asked = await blog.post(path, { all });
  await blog.addPost({ status: "draft", body: "[](/media/n1.txt)" });
  expect((await confirm(blog, asked)).statusCode).toBe(409);
  const done = await confirm(blog, await blog.post(path, { all: 50 }));
  expect(done.headers.location).toBe(`${blog.base}/media?filter=unused`);
  expect(await listed(blog)).toEqual(["n1.txt", "n0.txt"]);
});

test("an author deletes and describes their own files only, all or none", async () => {
  const blog = await startBlog();
  const ann = await colleague(blog, "ann", "author");
  const [theirs, own, lent] = [
    await upload(blog, "theirs.png", png),
    await upload(ann, "own.png", png),
    await upload(ann, "lent.png", png),
  ];
  await blog.addPost({ title: "Secret", status: "draft", cover: "lent.png" });
  expect((await ann.get("/media")).$("[name=media_ids], textarea")).toHaveLength(4);
  expect(await listed(ann, "?filter=unused")).toEqual(["own.png", "theirs.png"]);

  for (const fields of [{ media_ids: [own.id, theirs.id] }, { media_ids: [own.id, lent.id] }, { all: 3 }]) {
    const refused = await ann.post("/media/delete", fields);
    expect([refused.statusCode, refused.body.includes("Secret")]).toEqual([403, false]);
  }
  const described = await ann.post("/media/descriptions", {
    [`alt_${own.id}`]: "Mine",
    [`alt_${theirs.id}`]: "Mine",
  });
  expect(described.statusCode).toBe(403);
  expect((await rows(blog)).map(({ alt }) => alt)).toEqual(["", "", ""]);

  await confirm(ann, await ann.post("/media/delete", { media_ids: own.id }));
  expect(await listed(blog)).toEqual(["lent.png", "theirs.png"]);
});

test("descriptions typed in the list reach the published posts that give none", async () => {
  const blog = await startBlog();
  const [a, b] = [await upload(blog, "a.png", png), await upload(blog, "b.png", png)];
  await upload(blog, "paper.pdf", PDF);
  await blog.addPost({ title: "Boats", body: "![](/media/a.png)\n\n![Its own](/media/a.png)" });
  await blog.live();
  expect(await listed(blog, "?filter=undescribed")).toEqual(["b.png", "a.png"]);

  const shown = { [`was_${a.id}`]: "", [`was_${b.id}`]: "", [`alt_${b.id}`]: "" };
  await blog.submit("/media/descriptions", { ...shown, [`alt_${a.id}`]: 'A "red" <boat>\r\n' });
  const $ = await blog.html("/posts/boats/");
  expect(
    $("article img")
      .toArray()
      .map(({ attribs }) => attribs.alt),
  ).toEqual(['A "red" <boat>', "Its own"]);
  expect(await listed(blog, "?filter=undescribed")).toEqual(["b.png"]);
});

test("descriptions that cannot be saved all come back, and none goes over one that was not seen", async () => {
  const blog = await startBlog();
  const [a, b] = [await upload(blog, "a.png", png), await upload(blog, "b.png", png)];
  const typed = (first, second) => ({
    [`was_${a.id}`]: "",
    [`alt_${a.id}`]: first,
    [`was_${b.id}`]: "",
    [`alt_${b.id}`]: second,
  });
  const path = "/media/descriptions?filter=undescribed";
  const long = await blog.post(path, typed("x".repeat(1001), "Fine"));
  expect([long.statusCode, textsOf(long, "textarea")]).toEqual([422, ["Fine", "x".repeat(1001)]]);
  expect(textsOf(long, ".alert-danger")[0]).toContain("The description of a.png is too long");

  await blog.submit(`/media/${a.id}`, { alt: "From another tab" });
  const clash = await blog.post(path, typed("Mine", "Fine"));
  expect([clash.statusCode, textsOf(clash, "textarea")]).toEqual([409, ["Fine", "Mine"]]);
  expect((await rows(blog)).map(({ alt }) => alt)).toEqual(["From another tab", ""]);
  await blog.submit(path, Object.fromEntries(new URLSearchParams(clash.$("main form").serialize())));
  expect((await rows(blog)).map(({ alt }) => alt)).toEqual(["Mine", "Fine"]);

  const other = await colleague(blog, "eve");
  const own = (await blog.db.selectFrom("sites").select("id").where("slug", "=", "eve").executeTakeFirst())
    .id;
  other.base = `/sites/${own}`;
  expect(
    (await other.post("/media/descriptions", { [`alt_${a.id}`]: "Taken" }, JSON_PLEASE)).statusCode,
  ).toBe(409);
  expect((await rows(blog))[0].alt).toBe("Mine");
});
