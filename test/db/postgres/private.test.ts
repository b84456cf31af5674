import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { saveSettings } from "../../../src/content/sites/settings.ts";
import { giveDomain } from "../../content/domains/support.ts";
import { addBlog, startBlog, startPressrun, tempFolder } from "../../support/blog.ts";
import { startPostgres } from "../../support/postgres.ts";
import { ask, enter, guess, PASSPHRASE, PRIVATE } from "../../web/host/gate.ts";

test("without Postgres private sites are shut and public ones served, whatever hosts.json says", async () => {
  const postgres = await startPostgres();
  const env = { DATABASE_URL: await postgres.createDatabase(), PRESSRUN_LOG_LEVEL: "silent" };
  const blog = await startBlog({ posts: 1, env });
  const [old, late] = [await addBlog(blog.server, "old"), await addBlog(blog.server, "late")];
  await giveDomain(late, "example.org");
  // Only its published files say that it is private, as after an import or a restore.
  await saveSettings(old.db, old.site, { ...PRIVATE, language: "fr" });
  for (const one of [blog, old, late]) await one.live();
  const reader = await enter(old);

  // This one turns private just before the outage, and is never published as such.
  await blog.server.services.queue.stop();
  const elsewhere = tempFolder();
  cpSync(join(blog.dataDir, "sites"), join(elsewhere, "sites"), { recursive: true, verbatimSymlinks: true });
  const second = await startPressrun({ ...env, PRESSRUN_DATA: elsewhere });
  await second.services.queue.stop();
  const statuses = (server, hosts = ["blog.localhost", "old.localhost", "late.localhost", "example.org"]) =>
    Promise.all(hosts.map(async (host) => (await ask({ server }, `http://${host}/`)).statusCode));
  for (const server of [blog.server, second]) expect(await statuses(server)).toEqual([200, 401, 200, 200]);
  await late.submit("/settings", PRIVATE);
  await postgres.stop();

  for (const server of [blog.server, second]) expect(await statuses(server)).toEqual([200, 401, 401, 401]);
  expect((await ask(old, "/")).$("h1").text()).toBe("Ce site est privé");
  expect(await ask(old, "/", reader)).toMatchObject({ statusCode: 503, headers: { "retry-after": "10" } });
  expect((await guess(old, PASSPHRASE)).statusCode).toBe(503);
  for (const server of [blog.server, second]) await server.stop();

  const list = join(blog.dataDir, "hosts.json");
  const released = {
    standings: ["blog", "old", "late"].map((slug) => [slug, "open"]),
    domains: [["example.org", { name: "example.org", approved_at: "2020-01-01", slug: "late" }]],
  };
  for (const [prepare, atDomain] of [
    [() => {}, 401],
    [() => writeFileSync(list, JSON.stringify(released)), 401],
    [() => rmSync(list), 503],
  ]) {
    prepare();
    const server = await startPressrun({ ...env, PRESSRUN_DATA: blog.dataDir });
    expect(await statuses(server)).toEqual([200, 401, 401, atDomain]);
    await server.stop();
  }
});
