import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readInstallation, recordInstallation } from "../../src/content/installation.ts";
import Sqlite from "../../src/db/sqlite-library.mjs";
import { PublishTask, publishSite } from "../../src/publish/task.ts";
import { enqueue } from "../../src/queue/enqueue.ts";
import { addBlog, startBlog, startPressrun } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";
import { contentsOf } from "../support/folders.ts";

const history = (blog) =>
  blog.db
    .selectFrom("publishes")
    .selectAll()
    .where("site_id", "=", blog.site.id)
    .orderBy("id", "desc")
    .execute();
const inFolder = (blog, name) => join(blog.liveFolder, "..", name);

/** Holds a site's builds back, as a long one in another process would. */
function holdBuilds(blog) {
  const lock = new Sqlite(inFolder(blog, "publish.lock"));
  lock.exec("begin immediate");
  return () => lock.close();
}

async function inodes(blog) {
  return new Map((await blog.files()).map((path) => [path, statSync(join(blog.liveFolder, path)).ino]));
}

test("saves return while a build waits, merge into few, and hold up no other site", async () => {
  const blog = await startBlog();
  const other = await addBlog(blog.server, "other");
  await blog.live();
  const before = (await history(blog)).length;
  const release = holdBuilds(blog);
  for (let number = 1; number <= 8; number++) await blog.addPost({ title: `Burst ${number}` });
  expect((await blog.get("/posts")).$(".publish").text()).toContain("Publishing");
  await other.addPost({ title: "Meanwhile" });
  expect(await other.titlesAt("/")).toEqual(["Meanwhile"]);

  release();
  expect(await blog.titlesAt("/")).toHaveLength(8);
  expect((await history(blog)).length - before).toBeLessThanOrEqual(2);
  expect((await blog.get("/posts")).$(".publish a[target]").attr("href")).toBe(`${blog.base}/visit?path=%2F`);
});

test("a refused save queues nothing, and an accepted one survives a restart", async () => {
  const blog = await startBlog();
  await blog.live();
  await blog.server.services.queue.stop(0);
  await blog.post("/pages", { title: "" });
  expect((await blog.get("/publishes/state")).body).toContain("Site is up to date");
  await blog.addPost({ title: "Pending" });
  await blog.server.stop();
  expect(existsSync(join(blog.liveFolder, "posts/pending"))).toBe(false);

  await startPressrun({ PRESSRUN_DATA: blog.dataDir, PRESSRUN_URL: blog.server.url });
  await expect.poll(() => existsSync(join(blog.liveFolder, "posts/pending/index.html"))).toBe(true);
});

test("typing has a builder load the site ahead of the save, and publishes nothing", async () => {
  // With a shared queue, nobody knows which machine will take the save.
  const blog = await startBlog({ posts: 1, env: { DATABASE_URL: "" } });
  await blog.live();
  const [good, runs] = [contentsOf(blog.liveFolder), await history(blog)];
  // Loading makes the cache again, which is the only trace that it leaves.
  for (const suffix of ["", "-wal", "-shm"]) rmSync(inFolder(blog, `cache.sqlite${suffix}`));
  expect((await blog.post("/posts/1/autosave", { body: "Still typing", tab: "a" })).statusCode).toBe(200);
  await blog.server.services.queue.stop(60_000);

  expect(existsSync(inFolder(blog, "cache.sqlite"))).toBe(true);
  expect([contentsOf(blog.liveFolder), await history(blog)]).toEqual([good, runs]);
});

test("a failed build leaves the last good site up, and shows its reason and a retry", async () => {
  const blog = await startBlog({ posts: 3 });
  await blog.live();
  const good = contentsOf(blog.liveFolder);
  await blog.useTheme({
    "_default/single.html": "Changed",
    "_default/list.html": "\n{% render 'partials/gone.html' %}",
  });
  const error = '_default/list.html, line 2: the theme has no file "partials/gone.html".';

  expect(await blog.settled()).toEqual({ state: "failed", error });
  expect(contentsOf(blog.liveFolder)).toEqual(good);
  const { $ } = await blog.get("");
  expect($(".publish-label").text()).toBe("Publishing failed");
  expect($(".site-notice").text()).toContain(error);
  expect($(".site-notice form").attr("action")).toBe(`${blog.base}/publishes`);
  await blog.submit("/publishes");
  await blog.settled();
  expect((await history(blog))[0]).toMatchObject({ cause: "Published by hand", error });

  await blog.useTheme({}, "simplecss");
  await blog.live();
  expect(contentsOf(blog.liveFolder)).toEqual(good);
});

test("a publish that cannot write backs off in one line of history, and a save still tries at once", async () => {
  const blog = await startBlog();
  await blog.live();
  blog.server.services.log.level = "silent";
  const lock = inFolder(blog, "publish.lock");
  rmSync(lock);
  mkdirSync(lock);
  const state = blog.db.selectFrom("publish_states").select("due_at");
  const pause = async (tries) => {
    await expect
      .poll(async () => (await history(blog))[0])
      .toMatchObject({ tries, error: expect.any(String) });
    const [{ due_at }, [last]] = [await state.executeTakeFirst(), await history(blog)];
    return Math.round((Date.parse(due_at) - Date.parse(last.started_at) - last.duration_ms) / 5000) * 5;
  };
  const skipPause = () =>
    blog.db.transaction().execute(async (tx) => {
      await tx.updateTable("publish_states").set({ due_at: "2020-01-01T00:00:00.000Z" }).execute();
      await enqueue(tx, "publish", blog.site.id);
    });

  const before = (await history(blog)).length;
  await blog.addPost({ title: "First" });
  const pauses = [await pause(1)];
  expect((await history(blog))[0].error).toMatch(/^Something went wrong on the server\..*unable to open/);
  for (let tries = 2; tries <= 8; tries++) pauses.push(await skipPause().then(() => pause(tries)));
  expect(pauses).toEqual([5, 10, 20, 40, 80, 160, 300, 300]);
  expect(await history(blog)).toHaveLength(before + 1);
  expect((await blog.get("/publishes")).$(".rows li").first().text()).toMatch(/“First”.*Failed 8 times: /s);

  await blog.addPost({ title: "Second" });
  expect(await pause(1)).toBe(5);
  rmSync(lock, { recursive: true });
  await skipPause();
  await expect.poll(() => blog.settled()).toEqual({ state: "live" });
  expect(await blog.titlesAt("/")).toEqual(["Second", "First"]);
});

test("sites are due in the order that they began to wait, and an upgrade is a backlog", async () => {
  const old = await startBlog();
  const [young, idle] = [await addBlog(old.server, "young"), await addBlog(old.server, "idle")];
  for (const blog of [old, young, idle]) await blog.live();
  const { services } = old.server;
  await services.queue.stop();
  await recordInstallation(old.db, { ...(await readInstallation(old.db)), release: "another" });
  await young.submit("/settings", { title: "Renamed" });
  await old.addPost({ title: "Later" });
  await young.addPost({ title: "Last" });

  const task = new PublishTask(services);
  expect([await task.due(), await task.backlog()]).toEqual([[young.site.id, old.site.id], [idle.site.id]]);
});

test("a file becomes a folder, and a file again, in one publish each", async () => {
  const blog = await startBlog();
  for (const path of ["Thing", "Thing/inner.txt", "Thing"]) {
    await blog.useTheme({ [`static/${path}`]: path });
    expect(await blog.read(`/${path}`)).toBe(path);
  }
});

test("an edit writes only the files that it changes, and the history says so", async () => {
  const blog = await startBlog({ posts: 40, settings: { search: false } });
  const before = await inodes(blog);
  await blog.submit("/posts/5", { body: "Other words" });
  const changed = [...(await inodes(blog))]
    .filter(([path, inode]) => before.get(path) !== inode)
    .map(([path]) => path);

  expect(changed).toEqual(["posts/page/4/index.html", "posts/post-5/index.html", "sitemap.xml"]);
  expect((await blog.get("/publishes")).$(".rows li").first().text()).toMatch(
    /Edited “Post 5”.*3 files written · took (under a second|\d+\.\d seconds)/s,
  );
});

test("another process takes up from the cache, and an upgrade empties it", async () => {
  const blog = await startBlog({ posts: 2 });
  await blog.live();
  await blog.server.services.queue.stop(0);
  // A mark in the cached HTML shows whether a post was rendered again, and from what.
  const cache = new Sqlite(inFolder(blog, "cache.sqlite"));
  cache.exec("update html set html = 'From the cache' where id = 1");
  const post = () => readFileSync(join(blog.liveFolder, "posts/post-1/index.html"), "utf8");

  await blog.submit("/posts/2", { body: "Edited" });
  await pressrun(blog.dataDir, ["publish", "blog"]);
  expect(post()).toContain("Text 1.");
  expect(post()).not.toContain("From the cache");

  await pressrun(blog.dataDir, ["site", "set", "blog", "title=Renamed"]);
  await pressrun(blog.dataDir, ["publish", "blog"]);
  expect(post()).toContain("From the cache");

  cache.exec("update state set owner = 'an older release'");
  cache.close();
  await pressrun(blog.dataDir, ["publish", "blog"]);
  expect(post()).not.toContain("From the cache");
});

test("a lost live folder, a damaged cache and a changed file are all mended", async () => {
  const blog = await startBlog({ posts: 2 });
  await blog.live();
  const good = contentsOf(blog.liveFolder);

  for (const name of ["cache.sqlite", "cache.sqlite-wal", "cache.sqlite-shm"]) rmSync(inFolder(blog, name));
  writeFileSync(
    inFolder(blog, "cache.sqlite"),
    "not a database, though long enough to be taken for one".repeat(20),
  );
  expect((await pressrun(blog.dataDir, ["publish", "blog", "--json"])).json).toMatchObject({
    written: 0,
    removed: 0,
  });

  writeFileSync(join(blog.liveFolder, "index.html"), "defaced");
  writeFileSync(join(blog.liveFolder, "stray.html"), "stray");
  expect((await pressrun(blog.dataDir, ["publish", "blog", "--repair", "--json"])).json).toMatchObject({
    written: 1,
    removed: 1,
  });
  expect(contentsOf(blog.liveFolder)).toEqual(good);
  const { stdout } = await pressrun(blog.dataDir, ["publish", "blog"]);
  expect(stdout).toContain("is up to date: every change was already in place.");

  rmSync(blog.liveFolder);
  await publishSite(blog.server.services, blog.site);
  expect(contentsOf(blog.liveFolder)).toEqual(good);

  await blog.submit("/posts/1", { body: "Still works" });
  expect(await blog.read("/posts/post-1/")).toContain("Still works");
});
