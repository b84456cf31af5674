import { expect, test } from "vitest";
import { tellOwners } from "../../src/mail/owner-notices.ts";
import { inSeconds } from "../../src/time.ts";
import { backUp } from "../backup/installation.ts";
import { setOperator } from "../deploy/story.ts";
import { startInbox } from "../mail/inbox.ts";
import { addBlog, startBlog, startPressrun, tempFolder } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";
import {
  ANY_ADDRESS,
  addWebhook,
  allDelivered,
  deliveries,
  failed,
  isSignedWith,
  secretAt,
  startHookedBlog,
  startReceiver,
  titles,
} from "./receiver.ts";

test("a URL that cannot work is refused, and the form comes back with it", async () => {
  const { blog, receiver } = await startHookedBlog();
  for (const [url, cause] of [
    ["", "Type the URL"],
    ["ftp://127.0.0.1/", "must be a whole link"],
    [receiver.url.replace("//", "//me:secret@"), "must be a whole link"],
    [receiver.url + "a".repeat(2000), "characters"],
    [receiver.url, "already has a webhook with that URL"],
  ]) {
    const { statusCode, $ } = await blog.post("/webhooks", { url });
    expect([statusCode, $("#url").val()]).toEqual([422, url]);
    expect($("#url-help").text()).toContain(cause);
  }
});

test("webhooks on one host are numbered, and keep their numbers", async () => {
  const { blog, receiver, hook } = await startHookedBlog();
  for (const end of ["a", "b"]) await blog.submit("/webhooks", { url: receiver.url + end });
  await blog.submit(hook, { url: `${receiver.url}c` });
  const { $ } = await blog.get("/webhooks");
  const { host } = new URL(receiver.url);
  expect([...$(".row-title")].map((one) => $(one).text())).toEqual([host, `${host} (2)`, `${host} (3)`]);
});

test("the secret is sealed, and after it is renewed the old one signs for a day", async () => {
  const { blog, receiver, hook } = await startHookedBlog();
  const old = await secretAt(blog, hook);
  expect(old).toMatch(/^whsec_[\w+/]{43}=$/);
  expect(JSON.stringify(await blog.db.selectFrom("webhooks").selectAll().execute())).not.toContain(
    old.slice(6),
  );
  await blog.submit(`${hook}/renew`);
  const secrets = [await secretAt(blog, hook), old];
  const signers = async () => {
    await blog.submit(`${hook}/test`);
    const call = await receiver.take();
    expect(call.type).toBe("webhook.test");
    return secrets.map((secret) => isSignedWith(secret, call));
  };
  expect(await signers()).toEqual([true, true]);
  await blog.db
    .updateTable("webhooks")
    .set({ renewed_at: inSeconds(-25 * 3600) })
    .execute();
  expect(await signers()).toEqual([true, false]);
});

test("a paused webhook misses what changes meanwhile, and a message is sent again as it was", async () => {
  const { blog, receiver, hook } = await startHookedBlog();
  await blog.submit(`${hook}/pause`);
  await blog.addPost({ title: "Quietly" });
  await blog.live();
  await blog.submit(`${hook}/resume`);
  await blog.addPost({ title: "Aloud" });
  const first = await receiver.take();
  expect(titles(first.data.published)).toEqual(["Aloud"]);

  await allDelivered(blog);
  await blog.submit(`${hook}/deliveries/${(await deliveries(blog))[0].id}`);
  expect(await receiver.take()).toMatchObject({
    body: first.body,
    headers: { "webhook-id": first.headers["webhook-id"] },
  });
});

test("what waits goes to a changed URL at once", async () => {
  const { blog, receiver, hook } = await startHookedBlog();
  receiver.answerWith(404, { "retry-after": "3600" });
  await blog.addPost({ title: "One" });
  await failed(blog);
  const moved = await startReceiver();
  await blog.submit(hook, { url: moved.url });
  expect(titles((await moved.take()).data.published)).toEqual(["One"]);
});

test("only an operator's webhook reaches a private address, and only an operator may change it", async () => {
  const [blog, receiver] = [await startBlog(), await startReceiver()];
  expect((await blog.post("/webhooks", { url: receiver.url })).$("#url-help").text()).toContain(
    "is a private address",
  );
  const named = await addWebhook(blog, `http://localhost:${receiver.port}/`);
  expect((await blog.post(`${named}/test`)).$(".alert-danger").text()).toContain("is a private address");
  await blog.addPost({ title: "One" });
  expect((await failed(blog)).error).toContain("is a private address");

  await setOperator(blog, true);
  await blog.submit(named, { url: `http://localhost:${receiver.port}/other` });
  expect((await blog.post(`${named}/test`)).statusCode).toBe(422);
  expect(receiver.calls).toEqual([]);
  const operators = await addWebhook(blog, receiver.url);

  await setOperator(blog, false);
  await blog.submit(`${operators}/test`);
  expect(receiver.calls).toHaveLength(1);
  expect((await blog.get(operators)).body).not.toContain("whsec_");
  for (const path of [operators, `${operators}/renew`])
    expect((await blog.post(path, { url: `${receiver.url}2` })).$(".alert-danger").text()).toContain(
      "only an operator",
    );
});

test("the owners are asked to keep or remove a webhook whose maker has left", async () => {
  const inbox = await startInbox();
  const { blog, receiver, hook } = await startHookedBlog({ env: inbox.env });
  const { user } = await addBlog(blog.server, "former");
  await blog.db.updateTable("webhooks").set({ maker_id: user.id }).execute();
  await tellOwners(blog.db);
  expect((await inbox.take(blog.user.email)).subject).toBe(
    `Check the webhook “127.0.0.1:${receiver.port}”: My blog`,
  );
  const { $ } = await blog.get("");
  expect($(".left-target").text()).toContain("was set up by former@example.org");
  expect($(".left-target form").attr("action")).toBe(`${blog.base}${hook}/keep`);
  await blog.submit(`${hook}/keep`);
  expect((await blog.get("")).$(".left-target")).toHaveLength(0);
});

test("a restored backup replays nothing, and its webhook waits for an owner and a new secret", async () => {
  const { blog, receiver, hook } = await startHookedBlog({ posts: 1 });
  receiver.answerWith(503, { "retry-after": "3600" });
  await blog.addPost({ title: "Before" });
  await failed(blog);
  const { file } = await backUp(blog);
  await blog.server.stop();
  receiver.calls.length = 0;
  receiver.answerWith(200);

  const dataDir = tempFolder();
  const { json } = await pressrun(dataDir, ["restore", file, "--json"]);
  expect(json.warnings).toEqual([
    expect.stringContaining("The secrets of 1 webhook"),
    expect.stringContaining("1 webhook is paused"),
  ]);
  const server = await startPressrun({ PRESSRUN_DATA: dataDir, ...ANY_ADDRESS });
  const again = await addBlog(server, "again");
  await again.db
    .insertInto("memberships")
    .values({ site_id: blog.site.id, user_id: again.user.id, role: "owner" })
    .execute();
  Object.assign(again, { site: blog.site, base: blog.base });
  await again.live();
  expect((await again.get(hook)).$("main").text()).toMatch(
    /restored from a backup.*The secret cannot be read/s,
  );
  expect(await deliveries(again)).toEqual([]);

  await again.submit(`${hook}/renew`);
  await again.submit(`${hook}/resume`);
  await again.addPost({ title: "After" });
  const call = await receiver.take();
  expect(call.data).toMatchObject({ published: [{ title: "After" }], updated: [] });
  expect(isSignedWith(await secretAt(again, hook), call)).toBe(true);
});

test("a restore that resumes webhooks does not announce the whole site again", async () => {
  const { blog } = await startHookedBlog({ posts: 1 });
  const dataDir = tempFolder();
  const { status } = await pressrun(dataDir, ["restore", (await backUp(blog)).file, "--resume-deploys"]);
  expect(status).toBe(0);
  const { db } = (await startPressrun({ PRESSRUN_DATA: dataDir })).services;
  expect(await db.selectFrom("webhooks").select("paused_by").execute()).toEqual([{ paused_by: null }]);
  expect(await deliveries({ db, site: blog.site })).toEqual([]);
});
