import { expect, onTestFinished, test, vi } from "vitest";
import { sweepExpired } from "../../../src/accounts/expiry.ts";
import { RATE_LIMITS } from "../../../src/accounts/rate-limits.ts";
import words from "../../../src/audience/subscribers/words.json" with { type: "json" };
import { setNewsletterCap } from "../../../src/content/newsletters/allowance.ts";
import { delayedMail } from "../../../src/mail/failures.ts";
import { inSeconds, now } from "../../../src/time.ts";
import { startInbox } from "../../mail/inbox.ts";
import { addBlog, startBlog } from "../../support/blog.ts";
import {
  ask,
  asReader,
  confirmationsSettled,
  importList,
  rowOf,
  startNewsletter,
  statuses,
  subscribe,
} from "./reader.ts";

const ADA = "ada@example.org";
const changeSite = (blog, row) => blog.db.updateTable("sites").set(row).execute();

test("a reader of a site that is hosted elsewhere subscribes once they press the button behind the mailed link", async () => {
  const { blog, inbox } = await startNewsletter({
    url: "https://example.org/blog/",
    title: "Boats & $& <oars>",
  });
  const asked = await ask(blog, " Ada@Example.ORG ");
  expect([asked.statusCode, asked.headers["set-cookie"]]).toEqual([303, undefined]);
  const sent = await asReader(blog, asked.headers.location);
  expect(sent.$("h1").text()).toBe("Check your inbox");
  expect(sent.$("a.brand").attr("href")).toBe("https://example.org/blog/");

  const mail = await inbox.take(ADA);
  expect(mail.subject).toBe("Confirm your subscription to Boats & $& <oars>");
  const { $ } = await asReader(blog, mail.path);
  expect($("main").text()).toContain(`New posts will be sent to ${ADA}.`);
  expect(await statuses(blog)).toEqual({});

  for (const _click of [1, 2])
    expect((await asReader(blog, $("form").attr("action"), {})).$("h1").text()).toBe("You are subscribed");
  expect(await statuses(blog)).toEqual({ [ADA]: "subscribed" });
  expect(await blog.filesWith(ADA)).toEqual([]);
});

test("the pages and the mail speak the site's language", async () => {
  const { blog, inbox } = await startNewsletter({ language: "ar" });
  const { $ } = await ask(blog, "ada");
  expect([$("html").attr("dir"), $(".invalid-feedback").text()]).toEqual(["rtl", words.ar.bad_email]);
  await ask(blog, ADA);
  expect((await inbox.take(ADA)).text).toContain(words.ar.mail_ignore);
  for (const language of Object.values(words)) expect(Object.keys(language)).toEqual(Object.keys(words.en));
});

test("what is not one address comes back as typed, and a filled honeypot is thanked and dropped", async () => {
  const { blog, inbox } = await startNewsletter();
  for (const typed of [
    "",
    "ada@example",
    `${ADA},bo@example.org`,
    `"><b>@example.org`,
    "bo%example.net@example.org",
    "a..b@example.org",
    `${"a".repeat(65)}@example.org`,
  ]) {
    const { statusCode, $ } = await ask(blog, typed);
    expect([statusCode, $("#email").val()]).toEqual([422, typed]);
  }
  expect((await ask(blog, `${ADA}\r\nBcc: bo@example.org`)).statusCode).toBe(422);
  expect((await ask(blog, [ADA, ADA])).statusCode).toBe(422);
  expect((await asReader(blog, "/subscribe/blog", { email: ADA, subject: "Buy" })).statusCode).toBe(303);
  await confirmationsSettled(blog);
  expect(inbox.mails).toEqual([]);
});

test("a link works on its own site only, and once it has expired offers a new one", async () => {
  const { blog, inbox } = await startNewsletter();
  const other = await addBlog(blog.server, "other");
  await changeSite(blog, { newsletter: 1 });
  await ask(blog, ADA);
  const { path } = await inbox.take(ADA);
  expect((await asReader(other, path.replace("/blog/", "/other/"), {})).statusCode).toBe(404);

  await blog.db
    .updateTable("subscription_requests")
    .set({ expires_at: inSeconds(-1) })
    .execute();
  const { statusCode, $ } = await asReader(blog, path, {});
  expect([statusCode, $("form").attr("action")]).toEqual([404, "/subscribe/blog"]);
  expect(await statuses(blog)).toEqual({});
  await sweepExpired(blog.db);
  expect(await blog.db.selectFrom("subscription_requests").selectAll().execute()).toEqual([]);
});

test("a subscriber, someone who left and a stranger get the same answer", async () => {
  const { blog } = await startNewsletter();
  await importList(blog, `email,status\n${ADA},subscribed\nbo@example.org,unsubscribed`);
  const answers = new Set();
  for (const name of ["ada", "ada", "ada", "ada", "bo", "cy"]) {
    const { statusCode, headers, body } = await ask(blog, `${name}@example.org`);
    answers.add(JSON.stringify([statusCode, { ...headers, date: "" }, body]));
  }
  expect(answers.size).toBe(1);
  expect(await statuses(blog)).toEqual({ [ADA]: "subscribed", "bo@example.org": "unsubscribed" });
});

test("a mailbox gets three mails a day from a site and six from all, however it is spelt", async () => {
  const { blog, inbox } = await startNewsletter();
  const others = [await addBlog(blog.server, "two"), await addBlog(blog.server, "three")];
  await changeSite(blog, { newsletter: 1 });
  for (const name of ["ada", "ADA", "a.da", "ada+1"]) await ask(blog, `${name}@example.org`);
  await confirmationsSettled(blog);
  expect(inbox.mails).toHaveLength(3);
  for (const other of [...others, ...others]) await ask(other, ADA);
  await confirmationsSettled(blog);
  expect(inbox.mails).toHaveLength(6);
});

test("a network that asks too often is turned away with its address kept, and others are not", async () => {
  const { blog } = await startNewsletter();
  await blog.server.services.queue.stop();
  for (let n = 0; n < RATE_LIMITS.subscribeFromNetwork[0]; n++) await ask(blog, `reader${n}@example.org`);
  const { statusCode, headers, $ } = await ask(blog, ADA);
  expect([statusCode, $("#email").val(), Number(headers["retry-after"]) > 0]).toEqual([429, ADA, true]);
  expect((await ask(blog, ADA, "192.0.2.1")).statusCode).toBe(303);
});

test("a password reset passes the confirmations that wait behind a slow one", async () => {
  const held = [];
  const onRcptTo = ({ address }, _, done) => (address.startsWith("reader") ? held.push(done) : done());
  const { blog, inbox } = await startNewsletter({}, { onRcptTo });
  for (let n = 0; n < 10; n++) await ask(blog, `reader${n}@example.org`);
  await expect.poll(() => held.length).toBe(1);
  const payload = { email: blog.user.email };
  await blog.request({ method: "POST", url: "/reset", payload, headers: { cookie: "" } });
  expect((await inbox.take(blog.user.email)).subject).toBe("Reset your password");
  expect(held).toHaveLength(1);
});

test.each([
  ["the newsletter is off", (blog) => changeSite(blog, { newsletter: 0 })],
  ["the site is suspended", (blog) => changeSite(blog, { suspended_at: now() })],
  ["the operator forbids sending", ({ db, site }) => setNewsletterCap(db, site, { max_newsletter_mails: 0 })],
])("nobody subscribes or confirms while %s", async (_, close) => {
  const { blog, inbox } = await startNewsletter();
  await ask(blog, ADA);
  const { path } = await inbox.take(ADA);
  await close(blog);
  for (const { statusCode, $ } of [await ask(blog, ADA), await asReader(blog, path, {})])
    expect([statusCode, $("main p").first().text()]).toEqual([403, words.en.closed]);
  expect(await statuses(blog)).toEqual({});
});

test("without a mail server nobody subscribes, and the owner is told why", async () => {
  const blog = await startBlog({ settings: { newsletter: "true" } });
  expect((await ask(blog, ADA)).statusCode).toBe(403);
  expect((await blog.get("/subscribers")).$("main .alert").text()).toContain("cannot send e-mail");
});

test("a private site does not tell a stranger its title", async () => {
  const { blog, inbox } = await startNewsletter({ title: "Our diary" });
  await changeSite(blog, { visibility: "private" });
  for (const url of ["/subscribe/blog", "/comment/blog/sent"])
    expect((await asReader(blog, url)).body).not.toContain("diary");
  await ask(blog, ADA);
  expect(JSON.stringify(await inbox.take(ADA))).not.toContain("diary");
});

test("on a private site a reader gets nothing until an owner approves, even by a link from before it was private", async () => {
  const { blog, inbox } = await startNewsletter();
  await ask(blog, ADA);
  const { path } = await inbox.take(ADA);
  await changeSite(blog, { visibility: "private" });
  expect((await asReader(blog, path, {})).body).toContain(words.en.pending);
  expect(await statuses(blog)).toEqual({ [ADA]: "awaiting_approval" });

  const { $ } = await blog.get("/subscribers?filter=pending");
  await blog.submit($("form[action*=approve]").attr("action").slice(blog.base.length));
  await subscribe(blog, inbox, ADA);
  expect(await statuses(blog)).toEqual({ [ADA]: "subscribed" });

  const { id, token } = await rowOf(blog, ADA);
  await asReader(blog, `/unsubscribe/${token}`, {});
  expect((await blog.post(`/subscribers/${id}/approve`)).statusCode).toBe(409);
});

test("when the database fails, the form comes back with the address", async () => {
  const { blog } = await startNewsletter();
  await blog.server.services.queue.stop();
  await blog.db.schema.dropTable("subscription_requests").execute();
  const { statusCode, $ } = await ask(blog, ADA);
  expect([statusCode, $("#email").val(), $(".alert").text()]).toEqual([500, ADA, words.en.unavailable]);
});

test("the log has neither a reader's addresses nor their links", async () => {
  const log = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => log.mockRestore());
  const later = (address) => Object.assign(new Error(`<${address}>: try later`), { responseCode: 451 });
  const inbox = await startInbox({
    onRcptTo: ({ address }, _, done) => done(address === ADA ? null : later(address)),
  });
  const blog = await startBlog({
    env: { ...inbox.env, PRESSRUN_LOG_LEVEL: "info" },
    settings: { newsletter: "true" },
  });
  await ask(blog, ADA, "192.0.2.1");
  const mail = await inbox.take(ADA);
  await asReader(blog, mail.path, {}, "192.0.2.1");
  const { token } = await rowOf(blog, ADA);
  await asReader(blog, `/unsubscribe/${token}`, {}, "192.0.2.1");
  await expect.poll(() => log.mock.calls.join()).toContain("/unsubscribe/");
  await ask(blog, "grey@example.org", "192.0.2.1");
  await expect.poll(() => log.mock.calls.join()).toContain("try later");
  expect(await delayedMail(blog.db)).toBeUndefined();
  for (const secret of [ADA, "grey@", "192.0.2.1", mail.token, token])
    expect(log.mock.calls.join()).not.toContain(secret);
});
