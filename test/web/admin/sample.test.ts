import { load } from "cheerio";
import { expect, test } from "vitest";
import { addSample } from "../../../src/import/sample.ts";
import { formBody, PASSWORD, startBlog, startPressrun } from "../../support/blog.ts";
import { pressrun } from "../../support/command.ts";

const FORM = { "content-type": "application/x-www-form-urlencoded" };

test("a newcomer starts with the sample blog, and removes it in one step", async () => {
  const { app, services, setupUrl } = await startPressrun();
  const { db, config } = services;
  const token = new URL(setupUrl).searchParams.get("token");
  const fields = { token, title: "Mine", email: "me@example.org", password: PASSWORD, sample: "true" };
  const payload = formBody({ ...fields, timezone: "Asia/Tokyo" });
  const { cookies } = await app.inject({ method: "POST", url: "/setup", payload, headers: FORM });
  const headers = { ...FORM, cookie: cookies.map(({ name, value }) => `${name}=${value}`).join("; ") };
  const read = async (url) => load((await app.inject({ url, headers: { host: "mine.localhost" } })).body);

  const $ = await read("/");
  expect($("title").text()).toContain("Mine");
  expect($("main img[srcset]")).toHaveLength(7);
  expect($.text()).not.toContain("Welcome to Pressrun");
  expect($('a[href^="/authors/"]')).toHaveLength(0);
  expect($('nav a[href="/about/"]').text()).toBe("About");
  expect((await read("/posts/telling-the-time-by-the-moon/"))(".gallery img")).toHaveLength(3);
  expect((await pressrun(config.dataDir, ["check", "mine"])).status).toBe(0);
  const pictures = await db.selectFrom("media").select("alt").execute();
  expect(pictures.map(({ alt }) => alt !== "")).toEqual(Array(10).fill(true));

  const dashboard = async () => load((await app.inject({ url: "/sites/1/", headers })).body);
  const before = await dashboard();
  expect(before(".first-steps").text()).toContain("0 of 3 done");
  const url = before('form:contains("Remove the sample")').attr("action");
  expect((await app.inject({ method: "POST", url, headers, payload: "" })).headers.location).toBe(
    "/sites/1/",
  );
  expect((await dashboard()).text()).not.toContain("Remove the sample");
  for (const table of ["entries", "categories", "media", "redirects"] as const)
    expect(await db.selectFrom(table).selectAll().execute(), table).toEqual([]);
  expect(await db.selectFrom("sites").select(["description", "timezone"]).execute()).toEqual([
    { description: "", timezone: "Asia/Tokyo" },
  ]);
});

test("a further site has the sample blog only if it is asked for", async () => {
  const blog = await startBlog();
  const create = (fields) =>
    blog.request({ method: "POST", url: "/sites", payload: formBody(fields), headers: FORM });

  const refused = await create({ title: "Taken", slug: "blog", sample: "true" });
  expect([refused.statusCode, refused.$("#sample").is(":checked")]).toEqual([422, true]);
  expect((await create({ title: "Odd", sample: "perhaps" })).statusCode).toBe(422);
  await create({ title: "Empty" });
  await create({ title: "Full", sample: "true" });

  const sites = blog.db.selectFrom("sites").leftJoin("entries", "entries.site_id", "sites.id");
  const counts = sites.select((row) => ["sites.slug", row.fn.count("entries.id").as("entries")]);
  expect(await counts.groupBy("sites.slug").orderBy("sites.slug").execute()).toEqual([
    { slug: "blog", entries: 0 },
    { slug: "empty", entries: 0 },
    { slug: "full", entries: 8 },
  ]);
});

test("a site with no room for the sample says so, and holds none of it", async () => {
  const blog = await startBlog();
  await blog.useTheme({ "static/heavy.txt": "x".repeat(2 ** 20) });
  await blog.db.updateTable("sites").set({ max_storage_mb: 1 }).execute();
  const failure = await addSample(blog.server.services, blog.site, { error: () => {} });
  expect(failure).toMatch(/could not be added.*may store 1 MB/);
  expect(await blog.db.selectFrom("entries").selectAll().execute()).toEqual([]);
});
