import { expect, test } from "vitest";
import { MAILED_AT_ONCE } from "../../../src/audience/messages/intake.ts";
import { inSeconds } from "../../../src/time.ts";
import { visitor } from "../../accounts/visitor.ts";
import { mailSettled, startInbox } from "../../mail/inbox.ts";
import { startPressrun } from "../../support/blog.ts";
import { colleague } from "../../web/roles/team.ts";
import { addMessages, sendMessage, startWithForm, storedMessages } from "./writer.ts";

const LONG_AGO = "2020-01-01T09:00:00.000Z";

async function allMailed(blog) {
  const unmailed = async () => (await storedMessages(blog)).filter((one) => one.mail_due_at);
  await expect.poll(unmailed, { timeout: 30_000 }).toEqual([]);
  await mailSettled(blog.server);
}

test("owners who want it get the message, and answer its writer by replying", async () => {
  const inbox = await startInbox();
  const { blog } = await startWithForm({ env: inbox.env });
  await colleague(blog, "ed", "editor");
  const quiet = visitor(blog.server, { session: (await colleague(blog, "quiet", "owner")).token });
  expect((await inbox.take("quiet@example.org")).subject).toBe("You now own “My blog”");
  await quiet.post("/account/notices", { mail_messages: false });
  // As a form from before this switch sends it.
  for (const owner of [quiet, visitor(blog.server, { session: blog.token })])
    await owner.post("/account/notices", { mail_comments: true });

  await sendMessage(blog, {
    name: "Zoë\r\nBcc: eve@reader.example",
    message: "<b>One</b>\r.\n\nTwo\u2028Three",
  });
  await allMailed(blog);
  const mail = await inbox.take(blog.user.email);
  expect(mail).toMatchObject({
    recipients: [blog.user.email],
    from: { address: "blogs@example.org" },
    replyTo: [{ address: "ada@reader.example" }],
    subject: "Message from Zoë Bcc: eve@reader.example: My blog",
  });
  expect([mail.html, mail.bcc, inbox.mails]).toEqual([undefined, undefined, []]);
  expect(mail.text).toContain("<ada@reader.example>\n>\n> <b>One</b>\n> .\n>\n> Two\n> Three\n");
  expect((await blog.request({ url: mail.path })).$(".letter").text()).toContain("ada@reader.example");
});

test("past ten messages in an hour, the rest share one mail", async () => {
  const inbox = await startInbox();
  const { blog } = await startWithForm({ env: inbox.env });
  const arrival = { site_id: blog.site.id, form: "contact", sender: "x", created_at: inSeconds(-60) };
  await blog.db
    .insertInto("comment_arrivals")
    .values(Array(MAILED_AT_ONCE - 1).fill(arrival))
    .execute();
  await blog.server.services.queue.stop(10_000);
  for (const name of ["Ada", "Bo", "Cy"]) await sendMessage(blog, { name });
  const [first, ...held] = await storedMessages(blog);
  expect(first.mail_due_at).toBe(first.created_at);
  for (const { mail_due_at } of held) expect(mail_due_at).toMatch(/:00:00.000Z$/);

  const hourPasses = blog.db
    .updateTable("messages")
    .set({ created_at: LONG_AGO, mail_due_at: inSeconds(-1) });
  await hourPasses.where("id", ">", first.id).execute();
  await blog.server.stop();
  await startPressrun({ ...inbox.env, PRESSRUN_DATA: blog.dataDir });
  expect((await inbox.take(blog.user.email)).subject).toBe("Message from Ada: My blog");
  expect(await inbox.take(blog.user.email)).toMatchObject({
    subject: "2 more messages: My blog",
    text: expect.stringMatching(/> Bo: Do you.*> Cy: Do you/s),
  });
});

test("a password reset passes a backlog of messages", async () => {
  const recipients = [];
  const waiting = [];
  let isSlow = true;
  const inbox = await startInbox({
    onRcptTo({ address }, _, done) {
      recipients.push(address);
      if (isSlow) waiting.push(done);
      else done();
    },
  });
  const { blog } = await startWithForm({ env: inbox.env });
  const { user } = await colleague(blog, "ann", "author");
  await addMessages(blog, 50, { created_at: LONG_AGO, mail_due_at: LONG_AGO });
  await expect.poll(() => recipients, { timeout: 30_000 }).toHaveLength(1);
  await visitor(blog.server).post("/reset", { email: user.email });
  await expect.poll(() => recipients, { timeout: 30_000 }).toEqual([blog.user.email, user.email]);
  isSlow = false;
  for (const done of waiting) done();
});

test("without a mail server a message is only kept, and is no news later", async () => {
  const { blog } = await startWithForm();
  await sendMessage(blog);
  await allMailed(blog);
  expect(await storedMessages(blog)).toHaveLength(1);
  expect(await blog.db.selectFrom("outbox").selectAll().execute()).toEqual([]);
});

test("a mail server that quotes the reader's address leaves no trace of it", async () => {
  const refusal = Object.assign(new Error("Bad Reply-To <ada@reader.example>"), { responseCode: 550 });
  const inbox = await startInbox({
    onData: (stream, _, done) => stream.on("end", () => done(refusal)).resume(),
  });
  const { blog } = await startWithForm({ env: inbox.env });
  blog.server.services.log.level = "silent";
  await sendMessage(blog);
  await allMailed(blog);
  const rows = await blog.db.selectFrom("outbox").selectAll().execute();
  expect(rows).toMatchObject([{ error: expect.stringContaining("550 Bad Reply-To") }]);
  expect(JSON.stringify(rows)).not.toContain("ada@");
});
