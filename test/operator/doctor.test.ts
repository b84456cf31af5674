import { chmodSync, existsSync, readdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { judgeSpace } from "../../src/operator/doctor/disk.ts";
import { seal } from "../../src/storage/secrets.ts";
import { inSeconds } from "../../src/time.ts";
import { startInbox } from "../mail/inbox.ts";
import { addBlog, startBlog, startPressrun, tempFolder } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";
import { addOperator } from "./operator.ts";

const SQLITE = { DATABASE_URL: "" };

/** What the command found, as lines such as `fault mail: …`. Free space is this machine's own matter. */
async function doctor(dataDir, env = {}) {
  const { status, json, stderr } = await pressrun(dataDir, ["doctor", "--json"], { env });
  expect(stderr).not.toContain("    at ");
  expect([status, json.ok]).toEqual(
    json.findings.some(({ level }) => level === "fault") ? [1, false] : [0, true],
  );
  for (const { level, remedy } of json.findings) expect(Boolean(remedy)).toBe(level !== "ok");
  const lines = json.findings
    .filter(({ check }) => check !== "space")
    .map(({ level, check, text, remedy = "" }) => `${level} ${check}: ${text} ${remedy}`.trim());
  return { lines, faults: lines.filter((line) => line.startsWith("fault")) };
}

async function onPage(operator, query = "") {
  const { $ } = await operator.get(`/operator${query}`);
  const faults = $(".checks [data-level=fault] .row-main div:first-of-type").toArray();
  return { alert: $(".alert-danger").text(), faults: faults.map((one) => $(one).text()) };
}

test("a folder with no installation is a fault, a fresh one has only advice, and the doctor makes nothing", async () => {
  const dataDir = join(tempFolder(), "data");
  expect(await doctor(dataDir, SQLITE)).toMatchObject({
    lines: [
      expect.stringMatching(/^ok data/),
      expect.stringMatching(/^fault database: There is no installation/),
    ],
  });
  expect(existsSync(dataDir)).toBe(false);

  const blog = await startBlog({ posts: 1 });
  await blog.live();
  const { status, stdout } = await pressrun(blog.dataDir, ["doctor"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^advice {2}Mail: No mail is sent.*\n {8}Set `PRESSRUN_SMTP_URL`/m);
  expect(stdout).toContain(
    "ok      Sites: 1 site is published. No live folder is damaged.\n\nFound no fault.",
  );
});

test("a broken setting, data folder or database is reported with what to do", async () => {
  const blog = await startBlog({ posts: 1, env: SQLITE });
  const secret = await seal(blog.dataDir, { secret: "ABC" });
  await blog.db
    .insertInto("second_factors")
    .values({ user_id: blog.user.id, secret, is_sealed: 1, last_step: 0 })
    .execute();
  await blog.live();
  await blog.server.stop();
  const { dataDir } = blog;
  const file = join(dataDir, "pressrun.sqlite");
  const faultOf = async (env = {}) => (await doctor(dataDir, { ...SQLITE, ...env })).faults.join("\n");

  expect(await faultOf({ PORT: "many" })).toMatch(/^fault settings: PORT must be a whole number/);
  expect(await faultOf({ PRESSRUN_DATA: join(file, "data") })).toMatch(
    /^fault data: .* is a file, not a folder/,
  );
  const nowhere = `postgres://me:secret@127.0.0.1:${blog.server.port}/blogs`;
  expect(await faultOf({ DATABASE_URL: nowhere })).toMatch(/^fault database: .*nothing is listening there/);

  rmSync(join(dataDir, "credentials.key"));
  expect(await faultOf()).toMatch(/^fault database: The key does not open.*secrets of 1 user/);
  chmodSync(file, 0o644);
  expect((await doctor(dataDir, SQLITE)).lines.join("\n")).toMatch(/^advice data: Other users .*chmod 600/m);
  truncateSync(file, 8192);
  expect(await faultOf()).toMatch(
    /^fault database: The database is damaged.*pressrun restore FILE --replace/,
  );
  rmSync(file);
  expect(await faultOf()).toMatch(/^fault database: .* has the files of sites, but the database is missing/);
  expect(readdirSync(dataDir)).not.toContain("pressrun.sqlite");
});

test("each damaged site is named, and the printed command mends it", async () => {
  const blog = await startBlog({ posts: 1 });
  const [gone, broken] = [await addBlog(blog.server, "gone"), await addBlog(blog.server, "broken")];
  await broken.useTheme({ "_default/list.html": "{% render 'missing' %}" });
  for (const one of [blog, gone, broken]) await one.settled();
  await blog.server.stop();
  writeFileSync(join(blog.liveFolder, "posts/post-1/index.html"), "");
  rmSync(gone.liveFolder);

  const failed = expect.stringMatching(/^fault sites: The last publish of broken failed: .*missing/s);
  expect((await doctor(blog.dataDir)).faults).toEqual([
    failed,
    "fault sites: In gone, the live folder is missing. Run `pressrun publish gone --repair`.",
    "fault sites: In blog, posts/post-1/index.html was changed. Run `pressrun publish blog --repair`.",
  ]);
  for (const slug of ["gone", "blog"]) await pressrun(blog.dataDir, ["publish", slug, "--repair"]);
  expect((await doctor(blog.dataDir)).faults).toEqual([failed]);
});

test("the public address and the mail server are tried, and no mail is sent", async () => {
  let target;
  const proxy = createServer(async (request, response) =>
    response.end(target ? (await target.app.inject(request.url)).body : "Welcome to nginx"),
  );
  await new Promise((resolve) => proxy.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => proxy.close());
  const url = `http://127.0.0.1:${proxy.address().port}`;
  const inbox = await startInbox();
  const blog = await startBlog({ env: { PRESSRUN_URL: url } });
  await blog.live();
  const env = { ...inbox.env, PRESSRUN_CHECK_SITE_URLS: "true" };

  const wrong = { ...env, PRESSRUN_SMTP_URL: env.PRESSRUN_SMTP_URL.replace(/:[^:]*@/, ":mistyped@") };
  const { faults } = await doctor(blog.dataDir, wrong);
  expect(faults).toEqual([
    expect.stringContaining(`Pressrun does not answer at ${url}. Another answer came, with status 200.`),
    expect.stringMatching(/^fault mail: Mail cannot be sent through 127.0.0.1:\d+\. .*Wrong password/),
  ]);
  expect(faults.join()).not.toContain("mistyped");

  target = blog.server;
  const mended = await doctor(blog.dataDir, env);
  expect(mended.faults).toEqual([]);
  expect(mended.lines).toContain(`ok address: Pressrun answers at ${url}.`);
  expect(mended.lines.join("\n")).toContain("advice address: Passwords travel unencrypted.");
  expect(inbox.mails).toEqual([]);
});

test("a missing DNS record for the sites is a fault", async () => {
  const first = await startBlog();
  await first.server.stop();
  const { port } = first.server;
  const settings = {
    PRESSRUN_URL: `http://admin.example.test:${port}`,
    PRESSRUN_SITES_DOMAIN: "sites.example.test",
  };
  const server = await startPressrun({ ...settings, PORT: String(port), PRESSRUN_DATA: first.dataDir });
  await (await addBlog(server, "second")).live();
  /** The command's resolver knows only the names with this ending, and they are all this machine. */
  function knowing(ending) {
    const resolver = join(tempFolder(), "resolver.cjs");
    writeFileSync(
      resolver,
      `const dns = require("node:dns"), { lookup } = dns;
      dns.lookup = (name, options, done) =>
        name.endsWith("${ending}") ? lookup("127.0.0.1", options, done) : done(Object.assign(new Error(), { code: "ENOTFOUND" }));
      require("node:module").syncBuiltinESMExports();`,
    );
    return doctor(first.dataDir, { NODE_OPTIONS: `--require ${resolver}`, PRESSRUN_CHECK_SITE_URLS: "true" });
  }

  expect((await knowing("admin.example.test")).faults).toEqual([
    expect.stringMatching(/sites\.example\.test:\d+ cannot be read\. .*not found.*DNS record for \*\.sites/),
  ]);
  expect((await knowing(".example.test")).lines.join("\n")).toMatch(
    /^ok address: .*\.sites\..* can be read/m,
  );
});

test("the operator's page has the quick findings, and all of them at a press", async () => {
  const inbox = await startInbox();
  const refusing = inbox.env.PRESSRUN_SMTP_URL.replace(/:[^:]*@/, ":mistyped@");
  const blog = await startBlog({ env: { ...inbox.env, PRESSRUN_SMTP_URL: refusing } });
  const operator = await addOperator(blog.server);
  for (const one of [blog, operator]) await one.live();
  await blog.server.services.queue.stop(0);
  expect(await onPage(operator)).toEqual({ alert: "", faults: [] });
  expect(await onPage(operator, "?checks=all")).toEqual({
    alert: "The checks below found 1 fault.",
    faults: [expect.stringContaining("Mail cannot be sent")],
  });
  expect((await blog.request({ url: "/operator?checks=all" })).statusCode).toBe(403);

  blog.server.services.config.backups.everyHours = 24;
  const afterBackup = async (hoursAgo, error) => {
    await blog.db.deleteFrom("last_backup").execute();
    const ended_at = inSeconds(-hoursAgo * 3600);
    await blog.db.insertInto("last_backup").values({ id: 1, ended_at, error }).execute();
    return (await onPage(operator)).faults.join();
  };
  expect(await afterBackup(25, null)).toBe("");
  expect((await operator.get("/operator")).body).toContain("They go every 24 hours, into");
  blog.server.services.config.backups.atHour = 0;
  expect((await operator.get("/operator")).body).toContain("They go every 24 hours from 00:00 UTC, into");
  expect(await afterBackup(27, null)).toMatch(/^A backup is overdue/);
  expect(await afterBackup(1, "<b>No space</b>")).toMatch(/^The last backup failed on .*: <b>No space<\/b>$/);
  await operator.submit("/operator/backups");
  expect((await onPage(operator)).faults, "the remedy clears the fault").toEqual([]);
});

test("little room is advice, and almost none is a fault", () => {
  const levels = [50, 500, 5000].map((mb) => judgeSpace(mb * 2 ** 20, "/data", "/data/backups").level);
  expect(levels).toEqual(["fault", "advice", "ok"]);
});
