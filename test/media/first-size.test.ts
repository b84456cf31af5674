import { readFileSync } from "node:fs";
import sharp from "sharp";
import { expect, onTestFinished, test, vi } from "vitest";
import { openDatabase } from "../../src/db/open.ts";
import { copiesOf, variantsOf } from "../../src/db/tables/media.ts";
import { addFile } from "../../src/media/add.ts";
import { renameFile } from "../../src/media/rename.ts";
import { finishVariants } from "../../src/media/resizer.ts";
import { insertRestored, prepareRestore } from "../../src/media/restore.ts";
import { resize } from "../../src/media/variants.ts";
import { addBlog, startBlog } from "../support/blog.ts";
import { onDisk, refusal, resized, rows, storeOf, upload } from "./files.ts";

/** Too heavy to be shared as it is. */
function photograph(width = 1200) {
  const noise = { type: "gaussian", mean: 128, sigma: 60 };
  return sharp({ create: { width, height: 400, channels: 3, noise } })
    .jpeg({ quality: 100, chromaSubsampling: "4:4:4" })
    .toBuffer();
}

const namesOf = (file) => variantsOf(file).map(({ name }) => name);

test("a post is live with a light copy of its photograph at once, and the further sizes follow", async () => {
  const blog = await startBlog();
  const photo = await photograph();
  // The further sizes wait for a pause after the upload, so the clock stands still.
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  await upload(blog, "a.jpg", photo);
  await blog.addPost({ title: "Trip", body: "![](/media/a.jpg)" });
  expect(await blog.read("/posts/trip/")).toContain('srcset="/media/a.jpg.960w.webp 960w"');
  const published = (width) => readFileSync(`${blog.liveFolder}/media/a.jpg.${width}w.webp`);
  expect(published(960).length).toBeLessThan(photo.length / 2);

  vi.useRealTimers();
  await resized(blog);
  expect(await blog.read("/posts/trip/")).toMatch(/srcset="\S+ 480w, \S+ 960w, \S+ 1200w"/);
  for (const { width, content } of await resize(photo)) expect(published(width).equals(content)).toBe(true);
});

test("a photograph that is cut short or sent twice leaves nothing behind", async () => {
  const blog = await startBlog();
  const photo = await photograph();
  expect(await refusal(blog, "a.jpg", photo.subarray(0, -20_000))).toContain("damaged or cut short");
  expect(onDisk(blog)).toEqual([]);

  await upload(blog, "a.jpg", photo);
  await upload(blog, "a.jpg", photo);
  await finishVariants(blog.db, storeOf(blog));
  const [file] = await resized(blog);
  await expect.poll(() => onDisk(blog).length).toBe(1 + copiesOf(file).length);
});

test("a photograph that is renamed or exported with its first size alone still gets the rest", async () => {
  const blog = await startBlog();
  const copy = await addBlog(blog.server, "copy");
  await blog.server.stop();
  const db = await openDatabase(blog.server.services.config);
  onTestFinished(() => db.destroy());
  blog.db = copy.db = db;
  const [store, content] = [storeOf(blog), await photograph()];
  const { file } = await addFile(db, store, { name: "a.jpg", content });
  const variants = variantsOf(file).map(
    ({ hash }) =>
      () =>
        store.read(hash),
  );
  await insertRestored(
    db,
    storeOf(copy),
    await prepareRestore(storeOf(copy), { name: "b.jpg", content, variants }),
  );
  await renameFile(db, store, file.id, { name: "b" });

  for (const site of [blog, copy]) {
    expect(namesOf((await rows(site))[0])).toEqual(["b.jpg.960w.webp"]);
    await finishVariants(db, storeOf(site));
    expect(namesOf((await rows(site))[0])).toEqual([
      "b.jpg.480w.webp",
      "b.jpg.960w.webp",
      "b.jpg.1200w.webp",
    ]);
  }
});
