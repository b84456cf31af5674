import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { restoreBackup } from "../../../src/backup/restore.ts";
import { BY_RULE, IF_DELETED, NEVER, OF_ENTRIES, REPLACED } from "../../../src/backup/site/tables.ts";
import { writeBackup } from "../../../src/backup/write-backup.ts";
import { renameSite } from "../../../src/content/sites/rename.ts";
import { tryLock } from "../../../src/queue/locks.ts";
import { rows, upload } from "../../media/files.ts";
import { PDF } from "../../media/images.ts";
import { addBlog, startBlog, startPressrun, tempFolder } from "../../support/blog.ts";
import { backUp, emptyPlace, quietly, rezipped, startFullBlog } from "../installation.ts";
import { at, contentOf, expectStored, remove, restore, rowsIn, schema } from "./restoring.ts";

const published = async (blog) =>
  Object.fromEntries(
    (await blog.files()).map((path) => [path, readFileSync(join(blog.liveFolder, path), "latin1")]),
  );

async function purge(blog, { id }) {
  await blog.submit(`/posts/${id}/delete`);
  await blog.submit(`/posts/${id}/purge`);
}

test("every table of a site's is named in src/backup/site/tables.ts, after those that it refers to", async () => {
  const shapes = await schema();
  const isSites = ({ name, hasSiteId, references }) =>
    name === "sites" ||
    hasSiteId ||
    references.some(({ table }) => table !== name && isSites(shapes.get(table)));
  const tables = [...shapes.values()].filter(isSites).map(({ name }) => name);
  expect([...REPLACED, ...OF_ENTRIES, ...IF_DELETED, ...BY_RULE, ...NEVER].sort()).toEqual(tables.sort());

  const order = ["sites", "users", ...REPLACED, ...OF_ENTRIES, ...IF_DELETED];
  for (const [index, name] of order.entries()) {
    if (name === "sites") continue;
    for (const { table } of shapes.get(name).references)
      expect(order.slice(0, index + 1), name).toContain(table);
  }
  // What stays while the content is replaced is put back only if it refers to entries. Uploads go with their imports.
  const others = [...shapes.values()].filter(({ name }) => !REPLACED.includes(name));
  const loose = others.flatMap(({ name, references }) =>
    references.filter(({ table }) => table !== "entries" && REPLACED.includes(table)).map(() => name),
  );
  expect(loose).toEqual(["import_uploads"]);
});

test("a site goes back whole, with its ids, while its neighbour stays as it is; and that can be undone", async () => {
  const blog = await startFullBlog();
  const other = await addBlog(blog.server, "other");
  const [first, second, cat] = (await rowsIn(blog, "entries")).sort((a, b) => a.id - b.id);
  const then = { rows: await contentOf(blog), files: await published(blog) };
  const { file } = await backUp(blog);

  await purge(blog, cat);
  await blog.submit(`/media/${(await rows(blog))[0].id}/delete`);
  await blog.submit(`/posts/${first.id}`, { title: "Spoilt", slug: "spoilt", body: "Oops." });
  await blog.addPost({ title: "Since" });
  await upload(blog, "new.pdf", PDF);
  await blog.submit("/settings", { title: "Renamed" });
  await other.addPost({ title: "Next door" });
  const since = { rows: await contentOf(blog), files: await published(blog), other: await contentOf(other) };
  const stale = await blog.entry(first.id);

  const plan = await restore(blog, file, { confirm: () => false });
  const said = plan.changes.map(({ what, back, changed, gone }) => [
    what,
    back.names,
    changed.names,
    gone.names,
  ]);
  expect(said).toEqual(
    expect.arrayContaining([
      ["Posts", [cat.title], ["Post 1"], ["Since"]],
      ["Media", ["dot.png"], [], ["new.pdf"]],
      ["Comments", ["Reader"], [], []],
      ["Settings", [], ["Title"], []],
    ]),
  );
  expect(await contentOf(blog)).toEqual(since.rows);

  const { kept } = await restore(blog, file);
  expect(await contentOf(blog)).toEqual(then.rows);
  expect(await published(blog)).toEqual(then.files);
  expect(await contentOf(other)).toEqual(since.other);
  expect((await restore(blog, file, { confirm: () => false })).changes).toEqual([]);
  const save = ({ id, version }) => blog.post(`/posts/${id}`, { version, title: "From an open tab" });
  expect((await save(stale)).statusCode).toBe(409);
  expect((await blog.entry(second.id)).version).toBe(second.version);

  await restore(blog, kept);
  expect(await contentOf(blog)).toEqual(since.rows);
  expect(await published(blog)).toEqual(since.files);
  const whole = restoreBackup(await emptyPlace(), kept, { replace: true, ...quietly });
  await expect(whole).rejects.toThrow("has only one site. Add --site blog");
});

test("a copy stands beside the original, and refers only to its own rows", async () => {
  const blog = await startFullBlog();
  const category = await blog.addCategory({ name: "Walks" });
  const post = await blog.addPost({ title: "Walk", category_ids: [category.id] });
  const home = await blog.addPage({ title: "Welcome", body: "Come in." });
  await blog.submit("/settings", { home_page_id: home.id, url: "https://example.org/" });
  const unsaved = {
    title: "Walk",
    body: "Half a thought",
    category_ids: [category.id],
    tab: "a",
    sequence: 1,
  };
  expect((await blog.post(`/posts/${post.id}/autosave`, unsaved)).statusCode).toBe(200);
  const before = await contentOf(blog);
  const { file } = await backUp(blog);

  const copy = at(blog, (await restore(blog, file, { as: "Old" })).site);
  expect(copy.site).toMatchObject({ slug: "old", url: "" });
  expect(await copy.read("/")).toContain("Come in.");
  expect(await copy.titlesAt("/categories/walks/")).toEqual(["Walk"]);
  expect(await copy.read("/posts/cat/")).toContain("Comment 204.");
  await copy.read("/media/dot.png");
  const comments = new Map((await rowsIn(copy, "comments")).map((one) => [one.guid, one]));
  expect(comments.get("c0").parent_id).toBe(comments.get("c204").id);
  const [{ entry_id }] = await rowsIn(copy, "working_copies");
  const { $ } = await copy.get(`/posts/${entry_id}`);
  expect($("[name=body]").text()).toContain("Half a thought");
  expect($("[name=category_ids]:checked").val()).toBe(String((await rowsIn(copy, "categories"))[0].id));
  await copy.addPost({ title: "Only in the copy" });
  expect(await contentOf(blog)).toEqual(before);

  await expect(restore(blog, file, { as: "old" })).rejects.toThrow("The slug old is taken.");
  await expect(restore(blog, file, { as: "../x" })).rejects.toThrow("letters a to z and digits");
  await expect(restore(blog, file, { as: "" })).rejects.toThrow("Type a slug for the copy");
  await expect(restore(blog, file, { site: "nope" })).rejects.toThrow("no site “nope”. It has blog.");
});

test("a deleted site returns with its ids, unless its slug has been taken", async () => {
  const blog = await startFullBlog();
  const then = { rows: await contentOf(blog), files: await published(blog) };
  const { file } = await backUp(blog);
  await remove(blog);
  expect((await restore(blog, file)).action).toBe("return");
  expect(await contentOf(blog)).toEqual(then.rows);
  expect(await published(blog)).toEqual(then.files);
  expect(existsSync(join(blog.dataDir, "sites/blog/gone"))).toBe(false);

  await remove(blog);
  await blog.request({ method: "POST", url: "/sites", payload: { title: "Newcomer", slug: "blog" } });
  await expect(restore(blog, file)).rejects.toThrow("Another site has taken the slug blog.");
});

test("a renamed site is found by either slug, and keeps the new one", async () => {
  const blog = await startBlog({ posts: 1 });
  await upload(blog, "a.pdf", PDF);
  const { file } = await backUp(blog);
  const moved = at(
    blog,
    await renameSite(blog.db, blog.server.services.config, blog.site, { slug: "moved" }),
  );
  for (const site of ["blog", "moved"]) {
    await moved.addPost({ title: "Since" });
    expect((await restore(blog, file, { site })).notes).toContain(
      "It was called blog then, and keeps the slug moved.",
    );
    expect(await moved.titlesAt("/")).toEqual(["Post 1"]);
  }
  await expectStored(moved, PDF);
  expect((await blog.visit("/")).statusCode).toBe(301);
});

test.for(["0.1.0", "0.2.0"])(
  "a site of release %s joins an installation in which some of its ids are taken",
  async (release) => {
    const blog = await startBlog({ posts: 1 });
    await blog.db.updateTable("users").set({ email: "ada@example.org" }).execute();
    const before = await contentOf(blog);
    const folder = join("test/releases", release);
    const wish = { site: "garden" };
    const garden = at(blog, (await restore(blog, join(folder, "backup.zip"), wish)).site);
    const { pages } = JSON.parse(readFileSync(join(folder, "known.json"), "utf8"));
    for (const [address, texts] of Object.entries(pages.garden)) {
      const { statusCode, body, headers } = await garden.visit(address);
      expect(statusCode === 404, address).toBe(texts === null);
      for (const text of texts ?? []) expect(headers.location ?? body, address).toContain(text);
    }
    await garden.read("/media/tulip.png");
    expect(await contentOf(blog)).toEqual(before);

    // Only the entry whose id was taken has a new one, and it keeps that from now on.
    const ids = async () => (await rowsIn(garden, "entries")).map(({ id }) => id).sort((a, b) => a - b);
    const first = await ids();
    expect(first[0]).toBe(2);
    expect((await blog.addPost()).id).toBeGreaterThan(first.at(-1));
    expect((await restore(blog, join(folder, "backup.zip"), wish)).action).toBe("replace");
    expect(await ids()).toEqual(first);
  },
);

test("with no account for any owner, the site goes to an operator, and its posts to nobody with the same id", async () => {
  const server = await startPressrun();
  const blog = await addBlog(server, "blog");
  const file = "test/releases/0.2.0/backup.zip";
  await expect(restore(blog, file, { site: "garden" })).rejects.toThrow(
    "None of the site’s owners has an account here.",
  );
  await blog.db.updateTable("users").set({ is_admin: 1 }).execute();
  const { site, notes } = await restore(blog, file, { site: "garden" });
  expect(notes.join()).toContain("Its members are blog@example.org (owner).");
  expect(new Set((await rowsIn(at(blog, site), "entries")).map(({ author_id }) => author_id))).toEqual(
    new Set([null]),
  );
});

test("a backup without media uses the files that are here, and names the others", async () => {
  const blog = await startBlog();
  await upload(blog, "a.pdf", PDF);
  await upload(blog, "b.pdf", Buffer.concat([PDF, Buffer.from("\n")]));
  const file = join(tempFolder(), "backup.zip");
  await writeBackup({ db: blog.db, dataDir: blog.dataDir, ...quietly }, file);
  await blog.submit(`/media/${(await rows(blog))[1].id}/delete`);
  const { site, lost } = await restore(blog, file, { as: "copy" });
  expect(lost).toEqual(["b.pdf"]);
  await expectStored(at(blog, site), PDF);
});

test("a damaged file or a running import changes nothing, and a save during the restore is in what it keeps", async () => {
  const blog = await startBlog();
  await upload(blog, "a.pdf", PDF);
  const { file } = await backUp(blog);
  const [{ id, hash }] = await rows(blog);
  await blog.submit(`/media/${id}/delete`);
  const before = await contentOf(blog);
  const { config, storage } = blog.server.services;

  const spoilt = rezipped(readFileSync(file), (files) => files[`sites/blog/media/${hash}`].fill(0));
  await expect(restore(blog, spoilt)).rejects.toThrow("does not match its checksum");
  const lock = await tryLock(config, "import", blog.site.id);
  await expect(restore(blog, file).finally(lock.release)).rejects.toThrow("An import or another restore");
  expect(await contentOf(blog)).toEqual(before);
  expect(readdirSync(config.backups.folder)).toEqual([]);

  let late;
  const slow = Object.create(storage);
  slow.prepare = async (...args) => {
    late ??= await blog.addPost({ title: "Just in time" });
    return storage.prepare(...args);
  };
  const { kept, changes } = await restore(
    { server: { services: { ...blog.server.services, storage: slow } } },
    file,
  );
  expect(changes[0].gone.names).toEqual([late.title]);
  expect(await blog.titlesAt("/")).toEqual([]);
  expect(readdirSync(config.backups.folder)).toHaveLength(1);
  await restore(blog, kept);
  expect(await blog.titlesAt("/")).toEqual([late.title]);
});
