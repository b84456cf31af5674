import { renameSync } from "node:fs";
import { join } from "node:path";
import { sql } from "kysely";
import { expect, onTestFinished, test, vi } from "vitest";
import { approveDomain, claimDomain, domainOf } from "../../../src/content/domains/domains.ts";
import { suspendSite } from "../../../src/content/sites/suspension.ts";
import { connect } from "../../../src/db/connect.ts";
import { lockInstallation } from "../../../src/db/locks.ts";
import { Unavailable } from "../../../src/errors.ts";
import { deleteSite } from "../../../src/operator/delete-site.ts";
import { giveDomain } from "../../content/domains/support.ts";
import { addBlog, startBlog, startPressrun, tempFolder } from "../../support/blog.ts";
import { pressrun, spawnPressrun } from "../../support/command.ts";
import { freshDatabase, startPostgres } from "../../support/postgres.ts";

test("while Postgres is down writers get a 503 and readers their pages, and then all goes on", async () => {
  const postgres = await startPostgres();
  const env = { DATABASE_URL: await postgres.createDatabase() };
  const blog = await startBlog({ posts: 1, env });
  await claimDomain(blog.db, blog.site, { domain: "example.org" });
  await approveDomain(blog.db, await domainOf(blog.db, blog.site));
  await blog.live();
  const read = () => blog.server.app.inject({ url: "/", headers: { host: "example.org" } });
  const { body } = await read();
  expect(body).toContain("Post 1");
  const open = await blog.db.startTransaction().execute();

  blog.server.services.log.level = "silent";
  await postgres.stop();
  await expect(open.selectFrom("sites").select("id").execute()).rejects.toThrow(Unavailable);
  await open.rollback().execute();
  const page = await blog.post("/posts", { title: "Lost", status: "published" });
  expect([page.statusCode, page.body]).toEqual([503, expect.stringContaining("database cannot be reached")]);
  expect([page.$("form").attr("action"), page.$("[name=title]").val()]).toEqual([
    `${blog.base}/posts`,
    "Lost",
  ]);
  const password = await blog.request({
    method: "POST",
    url: "/account/password",
    payload: "password=a+new+secret",
    headers: { "content-type": "application/x-www-form-urlencoded" },
  });
  expect(password.body).toContain("Reload this page to send the form again.");
  expect(password.body).not.toContain("a new secret");
  const comment = await blog.server.app.inject({
    method: "POST",
    url: "/comment/blog",
    payload: "entry=x&body=Mein+Kommentar",
    headers: { "content-type": "application/x-www-form-urlencoded", "accept-language": "de-AT,de;q=0.9" },
  });
  expect([comment.statusCode, comment.body]).toEqual([
    503,
    expect.stringMatching(/keine Kommentare annehmen.*action="\/comment\/blog".*Mein Kommentar/s),
  ]);
  const api = await blog.request({ url: "/api/v1/sites", headers: { authorization: "Bearer pressrun_x" } });
  expect([api.statusCode, api.json().error.code]).toEqual([503, "unavailable"]);
  for (const { headers } of [page, comment, api]) expect(headers["retry-after"]).toBe("10");
  // Long enough for the server to look the domain up again.
  const clock = performance.now.bind(performance);
  vi.spyOn(performance, "now").mockImplementation(() => clock() + 5000);
  expect(await read()).toMatchObject({ statusCode: 200, body });
  const { status, stderr } = await pressrun(blog.dataDir, ["publish", "blog"], { env });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^Cannot connect .* nothing is listening there.*\n$/),
  ]);

  await postgres.start();
  await blog.submit("/posts", Object.fromEntries(new URLSearchParams(page.$("form").serialize())));
  await blog.addPost({ title: "After" });
  await blog.live();
  expect((await read()).body).toMatch(/After.*Lost/s);
});

test("a server and a worker that start while Postgres is down serve what was known, and then catch up", async () => {
  const postgres = await startPostgres();
  const env = { DATABASE_URL: await postgres.createDatabase(), PRESSRUN_LOG_LEVEL: "silent" };
  const blog = await startBlog({ posts: 1, env });
  const [suspended, deleted] = [
    await addBlog(blog.server, "suspended"),
    await addBlog(blog.server, "deleted"),
  ];
  await giveDomain(blog, "example.org");
  await giveDomain(deleted, "former.test");
  for (const one of [blog, suspended, deleted]) await one.live();
  // With no jobs, the deleted site keeps its files and the post waits.
  await blog.server.services.queue.stop();
  await suspendSite(blog.db, suspended.site, { reason: "Spam" });
  await deleteSite(blog.db, deleted.site, { confirmation: "deleted" });
  await blog.addPost({ title: "Waiting" });
  await blog.server.stop();
  await postgres.stop();

  const loud = { env: { ...env, PRESSRUN_LOG_LEVEL: "warn", PORT: "0" } };
  const [worker, impatient] = ["worker", "serve"].map((name) => spawnPressrun(blog.dataDir, [name], loud));
  const { app, ready } = await startPressrun({ ...env, PRESSRUN_DATA: blog.dataDir });
  const read = (host) => app.inject({ url: "/", headers: { host } });
  const hosts = [
    "blog.localhost",
    "example.org",
    "www.example.org",
    "suspended.localhost",
    "deleted.localhost",
    "former.test",
  ];
  const answers = await Promise.all(hosts.map(read));
  expect(answers.map(({ statusCode }) => statusCode)).toEqual([200, 200, 301, 403, 404, 404]);
  expect(answers[1].body).toContain("Post 1");
  const admin = () =>
    app.inject({ url: `${blog.base}/posts`, headers: { cookie: `pressrun_session=${blog.token}` } });
  expect((await admin()).statusCode).toBe(503);
  for (const { output } of [worker, impatient])
    await expect.poll(() => output.stderr).toMatch(/nothing is listening there.*Waiting for Postgres/);
  impatient.child.kill("SIGTERM");
  expect(await impatient.ended).toMatchObject({ status: 0, stdout: "" });

  await postgres.start();
  expect(await ready).toBe(true);
  expect((await admin()).statusCode).toBe(200);
  await expect.poll(async () => (await read("example.org")).body).toContain("Waiting");
  await expect.poll(() => worker.output.stdout).toContain("is running");
});

test("a site that was made just before Postgres stopped is served", async () => {
  const postgres = await startPostgres();
  const env = { DATABASE_URL: await postgres.createDatabase(), PRESSRUN_LOG_LEVEL: "silent" };
  const blog = await startBlog({ env });
  await blog.server.stop();
  // Another server makes it, so it is not in this one's list of sites.
  const list = join(blog.dataDir, "hosts.json");
  renameSync(list, `${list}.kept`);
  const other = await startPressrun({ ...env, PRESSRUN_DATA: blog.dataDir });
  await (await addBlog(other, "young")).live();
  await other.stop();
  renameSync(`${list}.kept`, list);
  await postgres.stop();

  const { app } = await startPressrun({ ...env, PRESSRUN_DATA: blog.dataDir });
  const status = async (host) => (await app.inject({ url: "/", headers: { host } })).statusCode;
  expect([await status("young.localhost"), await status("none.localhost")]).toEqual([200, 404]);
});

test("a server that waited for Postgres ends with the reason if it is then refused", async () => {
  const postgres = await startPostgres();
  const DATABASE_URL = Object.assign(new URL(postgres.url), { password: "wrong one" }).href;
  await postgres.stop();
  const { output, ended } = spawnPressrun(tempFolder(), ["serve"], { env: { DATABASE_URL, PORT: "0" } });
  await expect.poll(() => output.stderr).toContain("Waiting for Postgres");
  await postgres.start();

  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining("password is wrong") });
});

test("readers do not wait for a database that hangs", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.read("/");
  const holder = await blog.db.startTransaction().execute();
  onTestFinished(() => holder.rollback().execute());
  await sql`lock table sites`.execute(holder);
  const clock = performance.now.bind(performance);
  vi.spyOn(performance, "now").mockImplementation(() => clock() + 5000);

  const page = await blog.server.app.inject({ url: "/", headers: { host: "blog.localhost" } });
  expect(page.body).toContain("Post 1");
});

test("a writer that falls silent loses its locks, and a snapshot may stay", async () => {
  const place = { dataDir: tempFolder(), databaseUrl: await freshDatabase() };
  const [db, reader] = [connect(place), connect(place, { readonly: true })];
  onTestFinished(() => Promise.all([db.destroy(), reader.destroy()]));
  const limit = async (tx) =>
    Object.values((await sql`show idle_in_transaction_session_timeout`.execute(tx)).rows[0])[0];
  expect([await db.transaction().execute(limit), await reader.transaction().execute(limit)]).toEqual([
    "40s",
    "0",
  ]);

  const paused = db.transaction().execute(async (tx) => {
    await lockInstallation(tx);
    await sql`set local idle_in_transaction_session_timeout = 1`.execute(tx);
    await db.transaction().execute(lockInstallation);
  });
  await expect(paused).rejects.toThrow(Unavailable);
});
