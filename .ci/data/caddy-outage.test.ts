// What readers get from Caddy while Pressrun is down. Needs Debian's `caddy` package.
import { spawnSync } from "node:child_process";
import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { saveSettings } from "../../src/content/sites/settings.ts";
import { suspendSite } from "../../src/content/sites/suspension.ts";
import { deleteSite } from "../../src/operator/delete-site.ts";
import { seal } from "../../src/storage/secrets.ts";
import { addBlog, startBlog, startPressrun, tempFolder } from "../../test/support/blog.ts";
import { pressrun } from "../../test/support/command.ts";
import { freePort, startCaddy } from "./caddy.ts";

const BLOG = "blog.sites.example.test";
const PRIVATE = { visibility: "private", passphrase: "open sesame" };
/** As the manual has it: a user of its own, in Pressrun's group. Only root can arrange that. */
const CADDY_USER = process.getuid() === 0 ? { uid: 65534, gid: process.getgid() } : undefined;

async function behindCaddy() {
  const [port, dataDir] = [await freePort(), tempFolder()];
  // The StateDirectoryMode of hosting/pressrun.service.
  chmodSync(dataDir, 0o750);
  const env = {
    PRESSRUN_URL: `https://admin.example.test:${port}`,
    PRESSRUN_SITES_DOMAIN: "sites.example.test",
    PRESSRUN_TRUST_PROXY: "loopback",
    PRESSRUN_DATA: dataDir,
  };
  const blog = await startBlog({ posts: 1, env });
  const { send, restart } = await startCaddy(port, blog, { user: CADDY_USER });
  const get = (host, path = "/", ...more) => send(`https://${host}:${port}${path}`, ...more);
  const run = async (...args) => expect(await pressrun(dataDir, args)).toMatchObject({ status: 0 });
  async function giveDomain(domain) {
    await blog.db
      .insertInto("domains")
      .values({ site_id: blog.site.id, name: domain, bare_name: domain, token: "t", created_at: "2027" })
      .execute();
    await run("domain", "approve", "blog", domain);
    await blog.live();
  }
  return { blog, env, get, run, giveDomain, restart };
}

test("while Pressrun is down, readers get what it would have sent them", async () => {
  const { blog, get, giveDomain } = await behindCaddy();
  const files = [".well-known/webfinger", ".well-known/atproto-did", "CNAME", "ads.txt", "song.mp3"];
  await blog.useTheme(Object.fromEntries(files.map((name) => [`static/${name}`, "0123456789"])));
  const hidden = await addBlog(blog.server, "hidden");
  await saveSettings(blog.db, hidden.site, {
    visibility: "hidden",
    url: "https://example.org/my%20notes/2/",
  });
  await hidden.live();
  await giveDomain("example.test");
  const paths = [
    "/",
    "/posts/post-1/?from=mail",
    "/index.xml",
    "/posts/index.xml",
    "/atom.xml",
    "/feed.json",
  ];
  const missing = [
    "/nothing/",
    "/nothing",
    "/no/index.xml",
    "/.pressrun.json",
    "/%2epressrun.json",
    "/.well-known/",
  ];
  const outside = [
    "/../cache.sqlite",
    "/%2e%2e/%2e%2e/%2e%2e/pressrun.sqlite",
    "/..%2fcache.sqlite",
    "/site/cache.sqlite",
  ];
  const asked = [
    ...[...paths, ...files.map((name) => `/${name}`), ...missing, ...outside].map((path) => [BLOG, path]),
    ...paths.map((path) => ["example.test", path]),
    ...["/", "/my%20notes/2/", "/my%20notes/2/index.xml", "/my%20notes/"].map((path) => [
      "hidden.sites.example.test",
      path,
    ]),
  ];
  async function answers() {
    const all = {};
    for (const [host, path] of asked) {
      const { status, body, headers } = await get(host, path);
      const names = ["content-type", "cache-control", "x-content-type-options", "x-robots-tag"];
      if (status === 200) names.push("access-control-allow-origin");
      all[host + path] = { status, body, ...Object.fromEntries(names.map((name) => [name, headers[name]])) };
    }
    return all;
  }
  const before = await answers();
  expect(before[`${BLOG}/`].body).toContain("Post 1");
  expect(before[`${BLOG}/CNAME`].body).toBe("0123456789");
  for (const host of ["www.example.test", "admin.example.test"]) await get(host);

  await blog.server.stop();
  expect(await answers()).toEqual(before);
  expect((await get(BLOG, "/posts/post-1")).headers.location).toBe("/posts/post-1/");
  expect((await get("www.example.test", "/index.xml")).body).toBe(before["example.test/index.xml"].body);
  const part = await get(BLOG, "/song.mp3", { range: "bytes=2-4" });
  expect(part).toMatchObject({ status: 206, body: "234" });
  expect((await get(BLOG, "/song.mp3", { "if-none-match": part.headers.etag })).status).toBe(304);
  const conditions = { range: "bytes=2-4", "if-none-match": "*" };
  expect((await get(BLOG, "/nothing/", conditions)).body).toBe(before[`${BLOG}/nothing/`].body);
  for (const request of [["admin.example.test"], [BLOG, "/_preview/abc/"], [BLOG, "/", {}, { a: "b" }]])
    expect(await get(...request)).toMatchObject({ status: 503, headers: { "retry-after": "10" } });
});

test("Caddy serves no site that is private, suspended or deleted", async () => {
  const { blog, get } = await behindCaddy();
  const { db, dataDir } = blog;
  const closings = {
    private: (site) => saveSettings(db, site, PRIVATE, dataDir),
    suspended: (site) => suspendSite(db, site, { reason: "Spam" }, dataDir),
    deleted: (site) => deleteSite(db, site, { confirmation: "deleted" }, dataDir),
  };
  for (const [slug, close] of Object.entries(closings)) {
    const other = await addBlog(blog.server, slug);
    await other.live();
    expect((await get(`${slug}.sites.example.test`)).status).toBe(200);
    await close(other.site);
  }
  await blog.live();
  await get(BLOG);
  await blog.server.stop();

  expect((await get(BLOG)).status).toBe(200);
  for (const slug of Object.keys(closings))
    for (const path of ["/", "/index.xml", "/404.html"])
      expect((await get(`${slug}.sites.example.test`, path)).status, slug).toBe(503);

  // A release from before the list sets the mark and leaves the link.
  const link = join(dataDir, "public/hosts", BLOG, "site");
  for (const slug of ["private", "suspended"]) {
    rmSync(link);
    symlinkSync(`../../../sites/${slug}`, link);
    expect((await get(BLOG)).status, slug).toBe(503);
  }
});

test("commands that run while Pressrun is down change what Caddy serves", async () => {
  const { blog, get, run, giveDomain } = await behindCaddy();
  await giveDomain("example.test");
  const statuses = async () => [(await get(BLOG)).status, (await get("example.test")).status];
  await statuses();
  await blog.server.stop();

  const backup = join(tempFolder(), "private.zip");
  await run("site", "set", "blog", "visibility=private", "passphrase=open sesame");
  expect(await statuses()).toEqual([503, 503]);
  await run("backup", backup);
  await run("site", "set", "blog", "visibility=public");
  expect(await statuses()).toEqual([200, 200]);
  await run("domain", "remove", "blog", "example.test");
  expect(await statuses()).toEqual([200, 503]);
  await run("restore", backup, "--replace");
  expect(await statuses()).toEqual([503, 503]);
});

test("old hosts show the site after a rename and a new sites domain, until the site closes", async () => {
  const { blog, env, get, run } = await behindCaddy();
  const NOW = "notes.blogs.example.test";
  const old = [BLOG, "notes.sites.example.test", "blog.blogs.example.test"];
  await run("site", "rename", "blog", "notes");
  await blog.server.stop();
  const server = await startPressrun({
    ...env,
    PORT: String(blog.server.port),
    PRESSRUN_SITES_DOMAIN: "blogs.example.test",
  });
  for (const host of [NOW, ...old]) await get(host);
  await server.stop();

  for (const host of [NOW, ...old]) expect((await get(host)).body, host).toContain("Post 1");
  await run("site", "rename", "notes", "blog");
  for (const host of [NOW, ...old]) expect((await get(host)).body, host).toContain("Post 1");
  await run("site", "set", "blog", "visibility=private", "passphrase=open sesame");
  for (const host of [NOW, ...old]) expect((await get(host)).status, host).toBe(503);
});

test("a site that is renamed just before Pressrun stops can be read at both hosts", async () => {
  const { blog, get, run } = await behindCaddy();
  await get(BLOG);
  await run("site", "rename", "blog", "notes");
  await blog.server.stop();

  for (const host of [BLOG, "notes.sites.example.test"])
    expect((await get(host)).body, host).toContain("Post 1");
});

// Caddy 2.7 and later ask even before they use a certificate that they have stored.
test("Caddy can restart while Pressrun is down, and gets certificates for public sites only", async () => {
  const { blog, get, run, restart } = await behindCaddy();
  await (await addBlog(blog.server, "diary")).live();
  await get(BLOG);
  await blog.server.stop();
  await run("site", "set", "diary", "visibility=private", "passphrase=open sesame");
  await restart();

  expect((await get(BLOG)).body).toContain("Post 1");
  for (const host of ["diary.sites.example.test", "nobody.sites.example.test", "unknown.test"])
    await expect(get(host), host).rejects.toThrow(/alert internal error/);
});

test.runIf(CADDY_USER)("Caddy's user can read neither the database nor the key", async () => {
  const { blog } = await behindCaddy();
  await seal(blog.dataDir, { token: "secret" });
  await blog.live();
  const canRead = (path) => spawnSync("test", ["-r", join(blog.dataDir, path)], CADDY_USER).status === 0;

  const paths = ["sites/blog/live/index.html", "pressrun.sqlite", "pressrun.sqlite-wal", "credentials.key"];
  expect(paths.filter(canRead)).toEqual(["sites/blog/live/index.html"]);
});
