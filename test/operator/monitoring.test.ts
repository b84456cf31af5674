import { get } from "node:http";
import { expect, test, vi } from "vitest";
import { readConfig } from "../../src/config/config.ts";
import { createLog } from "../../src/log.ts";
import { newToken } from "../../src/storage/secrets.ts";
import { inSeconds } from "../../src/time.ts";
import { choreRan, formBody, PASSWORD, startBlog, tempFolder } from "../support/blog.ts";
import { spawnPressrun } from "../support/command.ts";
import { databaseSettings } from "../support/postgres.ts";

const METRICS_TOKEN = "only-for-prometheus";

test("a real server logs a JSON line a request and no secret, and serves metrics to its token alone", async () => {
  const folder = tempFolder();
  await databaseSettings(folder);
  const env = { PORT: "0", PRESSRUN_LOG_LEVEL: "info", PRESSRUN_METRICS_TOKEN: METRICS_TOKEN };
  const { child, output } = spawnPressrun(folder, ["serve", "--json"], { env });
  await expect.poll(() => output.stdout).toContain("\n");
  const { url, setup_url } = JSON.parse(output.stdout);
  const send = (path, fields, headers = {}) =>
    fetch(new URL(path, url), {
      method: fields ? "POST" : "GET",
      body: fields && new URLSearchParams(formBody(fields)),
      headers,
      redirect: "manual",
    });

  const setupToken = new URL(setup_url).searchParams.get("token");
  await send(setup_url);
  const made = await send(setup_url, {
    token: setupToken,
    email: "ada@example.org",
    password: PASSWORD,
    title: "Notes",
  });
  const [cookie] = made.headers
    .getSetCookie()
    .find((one) => one.startsWith("pressrun_session"))
    .split(";");
  expect((await send("/sites/1/posts", undefined, { cookie })).status).toBe(200);
  const token = newToken();
  for (const path of [
    `/_preview/${token}/_draft`,
    `/invitations/${token}`,
    `/reset/new?token=${token}`,
    `/%zz/${token}`,
    `/sites/1/micropub?q=config&access_token=${token}`,
    "/sites/1/indieauth/authorize?code=short-code",
  ])
    await send(path, undefined, { authorization: `Bearer pressrun_${token}` });

  for (const host of ["notes.localhost", "vacant.localhost"])
    await new Promise((resolve) =>
      get(`${url}/read/`, { headers: { host } }, (page) => resolve(page.resume())),
    );

  expect((await send("/metrics", undefined, { cookie })).status).toBe(401);
  const metrics = await (
    await send("/metrics", undefined, { authorization: `Bearer ${METRICS_TOKEN}` })
  ).text();
  expect(metrics).toContain("\npressrun_sites 1\n");
  expect(metrics).toContain('pressrun_jobs{kind="publishes",state="failed"} 0');
  expect(metrics).toContain('_count{method="GET",route="/sites/:siteID/posts",status="200"} 1');

  await expect.poll(() => output.stderr).toContain('"path":"/metrics","status":200');
  const lines = output.stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(lines.filter(({ path }) => path === "/sites/1/posts")).toMatchObject([
    { level: "info", method: "GET", status: 200, user: 1, ip: "127.0.0.1" },
  ]);
  expect(lines.filter(({ path }) => path === "/read/").map(({ ip }) => ip)).toEqual([undefined, undefined]);
  expect(lines.map(({ path }) => path)).toContain("/_preview/[hidden]/_draft");
  for (const secret of [setupToken, token, PASSWORD, cookie.split("=")[1], "short-code", METRICS_TOKEN])
    expect(output.stderr + metrics).not.toContain(secret);

  // Nobody reads the log any more.
  child.stderr.destroy();
  for (const _ of [1, 2, 3]) expect(await (await send("/healthz")).json()).toEqual({ ok: true });
});

test("an error that quotes a setting, a link or a row is logged without it", () => {
  const env = {
    PRESSRUN_SMTP_URL: "smtp://ada:open%20sesame@127.0.0.1:1",
    PRESSRUN_MAIL_FROM: "ada@example.org",
  };
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const cause = new Error(
    "postgres://u:hunter2@db/x refused “open sesame” at https://u:swordfish@git.test/?code=1234",
  );
  const error = Object.assign(new Error(`No route to ${env.PRESSRUN_SMTP_URL}`, { cause }), {
    detail: "(scrypt$1)",
  });
  createLog(readConfig(env)).error({ err: error, cookie: "crumbs" });
  const [[line]] = write.mock.calls;
  expect(JSON.parse(line).err).toMatchObject({
    message: "No route to [hidden]",
    cause: { message: "[hidden] refused “[hidden]” at https://[hidden]@git.test/?code=[hidden]" },
  });
  expect(line).not.toMatch(/sesame|hunter2|swordfish|scrypt|crumbs/);
});

test("the health check fails when work waits and nothing runs jobs, or the database fails", async () => {
  const blog = await startBlog();
  const { db, server } = blog;
  const health = async () => {
    const response = await server.app.inject("/healthz");
    return [response.statusCode, response.json()];
  };
  await blog.live();
  await choreRan(db, "heartbeat");
  await server.services.queue.stop(10_000);
  const lastBeat = (seconds) =>
    db
      .updateTable("chores")
      .set({ ran_at: inSeconds(-seconds) })
      .execute();

  await lastBeat(600);
  expect(await health()).toEqual([200, { ok: true }]);
  await blog.addPost();
  expect(await health()).toEqual([
    503,
    { ok: false, error: "Work is waiting (publishes: 1), and nothing has run a job for 10 minutes." },
  ]);
  await lastBeat(60);
  expect(await health()).toEqual([200, { ok: true }]);

  expect((await server.app.inject("/metrics")).statusCode).toBe(404);
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
  await db.schema.dropTable("chores").execute();
  expect(await health()).toEqual([
    503,
    { ok: false, error: expect.stringContaining("database cannot be read") },
  ]);
});
