import { once } from "node:events";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import Fastify from "fastify";
import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { ROW_LIMITS } from "../../src/content/sites/quotas.ts";
import { requirePace } from "../../src/web/request-limits.ts";
import { addTarget, setOperator } from "../deploy/story.ts";
import { addBlog, startBlog, tempFolder } from "../support/blog.ts";
import { call, tokenFor } from "../web/api/client.ts";
import { startReceiver } from "../webhooks/receiver.ts";
import { refusal } from "./operator.ts";

test("too many fields, values or records are refused with the limit", async () => {
  const blog = await startBlog();
  const { db } = blog;
  await blog.server.services.queue.stop(10_000);
  const token = await tokenFor(blog);
  const ids = (length) => Array.from({ length }, (_, index) => index + 1);

  expect(refusal(await blog.post("/posts", { category_ids: ids(5001) }))).toEqual([
    413,
    "The form has too many fields: 5,000 at most.",
  ]);
  expect(refusal(await blog.post("/posts", { category_ids: ids(201) }))).toEqual([
    422,
    "That is too many: 200 at most.",
  ]);
  expect(refusal(await blog.post("/settings", { title: "x".repeat(2 ** 20) }))).toEqual([
    413,
    expect.stringContaining("1 MB"),
  ]);
  expect((await blog.postJson("/pages/reorder", { page_ids: ids(50_001) })).json().error).toContain(
    "50,000 at most",
  );
  const posts = `${blog.server.url}/api/v1${blog.base}/posts`;
  expect((await call(posts, { token, body: { category_ids: ids(50_001) } })).status).toBe(413);
  expect((await call(posts, { token, body: { body: '\\",['.repeat(60_000) } })).status).toBe(201);

  await blog.addCategory({ name: "First" });
  await blog.submit("/redirects", { source: "/first/", target: "/" });
  await setOperator(blog, true);
  await addTarget(blog, { kind: "folder", path: tempFolder() });
  const { url } = await startReceiver();
  await blog.submit("/webhooks", { url });
  const forms = {
    categories: ["slug", "/categories", { name: "Next" }],
    redirects: ["source", "/redirects", { source: "/next/", target: "/" }],
    deploy_targets: ["name", "/deploys", { kind: "folder", schedule: "manual", path: tempFolder() }],
    webhooks: ["url", "/webhooks", { url: `${url}&next` }],
    api_tokens: ["token_hash", "/apps", { name: "Next", scopes: "read" }],
  };
  for (const [table, [limit]] of Object.entries(ROW_LIMITS)) {
    const [unique, path, fields] = forms[table];
    const { id, ...row } = await db.selectFrom(table).selectAll().executeTakeFirst();
    const copied = Object.keys(row).filter((column) => column !== unique);
    await sql`with recursive n(i) as (select 2 union all select i + 1 from n where i < ${sql.lit(limit)})
      insert into ${sql.table(table)} (${sql.join([unique, ...copied].map(sql.ref))})
      select cast(i as text), ${sql.join(copied.map(sql.ref))} from n, ${sql.table(table)} where id = ${id}`.execute(
      db,
    );
    expect(refusal(await blog.post(path, fields))).toEqual([
      422,
      expect.stringContaining(`A site has ${limit.toLocaleString("en")}`),
    ]);
  }
});

test("a request whose body stalls is told so and closed", async () => {
  const app = Fastify().post("/", async () => "Read");
  requirePace(app, { bytes: 1024, ms: 20 });
  await app.listen({ host: "127.0.0.1", port: 0 });
  onTestFinished(() => app.close());
  const socket = connect(app.server.address().port, "127.0.0.1");
  await once(socket, "connect");
  socket.write(
    "POST / HTTP/1.1\r\nhost: localhost\r\ncontent-type: text/plain\r\ncontent-length: 9000\r\n\r\nhalf",
  );
  expect(await text(socket)).toMatch(/^HTTP\/1.1 408 .*too slow/s);
});

test("whatever one site asks of the builders, it holds one, and another site is served", async () => {
  const slow = await startBlog();
  const other = await addBlog(slow.server, "other");
  const token = await tokenFor(slow);
  const post = await slow.addPost({ title: "Slow" });
  const preview = new URL((await slow.submit(`/posts/${post.id}/preview`)).headers.location);
  await Promise.all([slow.live(), other.live()]);

  // A builder that does not come back until it is let go, as with Markdown that takes seconds.
  const { builders } = slow.server.services;
  const run = builders.run.bind(builders);
  let letGo;
  const stuck = new Promise((resolve) => (letGo = resolve));
  onTestFinished(letGo);
  const held = [];
  builders.run = async (name, input, options) => {
    if (name !== "publish" && input.body !== "*Quick*") held.push(name) && (await stuck);
    return run(name, input, options);
  };

  const asked = [
    slow.request({ url: preview.pathname, headers: { host: preview.host } }),
    slow.get("/links"),
    call(`${slow.adminUrl}/micropub`, {
      token,
      body: { type: ["h-entry"], properties: { content: [{ html: "<b>Hi</b>" }] } },
    }),
    ...Array.from({ length: 41 }, () => slow.postJson("/markdown", { body: "Slow" })),
  ];
  expect((await Promise.race(asked.slice(3))).statusCode).toBe(503);
  expect((await other.postJson("/markdown", { body: "*Quick*" })).json().html).toContain("<em>Quick</em>");
  await other.addPost({ title: "Meanwhile" });
  expect(await other.titlesAt("/")).toEqual(["Meanwhile"]);
  expect(held).toHaveLength(1);
  letGo();
  await Promise.all(asked);
});
