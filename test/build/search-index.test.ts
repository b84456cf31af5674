import { readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { stem } from "porter2";
import { expect, test } from "vitest";
import { readQuery } from "../../assets/site/search/query.ts";
import { shardsFor } from "../../assets/site/search/shards.ts";
import { buildFromNothing } from "../../src/build/from-nothing.ts";
import { Run } from "../../src/build/run.ts";
import { BUCKETS, bucketOf } from "../../src/build/search/files.ts";
import { walkPostings, withWeights } from "../../src/build/search/postings.ts";
import { saveEntry } from "../../src/content/entries/save.ts";
import { purgeEntry, trashEntry } from "../../src/content/entries/trash.ts";
import { saveSettings } from "../../src/content/sites/settings.ts";
import { siteById } from "../../src/content/sites/site.ts";
import { startBlog, tempFolder } from "../support/blog.ts";
import { contentsOf } from "../support/folders.ts";
import { seeded } from "../support/random.ts";

test("postings hold what was set, in any order and across any gap", () => {
  const random = seeded(1);
  const expected = new Map();
  let postings = "";
  for (let step = 0; step < 500; step++) {
    const entry = random.between(1, random.pick([20, 2000, 2_000_000]));
    const weight = random.pick([0, 1, 2, 3, undefined]);
    if (weight === undefined) expected.delete(entry);
    else expected.set(entry, weight);
    postings = withWeights(postings, new Map([[entry, weight]]));
  }
  const read = [];
  walkPostings(postings, (entry, weight) => read.push([entry, weight]));
  expect(read).toEqual([...expected].sort((a, b) => a[0] - b[0]));
  expect(postings).toMatch(/^[!-~]+$/);
});

test("a query reads every word's own shard, and spends the rest of its budget on the likest", () => {
  const buckets = Array.from({ length: BUCKETS }, () => []);
  const longer = Array.from({ length: 40 }, (_, n) => `the${n + 10}`);
  for (const first of ["the", ...longer, "time", "timer", "times", "zebra"])
    buckets[bucketOf(first)].push([first, first, 10_000]);
  const read = shardsFor(readQuery("times zebra the"), { buckets, cards: [] }, 10_000, stem).map(
    ([name]) => name,
  );

  expect(read.sort()).toEqual(["the", ...longer.slice(0, 9), "time", "timer", "times", "zebra"]);
});

async function startIndexed(posts) {
  const blog = await startBlog({ posts });
  const folder = join(blog.liveFolder, "search");
  const versions = async () =>
    (await blog.files())
      .filter((path) => /^search\/(words|cards)\//.test(path))
      .map((path) => `${path} ${statSync(join(blog.liveFolder, path)).ino}`);
  return Object.assign(blog, {
    manifest: () => JSON.parse(readFileSync(join(folder, "index.json"), "utf8")),
    /** The folders of the index files that a change writes. */
    async writtenBy(change) {
      const before = await versions();
      await change();
      return (await versions()).filter((file) => !before.includes(file)).map((file) => file.split("/")[1]);
    },
    async expectAsBuilt(after) {
      await blog.live();
      const [out, run] = [tempFolder(), new Run(() => {})];
      const target = { siteId: blog.site.id, out, now: new Date().toISOString() };
      await buildFromNothing(blog.db, blog.dataDir, run, target).finally(() => run.stop());
      expect(contentsOf(folder), after).toEqual(contentsOf(join(out, "search")));
      rmSync(out, { recursive: true });
    },
  });
}

test("an edit rewrites the shards of the words that it changes, and a new post those of the newest", async () => {
  const blog = await startIndexed(0);
  const many = Array.from({ length: 6000 }, (_, n) => `co${(n * 7919).toString(36)}`).join(" ");
  const prose = "Waves break over granite while keepers trim their lamps";
  const old = await blog.addPost({ title: "Old", body: `${many} ${prose}` });
  for (let number = 2; number <= 32; number++) await blog.addPost({ title: `Post ${number}`, body: prose });
  await blog.live();
  const shards = blog.manifest().buckets.flat();
  expect(Math.max(...shards.map(([, , bytes]) => bytes))).toBeLessThanOrEqual(10_000);
  expect(shards.filter(([first]) => first.startsWith("co")).length).toBeGreaterThan(5);

  const edit = () => blog.submit(`/posts/${old.id}`, { body: `${many} ${prose} lighthouse` });
  expect((await blog.writtenBy(edit)).sort()).toEqual(["cards", "words"]);
  const add = () => blog.addPost({ title: "New", body: `${prose} coast` });
  expect((await blog.writtenBy(add)).sort()).toEqual(["cards", "words"]);
  expect(await blog.writtenBy(() => blog.addPost({ title: "Draft", status: "draft" }))).toEqual([]);

  await blog.submit(`/posts/${old.id}`, { body: many.slice(9000) });
  await blog.expectAsBuilt();
});

test("the index equals a fresh one as entries settle, come back among the newest, hide and are renumbered", async () => {
  const blog = await startIndexed(31);
  const { db } = blog;
  const site = await siteById(db, blog.site.id);
  const ids = (await db.selectFrom("entries").select("id").orderBy("id").execute()).map(({ id }) => id);
  const save = (id, fields) => saveEntry(db, site, { kind: "post", id, authorId: null }, fields);
  const purge = (id) => trashEntry(db, site, "post", id).then(() => purgeEntry(db, site, "post", id));
  const settledShards = () => blog.manifest().buckets.slice(1).flat().length;
  await blog.live();
  expect(settledShards()).toBe(0);

  const last = await blog.addPost({ title: "C++ في الكتاب", body: "重庆 Crème creme .NET" });
  await blog.expectAsBuilt("settling");
  expect(settledShards()).toBeGreaterThan(10);
  await save(last.id, { status: "draft" });
  await blog.expectAsBuilt("unsettling");
  expect(settledShards()).toBe(0);

  const changes = {
    "publishing again": () => save(last.id, { status: "published" }),
    "an edit": () =>
      save(ids[2], { title: "Text", body: "Crème creme crème, C# באביב 東京", summary: "Aside" }),
    unlisting: () => save(ids[3], { unlisted: true }),
    "an edit while search was off": async () => {
      await saveSettings(db, site, { search: "false" });
      await save(ids[2], { body: "Other words" });
      await blog.live();
      await saveSettings(db, site, { search: "true" });
    },
    "a purge": () => purge(ids[0]),
    "a new language": () => saveSettings(db, site, { language: "de" }),
  };
  for (const [name, change] of Object.entries(changes)) {
    await change();
    await blog.expectAsBuilt(name);
  }
  expect((await blog.files()).filter((path) => path.includes("stemmers"))).toEqual([
    "scripts/stemmers/de.js",
  ]);
});

test("a shard that moves whole from one bucket to another is kept", async () => {
  const blog = await startIndexed(0);
  const site = await siteById(blog.db, blog.site.id);
  const save = (id, status) =>
    saveEntry(blog.db, site, { kind: "post", id, authorId: null }, { title: "Zebra", body: "", status });
  for (let number = 1; number <= 31; number++) await save(undefined, number <= 24 ? "published" : "draft");
  const last = await blog.addPost({ title: "Zebra", body: "" });
  await blog.live();

  await save(last.id, "draft");
  await blog.expectAsBuilt("unsettling");
  await save(last.id, "published");
  await blog.expectAsBuilt("settling");
});
