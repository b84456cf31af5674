import { hash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sql } from "kysely";
import pMap from "p-map";
import { expect, onTestFinished, test, vi } from "vitest";
import { saveEntry } from "../../src/content/entries/save.ts";
import { storageUse } from "../../src/content/sites/quotas.ts";
import { addFile, insertFile } from "../../src/media/add.ts";
import { prepareFile } from "../../src/media/prepare.ts";
import { deleteFile } from "../../src/media/remove.ts";
import { finishVariants } from "../../src/media/resizer.ts";
import { MediaStore } from "../../src/media/store.ts";
import { measureSites } from "../../src/operator/sizes.ts";
import { S3Client } from "../../src/remote/s3-client.ts";
import { FileCache } from "../../src/storage/file-cache.ts";
import { CONDEMNED_SECONDS, collectUnused, GRACE_SECONDS } from "../../src/storage/stored-files.ts";
import { trimDataFolder } from "../../src/storage/trim.ts";
import { inSeconds } from "../../src/time.ts";
import { startHost } from "../import/importing.ts";
import { PDF, plain } from "../media/images.ts";
import { tempFolder } from "../support/blog.ts";
import { startSite } from "./machines.ts";

const HOUR = 3600_000;

test("files are collected once nothing has named them for a while, and never from under a sender", async () => {
  const { bucket, db, site, machine } = await startSite();
  const { storage, publish, served, fromNothing } = await machine();
  const store = new MediaStore(storage, site);
  const timePasses = () =>
    db
      .updateTable("stored_files")
      .set({ unused_since: inSeconds(-GRACE_SECONDS - 1) })
      .where("unused_since", "is not", null)
      .execute();
  const collectLater = () =>
    storage
      .collect()
      .then(timePasses)
      .then(() => storage.collect());
  const save = (body, id) =>
    saveEntry(db, site, { kind: "post", id, authorId: null }, { status: "published", title: "Post", body });
  const pdf = { name: "a.pdf", content: PDF };
  const pdfKey = `sites/blog/media/${hash("sha256", PDF)}`;

  await addFile(db, store, { name: "unused.jpg", content: await plain(40, 30).jpeg().toBuffer() });
  await finishVariants(db, store);
  const { file } = await addFile(db, store, pdf);
  await save("[File](/media/a.pdf)");
  await publish();
  await deleteFile(db, store, file.id, { evenIfUsed: true });
  expect(await collectLater(), "the library or a published page names every file").toBe(0);

  await publish();
  expect(await storage.collect(), "a reader may have just looked it up").toBe(0);
  await timePasses();
  const arriving = await prepareFile(store, pdf);
  await storage.collect();
  await insertFile(db, store, arriving);
  expect(bucket.keys()).toContain(pdfKey);

  // The same file is uploaded again while the collector, which has lost its connection, is deleting it.
  const condemnAndRemove = async (remove) => {
    const { id } = await db.selectFrom("media").select("id").where("name", "=", "a.pdf").executeTakeFirst();
    await deleteFile(db, store, id, { evenIfUsed: true });
    await storage.collect().then(timePasses);
    await collectUnused(db, remove);
  };
  let adding;
  await condemnAndRemove(async (keys) => {
    expect(keys).toEqual([pdfKey]);
    await sql`select pg_terminate_backend(pid) from pg_stat_activity
      where datname = current_database() and state = 'idle in transaction'`.execute(db);
    const queries = vi.spyOn(db.getExecutor(), "executeQuery");
    let isAdded = false;
    adding = addFile(db, store, pdf).then(() => (isAdded = true));
    const tries = () =>
      queries.mock.calls.filter(([query]) => query.sql.includes("into stored_files")).length;
    await expect.poll(() => isAdded || tries() > 1).toBe(true);
    await fetch(bucket.at(pdfKey), { method: "DELETE" });
  });
  await adding;
  expect(bucket.keys()).toContain(pdfKey);

  // The collector is paused until its request is too old for the bucket, and the file is sent meanwhile.
  await condemnAndRemove(async () => {
    const condemned_at = inSeconds(-CONDEMNED_SECONDS - 1);
    await db.updateTable("stored_files").set({ condemned_at }).where("key", "=", pdfKey).execute();
    await addFile(db, store, pdf);
  });
  expect(await db.selectFrom("stored_files").selectAll().where("key", "=", pdfKey).execute()).toEqual([
    { key: pdfKey, unused_since: null, condemned_at: null },
  ]);

  // A worker sends its files, and sleeps so long that they are collected.
  await save("Changed", 1);
  const keepAll = storage.keepAll.bind(storage);
  vi.spyOn(storage, "keepAll").mockImplementationOnce(async (files) => {
    await keepAll(files);
    expect(await collectLater()).toBe(files.size);
  });
  await publish();
  expect(await collectLater()).toBeGreaterThan(0);
  expect(await (await machine()).served()).toEqual(await fromNothing());
  const pages = new Set(Object.values(await served()).filter((content) => content !== null));
  expect(bucket.keys()).toHaveLength(pages.size + 3);

  await measureSites(db, storage);
  const stored = async (folder) =>
    (await pMap(storage.list(folder), ({ bytes }) => bytes)).reduce((a, b) => a + b);
  const { media, resized, published } = await storageUse(db, site);
  expect([media + resized, published]).toEqual([
    await stored("sites/blog/media"),
    await stored("sites/blog/published"),
  ]);

  await db.deleteFrom("sites").execute();
  await storage.removeFolder("sites/blog/media");
  expect(await collectLater()).toBe(pages.size);
  expect(bucket.keys()).toEqual([]);
  expect(await db.selectFrom("stored_files").selectAll().execute()).toEqual([]);
});

test("a deletion is signed with the time that it was decided, however late it is sent", async () => {
  const dates = [];
  const host = await startHost((request, response) => {
    dates.push(request.headers["x-amz-date"]);
    response.end("<DeleteResult/>");
  });
  const settings = {
    endpoint: host.url,
    region: "here",
    bucket: "b",
    prefix: "",
    access_key: "a",
    secret_key: "s",
  };
  const client = new S3Client(settings, { allows: () => true, signal: new AbortController().signal });
  onTestFinished(() => client.close());

  await client.remove(["a"], "2020-01-02T03:04:05.678Z");

  expect(dates).toEqual(["20200102T030405Z"]);
});

test("the data folder is trimmed by size and age, and a copy from before a restart is checked", async () => {
  const { machine } = await startSite();
  const { storage, publish, publisher, served } = await machine();
  await publish();
  const good = await served();
  publisher.forget();
  const { path } = await (await storage.live.open("blog")).find("index.html");
  const left = () => [path, join(storage.dataDir, "sites/blog/cache.sqlite")].filter(existsSync).length;

  await trimDataFolder(storage.dataDir, 0);
  await trimDataFolder(storage.dataDir, 2 ** 30, Date.now() + HOUR);
  expect(left()).toBe(2);
  for (const [bytes, hours] of [
    [0, 1],
    [2 ** 30, 15 * 24],
  ]) {
    await trimDataFolder(storage.dataDir, bytes, Date.now() + hours * HOUR);
    expect(left()).toBe(0);
    expect((await publish()).written).toBe(0);
    expect(await served()).toEqual(good);
    publisher.forget();
  }

  const key = `sites/blog/media/${hash("sha256", "Whole")}`;
  vi.spyOn(Date, "now").mockReturnValue(Date.now() + 1e6 * HOUR);
  const cache = new FileCache({ dataDir: tempFolder(), cacheMb: 1 }, async (_, into) =>
    writeFileSync(into, "Whole"),
  );
  onTestFinished(() => cache.close());
  writeFileSync(await cache.local(key), "");
  expect(readFileSync(await cache.local(key), "utf8")).toBe("Whole");
});

test("the copy of a picture for sharing is kept while no page shows it", async () => {
  const { db, site, machine } = await startSite();
  const store = new MediaStore((await machine()).storage, site);
  await addFile(db, store, { name: "unused.webp", content: await plain(1400, 800).webp().toBuffer() });
  await finishVariants(db, store);
  const { sharing } = await db.selectFrom("media").select("sharing").executeTakeFirst();

  await collectUnused(db, async () => {});
  const copy = db
    .selectFrom("stored_files")
    .where("key", "=", `sites/blog/media/${JSON.parse(sharing).hash}`);
  expect(await copy.select("unused_since").execute()).toEqual([{ unused_since: null }]);
});
