import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test, vi } from "vitest";
import { REFERRERS_A_DAY } from "../../../src/audience/views/store.ts";
import { databaseFile } from "../../../src/config/config.ts";
import { saveSettings } from "../../../src/content/sites/settings.ts";
import { addBlog, startPressrun } from "../../support/blog.ts";
import { ON_POSTGRES } from "../../support/postgres.ts";
import { textsOf } from "../../web/roles/team.ts";
import { countedBlog, flush, view } from "./support.ts";

const figures = async (blog) => textsOf(await blog.get("/posts"), ".listed .row-meta");

test("a reader's pages reach the API by themselves, with no cookie and no publish", async () => {
  const { blog, ask } = await countedBlog();
  const publishing = () => blog.db.selectFrom("publish_states").selectAll().execute();
  const before = await publishing();
  const { headers } = await view(blog, "/");
  expect(headers["set-cookie"]).toBeUndefined();
  expect((await view(blog, "/", { "if-none-match": headers.etag })).statusCode).toBe(304);
  await view(blog, "/index.html?utm_source=me@example.org");
  await view(blog, "/posts/post-1/", { "sec-fetch-dest": "document" });

  await expect
    .poll(async () => (await ask()).json, { timeout: 15_000, interval: 250 })
    .toMatchObject({
      views: 4,
      pages: [
        { path: "/", views: 3 },
        { path: "/posts/post-1/", views: 1 },
      ],
    });
  expect(await publishing()).toEqual(before);
});

test("only a person who opens a page is counted", async () => {
  const { blog, stats } = await countedBlog({ settings: { search: "true" } });
  for (const path of ["/nowhere/", "/404.html", "/posts/post-1", "/index.xml", "/feed.json", "/robots.txt"])
    await view(blog, path);
  for (const method of ["HEAD", "POST"]) await view(blog, "/", {}, { method });
  for (const headers of [
    { "user-agent": "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)" },
    { "user-agent": "curl/8.5.0" },
    { "user-agent": undefined },
    { "sec-purpose": "prefetch;prerender", "sec-fetch-dest": "document" },
    { purpose: "prefetch" },
    { "x-moz": "prefetch" },
    { "sec-fetch-dest": "empty" },
    { accept: "*/*", referer: `${blog.origin}/search/?q=text` },
  ])
    expect((await view(blog, "/posts/post-1/", headers)).statusCode).toBe(200);
  const ticket = new URL((await blog.get("/visit?path=/")).headers.location);
  const cookie = (await view(blog, ticket.pathname + ticket.search)).headers["set-cookie"].split(";")[0];
  expect((await view(blog, "/", { cookie })).statusCode).toBe(200);
  expect(await stats()).toMatchObject({ views: 0, pages: [], referrers: [] });

  await view(blog, "/posts/post-1/", { accept: "text/html,*/*", referer: `${blog.origin}/search/?q=text` });
  expect((await stats()).views).toBe(1);
});

test("a site is not counted until its owner asks", async () => {
  const { blog, stats } = await countedBlog({ settings: { stats: "false" } });
  await view(blog, "/");
  expect(await stats()).toMatchObject({ counting: false, views: 0 });

  await saveSettings(blog.db, blog.site, { stats: "true" });
  await expect.poll(() => view(blog, "/").then(async () => (await stats()).views), { timeout: 5000 }).toBe(1);
});

test("a referrer is kept as another site's name, and no more", async () => {
  const { blog, stats } = await countedBlog({ settings: { url: "https://mine.example/blog/" } });
  for (const referer of [
    "https://www.News.example/item?user=ada@example.org",
    "http://news.example:8080",
    "android-app://com.example.mail/",
    `${blog.origin}/posts/`,
    "https://www.mine.example/blog/",
    "http://192.0.2.7/",
    "http://[2001:db8::1]/",
    "https://ada:secret@news.example/",
    "<b>nonsense",
  ])
    await view(blog, "/blog/posts/post-1/", { referer });

  expect(await stats()).toMatchObject({
    pages: [{ path: "/posts/post-1/", views: 9 }],
    referrers: [
      { host: "news.example", views: 2 },
      { host: "com.example.mail", views: 1 },
    ],
  });
});

test("invented referrers do not grow the table, or keep a real one out", async () => {
  const { blog, stats } = await countedBlog();
  for (const round of [1, 2]) {
    for (let number = 0; number < REFERRERS_A_DAY + 10; number++)
      await view(blog, "/", { referer: `https://a${round}-${number}.example/` });
    await flush(blog.server);
  }
  for (const _ of [1, 2]) await view(blog, "/", { referer: "https://real.example/" });

  const { views, referrers } = await stats("?limit=1000");
  expect(views).toBe(2 * REFERRERS_A_DAY + 22);
  expect(referrers).toHaveLength(REFERRERS_A_DAY);
  expect(referrers[0]).toEqual({ host: "real.example", views: 2 });
});

test("a day ends at midnight in the site's zone", async () => {
  const { blog, stats } = await countedBlog({ settings: { timezone: "Asia/Kolkata" } });
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  for (const time of ["18:29:59", "18:30:00", "23:00:00"]) {
    vi.setSystemTime(`2024-03-01T${time}Z`);
    await view(blog, "/");
  }
  vi.useRealTimers();

  expect((await stats("?from=2024-02-29&to=2024-03-02")).days).toEqual([
    { day: "2024-02-29", views: 0 },
    { day: "2024-03-01", views: 1 },
    { day: "2024-03-02", views: 2 },
  ]);
});

test("a post keeps its views when its address changes, and its successor starts anew", async () => {
  const { blog } = await countedBlog({ posts: 0 });
  const post = await blog.addPost({ title: "Tea", published_at: "2020-01-01T09:00" });
  const read = async (path) => {
    await blog.live();
    expect((await view(blog, path)).statusCode).toBe(200);
  };
  await read("/posts/tea/");
  // This view is still in memory when the post moves.
  await blog.submit(`/posts/${post.id}`, { title: "Tea", slug: "chai", body: "Text.", status: "published" });
  await read("/posts/chai/");
  await saveSettings(blog.db, blog.site, { permalink: "/:year/:month-:slug.html" });
  await read("/2020/01-chai.html");
  await flush(blog.server);
  expect(await figures(blog)).toEqual(["3 views"]);
  expect(textsOf(await blog.get("/views"), ".views-rankings td")).toEqual(["Tea", "3"]);

  await blog.addPost({ title: "Coffee", path: "/posts/tea/" });
  await read("/posts/tea/");
  await flush(blog.server);
  expect(await figures(blog)).toEqual(["1 view", "3 views"]);
});

test("a deleted site or post is no obstacle to the other counts", async () => {
  const { blog, stats } = await countedBlog();
  const other = await addBlog(blog.server, "other");
  await saveSettings(other.db, other.site, { stats: "true" });
  await other.live();
  const post = await blog.addPost({ title: "Brief" });
  await blog.live();
  const readBoth = () => Promise.all([view(other, "/"), view(blog, "/posts/brief/")]);
  await readBoth();
  await flush(blog.server);
  await readBoth();
  await other.submit("/settings/delete", { confirmation: "other" });
  for (const step of ["delete", "purge"]) await blog.submit(`/posts/${post.id}/${step}`);

  expect((await stats()).views).toBe(2);
  expect(await blog.db.selectFrom("page_views").select("site_id").distinct().execute()).toEqual([
    { site_id: blog.site.id },
  ]);
});

test("a clean stop stores what was counted", async () => {
  const { blog, ask } = await countedBlog();
  await view(blog, "/");
  await blog.server.stop();

  expect((await ask("", await startPressrun({ PRESSRUN_DATA: blog.dataDir }))).json.views).toBe(1);
});

test.skipIf(ON_POSTGRES)("views wait for a command that is writing, and readers do not", async () => {
  const { blog, stats } = await countedBlog();
  const command = new Sqlite(databaseFile(blog.dataDir));
  onTestFinished(() => void command.close());
  await view(blog, "/");
  command.exec("begin immediate");
  await flush(blog.server);
  expect((await view(blog, "/")).statusCode).toBe(200);
  command.exec("commit");

  expect((await stats()).views).toBe(2);
});
