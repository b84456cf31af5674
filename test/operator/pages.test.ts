import { expect, test } from "vitest";
import { isSignUpOpen } from "../../src/content/policy.ts";
import { measureSites } from "../../src/operator/sizes.ts";
import { upload } from "../media/files.ts";
import { startUnmeasuredBlog } from "../support/blog.ts";
import { addOperator, atRoot, refusal, rowTitles } from "./operator.ts";

test("the operator finds any user, site, failure or waiting job, and nobody else does", async () => {
  const blog = await startUnmeasuredBlog();
  const operator = await addOperator(blog.server);
  const { db } = blog;
  await upload(blog, "large.pdf", `%PDF-1.4\n${"x".repeat(3 * 2 ** 20)}`);
  await blog.useTheme({ "_default/list.html": "{% render 'missing' %}" });
  expect((await blog.settled()).state).toBe("failed");
  await operator.live();
  await blog.server.services.queue.stop(0);
  await operator.submit(`/sites/${operator.site.id}/publishes`);
  const created_at = new Date().toISOString();
  const numbers = Array.from({ length: 30 }, (_, index) => index + 1);
  await db
    .insertInto("sites")
    .values(
      numbers.map((n) => ({ guid: `${n}`, slug: `s${n}`, folder: `s${n}`, title: `Site ${n}`, created_at })),
    )
    .execute();
  await db
    .insertInto("users")
    .values(numbers.map((n) => ({ email: `u${n}@example.org`, password_hash: "", is_admin: 0, created_at })))
    .execute();
  await db
    .insertInto("outbox")
    .values({
      recipient: "ada@example.org",
      subject: "Hello",
      body: "",
      error: "550 No such box",
      expires_at: created_at,
    })
    .execute();
  await db
    .insertInto("import_uploads")
    .values({
      site_id: blog.site.id,
      user_id: blog.user.id,
      name: "old.xml",
      state: "failed",
      error: "Not XML",
      choices: "{}",
      created_at,
    })
    .execute();
  await db.insertInto("last_backup").values({ id: 1, ended_at: created_at, error: "No space" }).execute();
  await measureSites(db, blog.server.services.storage);

  const listed = async (path) => rowTitles(await operator.get(`/operator/${path}`));
  const text = async (path) => (await operator.get(`/operator${path}`)).$("main").text().replace(/\s+/g, " ");
  expect(await listed("sites")).toHaveLength(25);
  expect((await listed("sites?page=2")).slice(-3)).toEqual(["Site 1", "My operator", "My blog"]);
  expect(await listed("sites?q=SITE+3")).toEqual(["Site 30", "Site 3"]);
  expect(await listed("sites?q=%25")).toEqual([]);
  expect(await listed("sites?filter=largest")).toEqual(["My blog", "My operator"]);
  expect(await listed("users?q=u3")).toEqual(["u30@example.org", "u3@example.org"]);
  expect(await listed("users?filter=operators")).toEqual(["operator@example.org"]);
  expect(await listed(`users/${blog.user.id}`)).toEqual(["My blog"]);
  expect(await text(`/sites/${blog.site.id}`)).toMatch(/publish failed.*blog@example.org.*Media 3 MB/);
  expect(await text("")).toMatch(
    /Users 32 .*Sites 32 .*Stored 3(\.\d)? MB .*Queue 1 .*Publishes: 1 · Imports: 1 · Mail: 1/,
  );

  expect(await listed("queue")).toEqual(["My operator"]);
  expect(await text("/failures")).toMatch(/My blog.*missing/);
  expect(await listed("failures?q=nothing-like-it")).toEqual([]);
  expect(await text("/failures?filter=imports&q=xml")).toMatch(/old.xml.*Not XML/);
  expect(await text("/failures?filter=mail")).toContain("ada@example.org: Hello 550 No such box (given up)");
  expect(await text("/failures?filter=backups")).toContain("The last scheduled backup No space");
  expect(await text("/failures?filter=deploys")).toContain("No failures");
  for (const kind of ["deploys", "imports", "mail", "images", "removals"])
    expect(await text(`/queue?filter=${kind}&q=x`)).toContain("Nothing matches");

  expect(refusal(await operator.post("/operator/policy", { sign_up_open: "true", max_sites: "-1" }))).toEqual(
    [422, expect.stringContaining("number of sites")],
  );
  expect(await isSignUpOpen(db)).toBe(false);
  await operator.submit("/operator/policy", { sign_up_open: "true", max_sites: "" });
  expect(await isSignUpOpen(db)).toBe(true);

  expect((await operator.get("/operator/users/9999")).statusCode).toBe(404);
  expect((await operator.get("/operator/sites/one")).statusCode).toBe(400);
  expect((await atRoot(blog).get("/operator/users")).statusCode).toBe(403);
  expect(
    (await atRoot(blog).post(`/operator/sites/${blog.site.id}/quota`, { max_storage_mb: 9 })).statusCode,
  ).toBe(403);
});
