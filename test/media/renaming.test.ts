import { randomBytes } from "node:crypto";
import sharp from "sharp";
import { expect, test } from "vitest";
import { usesOf } from "../../src/media/uses.ts";
import { openForm } from "../content/entries/editing.ts";
import { startBlog } from "../support/blog.ts";
import { colleague, textsOf } from "../web/roles/team.ts";
import { onDisk, replace, resized, rows, upload, useEverywhere } from "./files.ts";
import { PDF, plain } from "./images.ts";

const png = await plain().png().toBuffer();
const all = (blog, table) => blog.db.selectFrom(table).selectAll().execute();
const movedTo = async (blog, name) => (await blog.visit(`/media/${name}`)).headers.location;

test("every use follows a new name in one publish, and no post's date changes", async () => {
  const blog = await startBlog();
  const { id } = await upload(blog, "img-1.png", png);
  const places = await useEverywhere(blog, () => "img-1.png");
  const foreign = "![](https://other.example/media/img-1.png) /media/img-1.png-old img-1.png";
  const bystander = await blog.addPost({ body: foreign });
  await resized(blog);
  await blog.live();
  const dates = async () =>
    (await all(blog, "entries")).map(({ id, updated_at }) => `${id} ${updated_at}`).sort();
  const [datesBefore, [state], uses] = [
    await dates(),
    await all(blog, "publish_states"),
    await usesOf(blog.db, blog.site, "img-1.png"),
  ];
  expect(uses.length).toBeGreaterThan(places.length - 5);

  await blog.submit(`/media/${id}/rename`, { name: "Red Boat" });
  expect((await all(blog, "publish_states"))[0]).toMatchObject({
    requested: state.requested + 1,
    cause: "Renamed img-1.png to red-boat.png",
  });
  expect(await dates()).toEqual(datesBefore);
  expect(await blog.entry(bystander.id)).toEqual(bystander);
  const tables = [
    "entries",
    "working_copies",
    "sites",
    "sections",
    "bylines",
    "friends",
    "menu_items",
    "theme_files",
    "root_files",
  ];
  const stored = (await Promise.all(tables.map((table) => all(blog, table))))
    .flat()
    .flatMap(Object.values)
    .map(String);
  expect(stored.filter((text) => text.includes("img-1"))).toEqual([foreign]);
  expect(stored).toContain("a { background: url(../media/red-boat.png) } /* é */");
  expect(await usesOf(blog.db, blog.site, "red-boat.png")).toEqual(
    expect.arrayContaining([
      ...uses,
      expect.objectContaining({ where: "address", title: "/media/img-1.png" }),
    ]),
  );

  expect((await blog.visit("/media/red-boat.png")).rawPayload).toEqual(png);
  expect(await movedTo(blog, "img-1.png")).toBe("/media/red-boat.png");
  expect(await movedTo(blog, "img-1.png.40w.webp")).toBe("/media/red-boat.png.40w.webp");
  expect((await blog.visit("/media/red-boat.png.40w.webp")).statusCode).toBe(200);
  expect((await blog.visit("/map/")).headers.location).toBe("/media/red-boat.png");
});

test("old addresses lead straight to the newest name, stay the file's own, and go with it", async () => {
  const blog = await startBlog();
  const { id } = await upload(blog, "a.pdf", PDF);
  const other = await upload(blog, "other.pdf", PDF);
  await blog.addPost({ body: "[Paper](/media/a.pdf)" });
  for (const name of ["b.pdf", "c"]) {
    await blog.live();
    await blog.submit(`/media/${id}/rename`, { name });
  }
  expect([await movedTo(blog, "a.pdf"), await movedTo(blog, "b.pdf")]).toEqual([
    "/media/c.pdf",
    "/media/c.pdf",
  ]);
  expect((await upload(blog, "a.pdf", PDF)).name).toBe("a-2.pdf");

  const refusals = {
    a: "/media/a.pdf redirects to /media/c.pdf",
    "C.PDF": "Another file is named c.pdf.",
    "d.png": "The name must end in .pdf",
    "?!": "The name needs at least one letter or digit.",
    " ": "The name cannot be empty.",
  };
  for (const [name, cause] of Object.entries(refusals)) {
    const { statusCode, $ } = await blog.post(`/media/${other.id}/rename`, { name });
    expect([statusCode, $("#name").val(), $("#name-help").text()]).toEqual([
      422,
      name,
      expect.stringContaining(cause),
    ]);
  }

  await blog.submit(`/media/${id}/rename`, { name: "a" });
  expect([(await blog.visit("/media/a.pdf")).statusCode, await movedTo(blog, "c.pdf")]).toEqual([
    200,
    "/media/a.pdf",
  ]);
  await blog.submit(`/media/${id}/delete`, { confirmed: "true" });
  expect(await all(blog, "redirects")).toEqual([]);
});

test("renaming a draft's picture publishes nothing, and an open editor is told", async () => {
  const blog = await startBlog();
  const { id } = await upload(blog, "secret.png", png);
  const draft = await blog.addPost({ title: "Plans", status: "draft" });
  const editor = await openForm(blog, `/posts/${draft.id}`, "tab");
  await editor.autosave({ body: "![](/media/secret.png)" });
  await blog.submit(`/media/${id}/rename`, { name: "plans" });

  expect((await resized(blog))[0].variants).toContain("plans.png.40w.webp");
  expect((await blog.files()).filter((path) => path.startsWith("media/"))).toEqual([]);
  expect((await openForm(blog, `/posts/${draft.id}`, "new")).body).toBe("![](/media/plans.png)");
  expect((await editor.save({ body: "![](/media/secret.png)" })).statusCode).toBe(409);
});

test("a new version takes the same address with new sizes, and a browser's copy is out of date", async () => {
  const blog = await startBlog();
  const file = await upload(blog, "boat.webp", await plain(700, 400).webp().toBuffer());
  await blog.submit(`/media/${file.id}`, { alt: "A boat" });
  const post = await blog.addPost({ title: "Boat", cover: "boat.webp", body: "![](/media/boat.webp)" });
  const sized = await blog.addPost({ body: "[Large](/media/boat.webp.700w.webp)" });
  await resized(blog);
  const { etag } = (await blog.visit("/media/boat.webp")).headers;

  const answer = await replace(blog, file, "IMG_2.webp", await plain(600, 600, "#f00").webp().toBuffer());
  expect(answer.statusCode).toBe(303);
  const fresh = await blog.visit("/media/boat.webp", { "if-none-match": etag });
  expect([fresh.statusCode, fresh.headers["cache-control"]]).toEqual([200, "no-cache"]);
  for (const name of ["", ".480w.webp", ".600w.webp", ".sharing.jpg"]) {
    const { dominant } = await sharp((await blog.visit(`/media/boat.webp${name}`)).rawPayload).stats();
    expect(dominant.r, name).toBeGreaterThan(200);
  }
  expect((await blog.html("/posts/boat/"))("article img").last().attr()).toMatchObject({
    alt: "A boat",
    width: "600",
    height: "600",
  });
  expect(await movedTo(blog, "boat.webp.700w.webp")).toBe("/media/boat.webp.600w.webp");
  expect((await blog.entry(sized.id)).body).toBe("[Large](/media/boat.webp.600w.webp)");
  expect(await blog.entry(post.id)).toEqual(post);
  // A WebP is its own widest copy.
  expect(onDisk(blog)).toHaveLength(3);
});

test("a version of another type gets a free name, and the uses follow", async () => {
  const blog = await startBlog();
  const jpeg = await plain().jpeg().toBuffer();
  const file = await upload(blog, "boat.png", png);
  await upload(blog, "boat.jpg", jpeg);
  const post = await blog.addPost({ cover: "boat.png", body: "![](/media/boat.png)" });
  await blog.live();
  await replace(blog, file, "new.jpeg", jpeg);
  expect(await blog.entry(post.id)).toMatchObject({
    cover: "boat-2.jpg",
    body: "![](/media/boat-2.jpg)",
    updated_at: post.updated_at,
  });
  expect(await movedTo(blog, "boat.png")).toBe("/media/boat-2.jpg");
  expect((await blog.visit("/media/boat-2.jpg")).headers["content-type"]).toBe("image/jpeg");
});

test("a version that cannot take the place says why, and leaves all as it was", async () => {
  const blog = await startBlog();
  const file = await upload(blog, "logo.png", png);
  await blog.db.updateTable("sites").set({ logo: "logo.png" }).execute();
  const [before, stored] = [await resized(blog), onDisk(blog)];
  const refusal = async (name, content) => {
    const answer = await replace(blog, file, name, content);
    expect([answer.statusCode, await rows(blog), onDisk(blog)]).toEqual([422, before, stored]);
    return textsOf(answer, ".alert-danger")[0];
  };
  const heavy = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><!--${randomBytes(3e6).toString("hex")}--></svg>`;
  expect(await refusal("", "")).toBe("Choose a file to upload.");
  expect(await refusal("a.png", "<html>")).toContain("The file is a web page.");
  expect(await refusal("a.pdf", PDF)).toContain(
    "logo.png is a picture, so a document cannot take its place.",
  );
  expect(await refusal("a.svg", heavy)).toContain("too large to go on every page");
  await blog.db.updateTable("sites").set({ max_storage_mb: 1 }).execute();
  expect(await refusal("a.svg", heavy)).toContain("This site may store 1 MB.");
});

test("an author renames and replaces a file only while nobody else uses it", async () => {
  const blog = await startBlog();
  const ann = await colleague(blog, "ann", "author");
  const file = await upload(ann, "a.png", png);
  const own = await ann.addPost({ body: "![](/media/a.png)" });
  for (const name of ["b", "c"]) {
    await blog.live();
    await ann.submit(`/media/${file.id}/rename`, { name });
  }
  expect((await blog.entry(own.id)).body).toBe("![](/media/c.png)");

  // By a name that it had before.
  await blog.addPost({ status: "draft", body: "![](/media/a.png)" });
  const before = await resized(blog);
  expect((await ann.post(`/media/${file.id}/rename`, { name: "d" })).statusCode).toBe(403);
  expect((await replace(ann, file, "a.png", await plain(9, 9).png().toBuffer())).statusCode).toBe(403);
  expect(await rows(blog)).toEqual(before);
  expect((await ann.get(`/media/${file.id}`)).$("#name, #file")).toHaveLength(0);
});
