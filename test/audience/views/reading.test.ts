import { expect, test } from "vitest";
import { dayAfter, today } from "../../../src/audience/views/days.ts";
import { storeTallies } from "../../../src/audience/views/store.ts";
import { saveSettings } from "../../../src/content/sites/settings.ts";
import { startBlog } from "../../support/blog.ts";
import { script } from "../../web/api/client.ts";
import { colleague, textsOf } from "../../web/roles/team.ts";

const COUNTED = { posts: 2, settings: { stats: "true" } };

function addViews(blog, daysAgo, pages, referrers = {}) {
  const day = dayAfter(today("UTC"), -daysAgo);
  const [byPage, byHost] = [pages, referrers].map((counts) => new Map(Object.entries(counts)));
  return storeTallies(blog.db, [{ siteId: blog.site.id, day, pages: byPage, referrers: byHost }]);
}

test("the Views page adds up each period, and names the pages and sites", async () => {
  const blog = await startBlog(COUNTED);
  await blog.addPage({ title: "<About>", slug: "about" });
  await addViews(blog, 1, { "/": 2, "/about/": 3 }, { "news.example": 2 });
  await addViews(blog, 20, { "/posts/post-1/": 10, "/posts/": 1 });
  await addViews(blog, 80, { "/": 100 });
  await addViews(blog, 300, { "/": 1000 });
  await addViews(blog, 400, { "/": 10_000 });

  for (const [period, total, bars] of [
    ["7", "5", 7],
    ["30", "16", 30],
    ["90", "116", 90],
    ["year", "1,116", 12],
    ["nonsense", "16", 30],
  ]) {
    const { $ } = await blog.get(`/views?period=${period}`);
    expect($("svg[role=img]").attr("aria-label")).toMatch(new RegExp(`^${total} views in the last`));
    expect([$("rect.bar").length, $(".views-numbers tbody tr").length]).toEqual([bars, bars]);
  }
  expect(textsOf(await blog.get("/views"), ".views-rankings td").join(" ")).toBe(
    "Post 1 10 <About> 3 Home page 2 /posts/ 1 news.example 2",
  );
  expect(textsOf(await blog.get("/"), ".views-figures dd")).toEqual(["16", "0"]);
});

test("an author sees the figures of their own posts, and not the site's", async () => {
  const blog = await startBlog(COUNTED);
  const author = await colleague(blog, "ann", "author");
  await author.addPost({ title: "Mine" });
  await author.addPost({ title: "Unfinished", status: "draft" });
  await addViews(blog, 0, { "/posts/mine/": 1200, "/posts/post-1/": 77 });

  for (const path of ["/", "/posts"]) {
    const page = await author.get(path);
    expect(
      page
        .$("main")
        .text()
        .match(/[\d,]+ views/g),
    ).toEqual(["1,200 views"]);
    expect(page.$(".views-chart")).toHaveLength(0);
  }
  expect((await author.get("/views")).statusCode).toBe(403);
});

test("with counting off, the admin shows no figures, and says how to begin", async () => {
  const blog = await startBlog({ posts: 1 });
  for (const path of ["/", "/posts"]) expect((await blog.get(path)).$("main").text()).not.toMatch(/views/i);
  expect(textsOf(await blog.get("/views"), ".empty h2")).toEqual(["Views are not being counted"]);

  await addViews(blog, 100, { "/": 3 });
  const page = await blog.get("/views");
  expect(textsOf(page, ".site-notice p")[0]).toContain("Counting is off");
  expect(page.$(".tabs a")).toHaveLength(4);
});

test("a site that is served elsewhere is told that those views are not counted", async () => {
  const blog = await startBlog(COUNTED);
  expect((await blog.get("/views")).body).not.toContain("served elsewhere");
  await saveSettings(blog.db, blog.site, { url: "https://away.example/" });

  for (const path of ["/", "/views"])
    expect((await blog.get(path)).body).toContain("away.example, which is served elsewhere");
});

test("the API gives 30 days or the range that is asked for, and explains a bad one", async () => {
  const { blog, api } = await script(COUNTED);
  await addViews(blog, 1, { "/": 7, "/posts/": 5 });
  await addViews(blog, 40, { "/": 100 });

  const { json } = await api("GET", "/stats?limit=1");
  expect(json).toMatchObject({ counting: true, views: 12, pages: [{ path: "/", views: 7 }] });
  expect(json.days).toHaveLength(30);
  expect((await api("GET", `/stats?from=${dayAfter(json.to, -365)}`)).json.views).toBe(112);
  expect((await api("GET", `/stats?to=${dayAfter(json.to, -39)}`)).json.views).toBe(100);
  for (const [query, words] of [
    ["from=2020-02-30", "“from” is not in a form"],
    ["to=0000-01-01", "“to” is not in a form"],
    ["from=2020-02-02&to=2020-02-01", "must not be after"],
    ["from=2020-01-01&to=9999-01-01", "366 days at most"],
  ]) {
    const refused = await api("GET", `/stats?${query}`);
    expect([refused.status, refused.json.error.message]).toEqual([422, expect.stringContaining(words)]);
  }
});
