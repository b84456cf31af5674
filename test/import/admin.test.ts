import { readdirSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, test, vi } from "vitest";
import { upload as uploadMedia } from "../media/files.ts";
import { addBlog, startBlog, tempFolder } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";
import { importTo, picture, rowsOf, startHost } from "./importing.ts";
import { fileOf, wxr } from "./sources.ts";

async function upload(blog, content, fields = {}, headers = {}) {
  const form = new FormData();
  form.set("file", new File([content], "<b>old.xml"));
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  const sent = new Response(form);
  return blog.request({
    method: "POST",
    url: `${blog.base}/transfer/imports`,
    headers: { "content-type": sent.headers.get("content-type"), ...headers },
    payload: Buffer.from(await sent.arrayBuffer()),
  });
}

const pathOf = (blog, response) => response.headers.location.slice(blog.base.length);
const filesLeft = (blog) => readdirSync(join(blog.dataDir, "uploads"));

async function pageHeaded(blog, path, heading) {
  await expect
    .poll(async () => (await blog.get(path)).$("h1").text(), { timeout: 50_000, interval: 200 })
    .toBe(heading);
  return (await blog.get(path)).$;
}

test("an upload is checked, confirmed and imported, by its own site alone", async () => {
  const blog = await startBlog();
  const other = await addBlog(blog.server, "other");
  const path = pathOf(
    blog,
    await upload(blog, wxr({ title: "&amp;lt;i&amp;gt;Old", body: '<a href="/gone/">x</a>' })),
  );

  const $ = await pageHeaded(blog, path, "Ready to import");
  expect($("dd").first().text()).toBe("1");
  expect($("#warnings").text()).toContain("“<i>Old”: The source has nothing at /gone/");
  expect(await rowsOf(blog, "entries")).toEqual([]);
  expect((await other.get(path)).statusCode).toBe(404);
  expect((await other.post(`${path}/confirm`)).statusCode).toBe(404);

  await Promise.all([blog.submit(`${path}/confirm`), blog.submit(`${path}/confirm`)]);
  await pageHeaded(blog, path, "Imported");
  expect(await rowsOf(blog, "entries")).toMatchObject([{ title: "<i>Old", author_id: blog.user.id }]);
  await expect.poll(() => filesLeft(blog)).toEqual([]);

  expect(await blog.titlesAt("/")).toEqual(["<i>Old"]);
  const namesIn = async (zip) => Object.keys(unzipSync((await blog.get(`/transfer/${zip}`)).rawPayload));
  expect(await namesIn("published.zip")).toEqual(await blog.files());
  expect(await namesIn("export.zip")).toContain("content/posts/i-old.md");

  const again = await upload(blog, wxr({ title: "Old" }));
  const repeat = await pageHeaded(blog, pathOf(blog, again), "Nothing new to import");
  expect(repeat("form[action$=confirm]")).toHaveLength(0);
});

test("what cannot be imported is refused with its cause, and no file is kept", async () => {
  const blog = await startBlog();

  const mistyped = await upload(blog, wxr({}), { old_url: "old.example" });
  expect([mistyped.statusCode, mistyped.$("#old_url").val()]).toEqual([422, "old.example"]);
  expect((await upload(blog, "x", {}, { "content-length": 2 ** 32 })).$(".alert-danger").text()).toContain(
    "over 2 GB",
  );
  expect((await blog.post("/transfer/imports")).statusCode).toBe(422);
  const $ = await pageHeaded(blog, pathOf(blog, await upload(blog, "Hello")), "Not imported");

  expect($(".alert-danger").text()).toContain("<b>old.xml is not a blog export");
  await expect.poll(() => filesLeft(blog)).toEqual([]);
});

test("a backup with a picture is called a backup", async () => {
  const blog = await startBlog();
  await uploadMedia(blog, "a.png", await picture());
  const file = join(tempFolder(), "backup.zip");
  expect((await pressrun(blog.dataDir, ["backup", file])).status).toBe(0);

  await expect(importTo(blog, file)).rejects.toThrow(/^backup.zip is a backup .* “pressrun restore”/);
});

test.each([
  ["throw new TypeError('A fault')", /^The import ended unexpectedly \(status 1\)\. The server’s log/],
  ["for (const all = []; ; ) all.push(Array(1e6).fill(0.5))", /^The import needed more than 64 MB of memory/],
])("memory is blamed for a crash only if it was the cause: %s", async (script, message) => {
  const blog = await startBlog();
  const { config, log } = blog.server.services;
  const logged = vi.spyOn(log, "error").mockImplementation(() => {});
  config.environment = { ...config.environment, NODE_OPTIONS: `--require ${fileOf(script, "crash.cjs")}` };
  config.builder = { ...config.builder, memoryMb: 64 };

  const $ = await pageHeaded(blog, pathOf(blog, await upload(blog, wxr({}))), "Not imported");

  expect($(".alert-danger").text().trim()).toMatch(message);
  expect(logged.mock.calls[0][0].said).toMatch(/A fault|heap out of memory/);
});

test("a running import refuses a second, and can be stopped", async () => {
  const blog = await startBlog({ env: { PRESSRUN_ALLOW_PRIVATE_ADDRESSES: "true" } });
  const host = await startHost(() => {});
  const content = wxr({ body: '<img src="/a.png">' }).replace("https://old.example", host.url);
  const path = pathOf(blog, await upload(blog, content));
  await pageHeaded(blog, path, "Ready to import");
  await blog.submit(`${path}/confirm`, { download: "true" });
  await expect.poll(() => host.requests, { timeout: 50_000 }).toEqual(["/a.png"]);

  expect((await upload(blog, content)).statusCode).toBe(409);
  await blog.submit(`${path}/cancel`);

  expect((await pageHeaded(blog, path, "Not imported"))(".alert-danger").text()).toContain("was stopped");
  expect(await rowsOf(blog, "imports")).toEqual([]);
});
