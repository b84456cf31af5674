import { readFileSync, utimesSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { requestsOf } from "../../src/content/sites/edit.ts";
import { storageUse } from "../../src/content/sites/quotas.ts";
import { openDatabase } from "../../src/db/open.ts";
import { variantsOf } from "../../src/db/tables/media.ts";
import { addFile } from "../../src/media/add.ts";
import { prepareFile } from "../../src/media/prepare.ts";
import { finishVariants } from "../../src/media/resizer.ts";
import { insertRestored, prepareRestore } from "../../src/media/restore.ts";
import { measureSites } from "../../src/operator/sizes.ts";
import { addBlog, startBlog, startPressrun } from "../support/blog.ts";
import { onDisk, resized, rows, storeOf, upload } from "./files.ts";
import { PDF, plain, tagged, twoTone } from "./images.ts";

/** A site as a command sees it while no server runs. */
async function stoppedBlog() {
  const blog = await startBlog();
  await blog.server.stop();
  blog.db = await openDatabase(blog.server.services.config);
  onTestFinished(() => blog.db.destroy());
  return blog;
}

const photo = async (name, colour) => ({ name, content: await plain(40, 30, colour).jpeg().toBuffer() });

test("a server that starts makes the missing sizes, and its daily sweep clears what a crash left", async () => {
  const blog = await stoppedBlog();
  const store = storeOf(blog);
  await addFile(blog.db, store, await photo("a.jpg"));
  await (await prepareFile(store, await photo("no-row.jpg", "#111"))).keep();
  utimesSync((await prepareFile(store, await photo("abandoned.jpg"))).path, 0, 0);
  const arriving = await prepareFile(store, await photo("arriving.jpg"));

  await blog.db.deleteFrom("chores").execute();
  const { db } = (await startPressrun({ PRESSRUN_DATA: blog.dataDir })).services;
  const [file] = await resized(blog);
  const wanted = [file.hash, variantsOf(file)[0].hash, basename(arriving.path)];
  const names = () => onDisk(blog).map((path) => basename(path));
  await expect.poll(() => names().sort()).toEqual(wanted.sort());

  // Work that wakes no queue, like a command's. On a second connection in this thread, SQLite would deadlock.
  await db.updateTable("media").set({ variants: null }).execute();
  expect(variantsOf((await resized(blog))[0])).toHaveLength(1);
});

test("a command finishes the sizes itself, and one bad image holds up no other", async () => {
  const blog = await stoppedBlog();
  const store = storeOf(blog);
  await addFile(blog.db, store, await photo("good.jpg"));
  const { file } = await addFile(blog.db, store, await photo("bad.jpg", "#111"));
  writeFileSync(await store.local(file.hash), "rot");

  const skipped = [];
  await finishVariants(blog.db, store, { onSkip: (message) => skipped.push(message) });
  expect((await rows(blog)).map((row) => JSON.parse(row.variants).length)).toEqual([1, 0]);
  expect(skipped).toEqual([expect.stringContaining("bad.jpg could not be resized")]);
});

test("a command leaves a site's images to the process that is at work on them, and waits for it", async () => {
  const blog = await stoppedBlog();
  const [store, { config }] = [storeOf(blog), blog.server.services];
  await addFile(blog.db, store, await photo("a.jpg"));
  const begun = [];
  const finish = () => finishVariants(blog.db, store, { config, onProgress: (left) => begun.push(left) });
  await Promise.all([finish(), finish()]);
  expect(begun).toEqual([1]);
  expect(variantsOf((await rows(blog))[0])).toHaveLength(1);
});

test("a backlog of sharing copies, as an upgrade leaves, is published once", async () => {
  const blog = await stoppedBlog();
  const store = storeOf(blog);
  for (const colour of ["#111", "#555", "#999"])
    await addFile(blog.db, store, { name: "a.webp", content: await plain(40, 30, colour).webp().toBuffer() });
  await finishVariants(blog.db, store);
  await blog.db.updateTable("media").set({ sharing: null }).execute();
  const before = await requestsOf(blog.db, blog.site.id);

  // Each picture takes a whole batch's time.
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  await finishVariants(blog.db, store, { onProgress: () => vi.setSystemTime(Date.now() + 10_000) });
  expect((await rows(blog)).filter((file) => file.sharing)).toHaveLength(3);
  const once = { requested: before.requested + 1, reloaded: before.reloaded };
  expect(await requestsOf(blog.db, blog.site.id)).toMatchObject(once);
});

test("the sharing copies that an upgrade makes take none of a site's room", async () => {
  const blog = await stoppedBlog();
  const { db, site } = blog;
  const store = storeOf(blog);
  const measured = async () => {
    const published = db.updateTable("publish_states");
    await published
      .set(({ ref }) => ({ attempted: ref("requested"), published: ref("requested") }))
      .execute();
    await measureSites(db, blog.server.services.storage);
    return storageUse(db, site);
  };
  await measured();
  await addFile(db, store, { name: "a.webp", content: await plain().webp().toBuffer() });
  // As the upgrade leaves them.
  await db.updateTable("media").set({ variants: "[]" }).execute();
  await db.updateTable("site_sizes").set({ request: 0, exempt: null }).execute();

  const before = await measured();
  await finishVariants(db, store);
  const after = await measured();
  expect(after.resized).toBeGreaterThan(before.resized);
  expect(after.total).toBe(before.total);
});

test("a library is restored exactly, and a tampered one is refused without a trace", async () => {
  const blog = await startBlog();
  const { id } = await upload(
    blog,
    "a.jpg",
    await tagged(twoTone(800, 600).withMetadata({ orientation: 6 }))
      .jpeg()
      .toBuffer(),
  );
  await blog.submit(`/media/${id}`, { alt: "Two tones" });
  await upload(blog, "b.webp", await plain().webp().toBuffer());
  await upload(blog, "c.pdf", PDF);
  const originals = await resized(blog);
  const read = ({ hash }) => readFileSync(onDisk(blog).find((path) => basename(path) === hash));
  const exported = (file) => ({
    ...file,
    content: read(file),
    variants: variantsOf(file).map((variant) => () => read(variant)),
  });
  const copy = await addBlog(blog.server, "copy");
  const restore = async (file) =>
    insertRestored(copy.db, storeOf(copy), await prepareRestore(storeOf(copy), file));

  const first = exported(originals[0]);
  for (const [change, cause] of [
    [{ name: "a.html" }, "name does not fit"],
    [{ name: "../a.jpg" }, "name does not fit"],
    [{ content: Buffer.from("<html>") }, "web page"],
    [{ variants: [first.variants[0], () => PDF] }, "must be WebP"],
  ]) {
    await expect(restore({ ...first, ...change })).rejects.toThrow(cause);
  }
  expect(onDisk(copy)).toEqual([]);

  for (const file of originals) await restore(exported(file));
  await expect(restore(first)).rejects.toThrow("already has a file named a.jpg");
  const portable = (files) => files.map(({ id, site_id, uploader_id, created_at, ...file }) => file);
  expect(portable(await resized(copy))).toEqual(portable(originals));
  expect(onDisk(copy).map((path) => basename(path))).toEqual(onDisk(blog).map((path) => basename(path)));
});
