import { expect, test } from "vitest";
import { siteTransaction } from "../../src/db/locks.ts";
import { tellOwners } from "../../src/mail/owner-notices.ts";
import { inSeconds } from "../../src/time.ts";
import { queueMessage } from "../../src/webhooks/deliveries.ts";
import { messageAbout } from "../../src/webhooks/message.ts";
import { MAX_FAILURES } from "../../src/webhooks/task.ts";
import { startInbox } from "../mail/inbox.ts";
import { addBlog } from "../support/blog.ts";
import {
  addWebhook,
  allDelivered,
  deliveries,
  failed,
  startHookedBlog,
  startReceiver,
  titles,
} from "./receiver.ts";

const secondsUntil = (time) => (Date.parse(time) - Date.now()) / 1000;
const setWebhook = (blog, values) => blog.db.updateTable("webhooks").set(values).execute();

test("messages wait for a receiver that is down, with longer pauses, and then come in order", async () => {
  const { blog, receiver, hook } = await startHookedBlog();
  receiver.answerWith(500, {}, "Out of <i>order</i>");
  await blog.addPost({ title: "One" });
  const { not_before, ...webhook } = await failed(blog);
  expect(secondsUntil(not_before)).toBeLessThanOrEqual(10);
  await setWebhook(blog, { failures: 5, not_before: null });
  expect(secondsUntil((await failed(blog, 6)).not_before)).toBeGreaterThan(200);
  await blog.addPost({ title: "Two" });
  await blog.live();

  const { $ } = await blog.get(hook);
  expect($(".delivery").first().text()).toMatch(/“Two” published.*Waits for the messages before it/s);
  expect($(".delivery").last().text()).toMatch(
    /2 tries.*HTTP 500 Internal Server Error: Out of <i>order<\/i>.*Next try on/s,
  );
  expect((await blog.get("")).$("main").text()).toContain(`“${webhook.name}” is not getting its messages`);

  receiver.answerWith(204);
  await blog.submit($(".delivery form").attr("action").slice(blog.base.length));
  await allDelivered(blog);
  expect(receiver.calls.flatMap(({ data }) => titles(data.published))).toEqual(["One", "One", "One", "Two"]);
  expect(new Set(receiver.calls.map(({ headers }) => headers["webhook-id"])).size).toBe(2);
  expect((await blog.get("")).body).not.toContain("is not getting its messages");
});

test("a receiver that asks for time is given it", async () => {
  const { blog, receiver } = await startHookedBlog();
  receiver.answerWith(429, { "retry-after": "7200" });
  await blog.addPost({ title: "One" });
  expect(secondsUntil((await failed(blog)).not_before)).toBeGreaterThan(7000);
  expect(receiver.calls).toHaveLength(1);
});

test.each([
  ["keeps failing", 500, MAX_FAILURES - 1],
  ["says that it is gone", 410, 0],
])(
  "a receiver that %s is given up, its owner is told, and resuming sends what it missed",
  async (_, status, failures) => {
    const inbox = await startInbox();
    const { blog, receiver, hook } = await startHookedBlog({ env: inbox.env });
    receiver.answerWith(status);
    await setWebhook(blog, { failures });
    await blog.addPost({ title: "One" });
    await failed(blog, failures + 1);
    await blog.addPost({ title: "Two" });
    await blog.live();
    expect((await blog.get("")).$("main").text()).toContain("has stopped trying the webhook");

    await setWebhook(blog, { stuck_since: inSeconds(-16 * 60) });
    await tellOwners(blog.db);
    const mail = await inbox.take(blog.user.email);
    expect(mail).toMatchObject({
      subject: "A webhook is not getting its messages: My blog",
      path: `${blog.base}/webhooks`,
    });
    expect(mail.text).toContain(`HTTP ${status}`);
    expect(mail.text).not.toContain("hush");

    expect(receiver.calls.splice(0)).toHaveLength(1);
    receiver.answerWith(200);
    await blog.submit(`${hook}/resume`);
    await allDelivered(blog);
    expect(receiver.calls.flatMap(({ data }) => titles(data.published))).toEqual(["One", "Two"]);
  },
);

test("a full line merges its last messages, and the log keeps a hundred", async () => {
  const { blog, receiver, hook } = await startHookedBlog();
  receiver.answerWith(410);
  await blog.addPost({ title: "First" });
  const webhook = await failed(blog);
  const none = { published: [], updated: [], removed: [], addresses: [], truncated: false };
  const filler = await messageAbout(blog.db, blog.site, "edit", none);
  await siteTransaction(blog.db, blog.site, async (tx) => {
    for (let count = 0; count < 99; count++) await queueMessage(tx, webhook, filler);
  });
  const post = await blog.addPost({ title: "Late" });
  await blog.live();
  await blog.submit(`/posts/${post.id}`, { title: "Later" });
  await blog.live();
  await blog.addPost({ title: "Last" });
  await blog.live();
  const line = await deliveries(blog);
  expect(line).toHaveLength(100);
  expect(JSON.parse(line.at(-1).body).data).toMatchObject({
    published: [{ title: "Later" }, { title: "Last" }],
    updated: [],
  });

  await blog.db
    .updateTable("webhook_deliveries")
    .set({ state: "delivered" })
    .where("id", "<", line.at(-1).id)
    .execute();
  receiver.answerWith(200);
  await blog.submit(`${hook}/resume`);
  await blog.submit(`${hook}/test`);
  await allDelivered(blog);
  const log = await deliveries(blog);
  expect([log.length, log[0].id]).toEqual([100, line[1].id]);
  expect((await blog.get(`${hook}?page=4`)).$(".delivery")).toHaveLength(25);
});

test("a site's silent receivers hold up neither its publishes nor another site's messages", async () => {
  const { blog, receiver: silent } = await startHookedBlog();
  silent.answer = () => {};
  for (let number = 1; number < 10; number++) await addWebhook(blog, silent.url + number);
  await blog.addPost({ title: "One" });
  await silent.take();
  await blog.addPost({ title: "Two" });
  expect(await blog.read("/")).toContain("Two");

  const [other, receiver] = [await addBlog(blog.server, "other"), await startReceiver()];
  await addWebhook(other, receiver.url);
  await other.addPost({ title: "Elsewhere" });
  expect(titles((await receiver.take()).data.published)).toEqual(["Elsewhere"]);
  expect((await deliveries(blog)).filter(({ tries }) => tries > 0)).toEqual([]);
  expect((await blog.post("/webhooks", { url: receiver.url })).body).toContain("10 webhooks at most");
});

test("a redirect is not followed, an endless answer is not read, and one that is not HTTP fails", async () => {
  const { blog, receiver, hook } = await startHookedBlog();
  const elsewhere = await startReceiver();
  const refusal = async () => (await blog.post(`${hook}/test`)).$(".alert-danger").text();
  receiver.answerWith(307, { location: elsewhere.url });
  expect(await refusal()).toContain("Redirects are not followed");
  expect(elsewhere.calls).toEqual([]);

  receiver.answer = (response) => response.write("x".repeat(100_000));
  await blog.submit(`${hook}/test`);
  expect((await deliveries(blog)).at(-1).answer).toBe(`HTTP 200 OK: ${"x".repeat(200)}`);

  receiver.answerWith(101, { connection: "upgrade", upgrade: "other" });
  expect(await refusal()).toContain("The test was not delivered");
  receiver.answerWith(400, {}, "a\0b");
  expect(await refusal()).toContain("HTTP 400 Bad Request: a b");
});
