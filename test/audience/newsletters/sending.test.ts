// A newsletter under way, against a mail server that is slow, refuses or goes away.
import { expect, test } from "vitest";
import { CONNECTIONS } from "../../../src/audience/newsletters/turn.ts";
import { saveSettings } from "../../../src/content/sites/settings.ts";
import { openDatabase } from "../../../src/db/open.ts";
import { queueMail } from "../../../src/mail/outbox.ts";
import { blameFor, publicReasonOf } from "../../../src/mail/refusals.ts";
import { addBlog, startPressrun } from "../../support/blog.ts";
import { spawnPressrun } from "../../support/command.ts";
import {
  addresses,
  letTimePass,
  listed,
  recipients,
  refusal,
  SEND,
  SOON,
  startMailing,
  subscribe,
  untilListed,
} from "./mailing.ts";

/** A mail server that keeps those readers waiting for whom `isHeld`, until `release` is called. */
function holding(isHeld) {
  const held = [];
  let isOpen = false;
  return {
    held,
    onRcptTo: ({ address }, _, done) => (!isOpen && isHeld(address) ? held.push(done) : done()),
    release() {
      isOpen = true;
      for (const done of held) done();
    },
  };
}

const activeOf = ({ db }) =>
  db.selectFrom("subscribers").select("email").where("state", "=", "active").orderBy("id").execute();

test("a kill skips nobody, and repeats at most the mails in flight", async () => {
  let server;
  const smtp = {
    onRcptTo: (_, __, done) => done(void (inbox.mails.length >= 40 && server?.child.kill("SIGKILL"))),
  };
  const { blog, inbox } = await startMailing({ readers: 90, delay: 10, smtp });
  await blog.addPost({ title: "News", ...SEND });
  await untilListed(blog, "in 10 minutes");
  await blog.server.stop();
  const stopped = await openDatabase(blog.server.services.config);
  await letTimePass({ db: stopped }).finally(() => stopped.destroy());

  server = spawnPressrun(blog.dataDir, ["serve"], { env: { ...inbox.env, PORT: "0" } });
  expect((await server.ended).status).toBeNull();
  expect(inbox.mails.length).toBeLessThan(90);
  const { db } = (await startPressrun({ ...inbox.env, PRESSRUN_DATA: blog.dataDir })).services;
  await expect
    .poll(() => db.selectFrom("newsletters").selectAll().execute(), SOON)
    .toMatchObject([{ state: "sent", sent: 90 }]);
  expect([...new Set(recipients(inbox))]).toEqual(addresses(90).sort());
  expect(inbox.mails.length).toBeLessThanOrEqual(90 + CONNECTIONS);
  expect(new Set(inbox.mails.map(({ messageId }) => messageId)).size).toBe(90);
});

test("a stalled newsletter holds up no other mail, and whoever leaves meanwhile gets none", async () => {
  const gate = holding((address) => address.startsWith("reader"));
  const sessions = new Set();
  const onMailFrom = (_, { id }, done) => done(void sessions.add(id));
  const { blog, inbox } = await startMailing({ readers: 30, smtp: { onRcptTo: gate.onRcptTo, onMailFrom } });
  await blog.addPost({ title: "News", ...SEND });
  await expect.poll(() => gate.held, SOON).toHaveLength(CONNECTIONS);
  await untilListed(blog, "Sending: 0 of 30 subscribers so far.");

  const other = await addBlog(blog.server, "other");
  await saveSettings(other.db, other.site, { newsletter: "true", newsletter_delay_minutes: "0" });
  await subscribe(other, 1, "friend");
  await other.addPost({ title: "Elsewhere", ...SEND });
  await queueMail(blog.db, { to: "forgetful@example.org", subject: "Reset", text: "Reset" });
  expect((await inbox.take("friend1@example.org")).subject).toBe("Elsewhere");
  await inbox.take("forgetful@example.org");

  await blog.db
    .updateTable("subscribers")
    .set({ state: "left" })
    .where("email", "=", "reader4@example.org")
    .execute();
  gate.release();
  await untilListed(blog, "Sent to 29 of 30 subscribers. 1 reader left meanwhile.");
  expect(recipients(inbox)).not.toContain("reader4@example.org");
  expect(sessions.size).toBe(CONNECTIONS + 2);
});

test("stopping it lets only the mails in flight arrive", async () => {
  const gate = holding(() => true);
  const { blog, inbox } = await startMailing({ readers: 20, smtp: { onRcptTo: gate.onRcptTo } });
  const { id } = await blog.addPost({ title: "Oops", ...SEND });
  await expect.poll(() => gate.held, SOON).toHaveLength(CONNECTIONS);
  await blog.submit(`/posts/${id}/newsletter/cancel`);
  gate.release();
  await untilListed(blog, `Stopped after ${CONNECTIONS} of 20 subscribers.`);
  await blog.server.stop();
  expect(inbox.mails).toHaveLength(CONNECTIONS);
});

test("two sites together keep to the operator's rate", async () => {
  const times = [];
  const onRcptTo = (_, __, done) => done(void times.push(Date.now()));
  const { blog } = await startMailing({ readers: 10, perMinute: 1200, smtp: { onRcptTo } });
  const other = await addBlog(blog.server, "other");
  await saveSettings(other.db, other.site, { newsletter: "true", newsletter_delay_minutes: "0" });
  await subscribe(other, 10, "friend");
  const started = Date.now();
  for (const one of [blog, other]) await one.addPost({ title: "News", ...SEND });
  for (const one of [blog, other]) await untilListed(one, "Sent to 10");
  expect(times.filter((time, index) => time < started + index * 50 - 2)).toEqual([]);
});

test("a busy mailbox is tried again, and only one that does not exist is dropped", async () => {
  const answers = {
    "reader1@example.org": "451 4.2.0 <reader1@example.org> is greylisted",
    "reader2@example.org": "550 5.1.1 No such user",
    "reader3@example.org": "550 5.7.1 Sender rejected for reader3",
  };
  const onRcptTo = ({ address }, _, done) => done(refusal(answers[address]));
  const { blog, inbox } = await startMailing({ readers: 5, smtp: { onRcptTo } });
  await blog.addPost({ title: "News", ...SEND });
  await untilListed(
    blog,
    "Sent to 2 of 5 subscribers so far. 1 address takes no mail, and will get no more. 2 mails will",
  );
  expect((await listed(blog))[0]).not.toMatch(/reader\d/);

  delete answers["reader1@example.org"];
  await expect
    .poll(() => letTimePass(blog).then(async () => (await listed(blog))[0]), SOON)
    .toMatch(/Sent to 3 of 5.*1 mail could not be delivered.*Sender rejected/);
  expect(recipients(inbox)).toEqual([1, 4, 5].map((number) => `reader${number}@example.org`));
  expect(await activeOf(blog)).toEqual(
    [1, 3, 4, 5].map((number) => ({ email: `reader${number}@example.org` })),
  );
});

test.each([
  ["onConnect", "421 Closed for repairs"],
  ["onMailFrom", "550 Not your domain"],
  ["onRcptTo", "554 5.7.1 Relay access denied"],
])("it waits out a server that refuses everything %s, and drops nobody", async (step, answer) => {
  let isDown = true;
  const smtp = { [step]: (...args) => args.at(-1)(isDown ? refusal(answer) : undefined) };
  const { blog, inbox } = await startMailing({ readers: 20, smtp });
  await blog.addPost({ title: "News", ...SEND });
  await untilListed(blog, `It is paused, and goes on by itself. The mail server answered: ${answer}`);
  isDown = false;
  await letTimePass(blog);
  await untilListed(blog, "Sent to 20 subscribers.");
  expect(recipients(inbox)).toEqual(addresses(20).sort());
});

test.each([
  ["address", "RCPT TO", "550 5.1.1 <spam@example.org>: Recipient address rejected: User unknown"],
  ["address", "RCPT TO", "550-5.2.1 The account is disabled"],
  ["address", "RCPT TO", "550 Mailbox unavailable"],
  ["passing", "RCPT TO", "552 5.2.2 Mailbox full"],
  ["passing", "DATA", "451 Try later"],
  ["us", "RCPT TO", "550 5.1.8 Bad domain"],
  ["us", "RCPT TO", "550 5.4.5 Daily sending stopped"],
  ["us", "RCPT TO", "550 Administrative prohibition"],
  ["us", "RCPT TO", "553 Your address is listed at a blocklist"],
  ["us", "DATA", "550 No thanks"],
  ["server", "RCPT TO", "421 Shutting down"],
  ["server", "AUTH PLAIN", "535 Wrong password"],
  ["server", "CONN", undefined],
])("the blame is %s for the answer to %s: %s", (blame, command, response) => {
  expect(blameFor({ command, response })).toBe(blame);
  expect(publicReasonOf({ response }, "spam@example.org")).not.toContain("spam");
});
