import { existsSync, utimesSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { MARKS, setMark } from "../../../src/storage/marks.ts";
import { giveDomain, PUBLIC } from "../../content/domains/support.ts";
import { addPicture } from "../../export/exporting.ts";
import { addBlog, formBody, PASSWORD, startBlog } from "../../support/blog.ts";
import { pressrun } from "../../support/command.ts";
import { ask, enter, guess, PASSPHRASE, PRIVATE, startPrivateBlog } from "./gate.ts";

const statusAt = async (...asked) => (await ask(...asked)).statusCode;
const basic = (password) => ({ authorization: `Basic ${Buffer.from(`me:${password}`).toString("base64")}` });

/** A hash names its own cost, so many guesses at this one take no time. */
const cheapen = (blog) => blog.db.updateTable("passphrases").set({ hash: blog.user.password_hash }).execute();

test("every address of a private site gives one and the same page, until the reader is in", async () => {
  const blog = await startPrivateBlog({ settings: { language: "de" } });
  await addPicture(blog, "red");
  await blog.submit("/posts/1", { slug: "moved", body: "![A pic](/media/pic.png)" });
  await giveDomain(blog, "example.org");
  const files = (await blog.files()).map((file) => `/${file}`);
  expect(files).toEqual(expect.arrayContaining(["/media/pic.png", "/feed.json", "/search/index.json"]));
  const paths = [...files, "/", "/posts/moved", "/posts/post-1/", "/POSTS/", "/none/", "/_preview/none/"];

  const gate = await ask(blog, "/");
  expect([gate.$("html").attr("lang"), gate.$("h1").text()]).toEqual(["de", "Diese Website ist privat"]);
  expect(gate.body).not.toMatch(/My blog|Post 1/);
  const reader = await enter(blog);
  for (const url of paths.flatMap((path) => [path, `http://example.org${path}`])) {
    const [stranger, admitted] = [await ask(blog, url), await ask(blog, url, reader)];
    expect([stranger.statusCode, stranger.body], url).toEqual([401, gate.body]);
    expect([200, 301, 404], url).toContain(admitted.statusCode);
    for (const { headers } of [stranger, admitted]) {
      expect(headers["cache-control"], url).toMatch(/^private, no-(cache|store)$/);
      expect(headers["access-control-allow-origin"], url).toBeUndefined();
    }
  }
  const { etag } = (await ask(blog, "/index.xml", reader)).headers;
  expect(await statusAt(blog, "/index.xml", { "if-none-match": etag })).toBe(401);
  expect(await statusAt(blog, "/index.xml", { "if-none-match": etag, ...reader })).toBe(304);
  for (const method of ["HEAD", "OPTIONS", "PUT"])
    expect(await statusAt(blog, "/index.xml", {}, { method })).toBe(401);
});

test("the right passphrase leads to the page that was wanted, and a wrong one says so", async () => {
  const blog = await startPrivateBlog({ env: PUBLIC });
  blog.origin = "https://blog.sites.test";
  for (const typed of ["plums", "", "x".repeat(100_000)]) {
    const { statusCode, headers, $ } = await guess(blog, typed);
    expect([statusCode, headers["set-cookie"]]).toEqual([401, undefined]);
    expect($("[role=alert]").text()).toBe("That is not the passphrase. Try again.");
  }
  const { statusCode, headers } = await guess(blog, ` ${PASSPHRASE} `, { at: "/posts/post-1/?a=1" });
  expect([statusCode, headers.location]).toEqual([303, "/posts/post-1/?a=1"]);
  expect(headers["set-cookie"]).toMatch(/^__Host-pressrun_pass=.*; HttpOnly; SameSite=Lax; Secure$/);
  const elsewhere = await guess(blog, PASSPHRASE, { at: `${blog.origin}//other.test/` });
  expect(elsewhere.headers.location).toBe("/");
});

test("a reader's cookie opens one site, for thirty days or until the passphrase changes", async () => {
  const blog = await startPrivateBlog();
  const other = await addBlog(blog.server, "other");
  await other.submit("/settings", PRIVATE);
  const reader = await enter(blog);
  expect(await statusAt(other, "/", reader)).toBe(401);
  expect(await statusAt(blog, "/", { cookie: reader.cookie.replace("=", "=9") })).toBe(401);
  const later = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 31 * 24 * 3600_000);
  expect(await statusAt(blog, "/", reader)).toBe(401);
  later.mockRestore();

  await blog.submit("/settings", { title: "Renamed", visibility: "private", passphrase: "" });
  expect(await statusAt(blog, "/", reader)).toBe(200);
  await blog.submit("/settings", { passphrase: "another one" });
  expect(await statusAt(blog, "/", reader)).toBe(401);
  expect((await guess(blog, PASSPHRASE)).statusCode).toBe(401);
  expect(await statusAt(blog, "/", await enter(blog, "another one"))).toBe(200);
});

test("guesses are limited by network and by site, and readers who are in stay in", async () => {
  const blog = await startPrivateBlog();
  const reader = await enter(blog);
  await cheapen(blog);
  const guesses = async (from) => {
    const answers = await Promise.all(Array.from({ length: 12 }, () => guess(blog, "wrong", { from })));
    return answers.filter(({ statusCode }) => statusCode === 401).length;
  };
  expect(await guesses("192.0.2.1")).toBe(10);
  const late = await guess(blog, PASSWORD, { from: "192.0.2.1" });
  expect([late.statusCode, late.$("[role=alert]").text()]).toEqual([
    429,
    expect.stringContaining("too many"),
  ]);
  expect(Number(late.headers["retry-after"])).toBeGreaterThan(800);
  expect((await guess(blog, PASSWORD, { from: "192.0.2.2" })).statusCode).toBe(303);

  for (const from of ["192.0.2.2", "192.0.2.3"]) expect(await guesses(from)).toBe(10);
  expect(await guesses("192.0.2.4")).toBe(0);
  expect(await statusAt(blog, "/", reader, { remoteAddress: "192.0.2.1" })).toBe(200);
});

test("behind a listed proxy, each reader's guesses are their own", async () => {
  const blog = await startPrivateBlog({ env: { PRESSRUN_TRUST_PROXY: "loopback" } });
  await cheapen(blog);
  const post = (from, passphrase) =>
    new Promise((resolve, reject) => {
      const headers = { host: "blog.localhost", "x-forwarded-for": from };
      const to = { host: "127.0.0.1", port: blog.server.port, method: "POST", headers, agent: false };
      const sent = request(to, (response) => resolve(response.resume().statusCode));
      sent.on("error", reject).end(formBody({ passphrase }));
    });
  for (let tries = 0; tries < 10; tries++) await post("192.0.2.1", "wrong");
  expect([await post("192.0.2.1", PASSWORD), await post("192.0.2.2", PASSWORD)]).toEqual([429, 303]);
});

test("a feed reader gives the passphrase as its password, and an old one uses up no guesses", async () => {
  const blog = await startPrivateBlog();
  const challenge = async (headers) => (await ask(blog, "/index.xml", headers)).headers["www-authenticate"];
  expect(await challenge({})).toMatch(/^Basic /);
  expect(await challenge({ accept: "text/html,*/*" })).not.toMatch(/Basic/);
  expect((await ask(blog, "/index.xml", basic(PASSPHRASE))).body).toContain("Post 1");

  await blog.submit("/settings", { passphrase: "another one" });
  for (let polls = 0; polls < 15; polls++)
    expect(await statusAt(blog, "/index.xml", basic(PASSPHRASE))).toBe(401);
  expect(await statusAt(blog, "/index.xml", basic("another one"))).toBe(200);
  await cheapen(blog);
  for (let tries = 0; tries < 9; tries++) await ask(blog, "/index.xml", basic(`guess ${tries}`));
  expect(await statusAt(blog, "/index.xml", basic("one more"))).toBe(429);
  expect(await statusAt(blog, "/index.xml", basic("another one"))).toBe(200);
});

test("a member gets in by a visit, for as long as they are one", async () => {
  const blog = await startPrivateBlog({ env: { PRESSRUN_URL: "http://localhost:3000" } });
  const link = new URL((await ask(blog, "/")).$("a").attr("href"));
  const ticket = (await blog.request({ url: link.pathname })).headers.location;
  const member = { cookie: (await ask(blog, ticket)).headers["set-cookie"].split(";")[0] };
  expect((await ask(blog, "/", member)).body).toMatch(/Post 1.*pressrun-bar/s);
  expect(await statusAt(blog, "/index.xml", member)).toBe(200);
  await blog.db.deleteFrom("memberships").execute();
  expect(await statusAt(blog, "/index.xml", member)).toBe(401);
});

test("a share link needs the passphrase, and a member's preview opens only its own page", async () => {
  const blog = await startPrivateBlog();
  const { id } = await blog.addPost({ title: "Plan", status: "draft" });
  await blog.submit(`/posts/${id}/shares`);
  const shared = (await blog.get(`/posts/${id}/shares`)).$("input[type=url]").val();
  expect(await statusAt(blog, shared)).toBe(401);
  expect((await guess(blog, PASSPHRASE, { at: shared })).headers.location).toBe(new URL(shared).pathname);
  expect((await ask(blog, shared, await enter(blog))).$("h1").text()).toContain("Plan");

  const preview = (await blog.submit("/posts/preview", { title: "Not yet" })).headers.location;
  expect((await ask(blog, preview)).body).toContain("Not yet");
  for (const path of ["index.xml", "search/index.json", "posts/post-1/", "none/"])
    expect(await statusAt(blog, new URL(path, preview)), path).toBe(401);
});

test("a site is private, and public again, from the next request and before any publish", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.live();
  await blog.server.services.queue.stop();
  expect(await statusAt(blog, "/")).toBe(200);
  await blog.submit("/settings", PRIVATE);
  expect(await statusAt(blog, "/")).toBe(401);
  await blog.submit("/settings", { visibility: "public" });
  const { statusCode, headers } = await ask(blog, "/index.xml");
  expect([statusCode, headers["access-control-allow-origin"]]).toEqual([200, "*"]);

  const { stdout } = await pressrun(blog.dataDir, ["site", "set", "blog", "visibility=private"]);
  expect(await statusAt(blog, "/")).toBe(401);
  expect(stdout).toContain("live folder");
});

test("the marks of a site that was opened elsewhere keep nobody out, and go", async () => {
  const blog = await startBlog();
  const files = MARKS.map((mark) => join(blog.dataDir, "sites/blog", mark));
  const visit = async () => [(await blog.visit("/")).statusCode, files.filter(existsSync)];
  for (const mark of MARKS) setMark(blog.dataDir, "blog", mark);
  expect(await visit()).toEqual([200, files]);
  for (const file of files) utimesSync(file, 0, 0);
  await expect.poll(visit).toEqual([200, []]);
});

test("private needs a passphrase, which is kept only as a hash", async () => {
  const blog = await startBlog({ posts: 1 });
  const refusal = async (fields) => {
    const { statusCode, body, $ } = await blog.post("/settings", { visibility: "private", ...fields });
    expect([statusCode, $("#visibility").val(), body.includes("plum")]).toEqual([422, "private", false]);
    return $(".alert-danger").text();
  };
  expect(await refusal({ passphrase: "  " })).toContain("A private site needs a passphrase.");
  expect(await refusal({ passphrase: "plum" })).toContain("at least 6 characters");
  expect(await refusal({ passphrase: "plum".repeat(51) })).toContain("200");
  expect(await refusal({ passphrase: PASSPHRASE, title: "" })).toContain("title");
  expect((await blog.visit("/")).statusCode).toBe(200);

  await blog.submit("/settings", PRIVATE);
  await blog.live();
  const { hash } = await blog.db.selectFrom("passphrases").select("hash").executeTakeFirst();
  for (const path of ["/settings", "/activity", "/publishes"])
    for (const secret of [PASSPHRASE, hash]) expect((await blog.get(path)).body).not.toContain(secret);
  expect((await blog.get("/activity")).body).toContain("Made the site private");
  expect(hash).toMatch(/^scrypt\$/);
  for (const secret of [PASSPHRASE, hash]) expect(await blog.filesWith(secret)).toEqual([]);
});

test("the settings warn of another web server, and of a newsletter without mail", async () => {
  const { $ } = await (await startBlog()).get("/settings");
  expect($("#audience .for-private").text()).toContain("serves this site’s live folder, anyone can read it");
  expect($("#audience .for-newsletter").text()).toContain("cannot send e-mail");
});
