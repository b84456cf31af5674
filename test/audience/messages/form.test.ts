import { expect, test } from "vitest";
import { INTAKE_LIMITS } from "../../../src/content/comments/intake.ts";
import { inSeconds } from "../../../src/time.ts";
import commentWords from "../../../src/web/public/comment-words.json" with { type: "json" };
import words from "../../../src/web/public/contact-words.json" with { type: "json" };
import { sendComment } from "../../content/comments/reader.ts";
import { addBlog } from "../../support/blog.ts";
import { addMessages, sendMessage, startWithForm, storedMessages } from "./writer.ts";

const wayBack = async (blog, sent) =>
  (await blog.request({ url: sent.headers.location })).$("main a").last().attr("href");

test("a message is kept, publishes nothing, and leads back only to a page that its form named", async () => {
  const { blog, page } = await startWithForm({ settings: { url: "https://example.org/blog/" } });
  await blog.live();
  const requests = () => blog.db.selectFrom("publish_states").select("requested").execute();
  const before = await requests();

  const named = await sendMessage(blog, { entry: page.guid, subject: "", message: " One\r\ntwo " });
  expect([named.statusCode, named.headers["set-cookie"]]).toEqual([303, undefined]);
  expect(await wayBack(blog, named)).toBe("https://example.org/blog/write/");
  expect(await wayBack(blog, await sendMessage(blog))).toBe("https://example.org/blog/");
  expect(await storedMessages(blog)).toMatchObject([
    { name: "Ada", email: "ada@reader.example", message: "One\ntwo", entry_id: page.id, is_read: 0 },
    { message: "Do you sell prints?", entry_id: null },
  ]);
  expect(await requests()).toEqual(before);

  await blog.submit(`/pages/${page.id}/delete`);
  await blog.submit(`/pages/${page.id}/purge`);
  expect(await storedMessages(blog)).toHaveLength(2);
  expect(await blog.filesWith("ada@reader.example")).toEqual([]);
});

test("a private site takes a message only from someone who has seen its form", async () => {
  const { blog, page } = await startWithForm();
  await blog.db.updateTable("sites").set({ visibility: "private" }).execute();
  expect((await sendMessage(blog)).statusCode).toBe(403);
  expect((await sendMessage(blog, { entry: page.guid })).statusCode).toBe(303);
});

test("the form is closed unless a live page of that site shows it", async () => {
  const { blog: open, page: theirs } = await startWithForm();
  const blog = await addBlog(open.server, "quiet");
  const form = { title: "Secret", show_contact_form: true };
  const trashed = await blog.addPage(form);
  await blog.submit(`/pages/${trashed.id}/delete`);
  const closed = [
    trashed,
    theirs,
    { guid: "never" },
    await blog.addPage({ title: "Secret" }),
    await blog.addPage({ ...form, status: "draft" }),
    await blog.addPage({ ...form, published_at: "2999-01-01T09:00" }),
    await blog.addPost(form),
  ];
  expect((await sendMessage(blog)).statusCode).toBe(403);

  await blog.addPage({ title: "Open", show_contact_form: true });
  for (const { guid } of closed) {
    const { statusCode, body, $ } = await sendMessage(blog, { entry: guid });
    expect([statusCode, $("textarea").val(), $("button").length]).toEqual([403, "Do you sell prints?", 0]);
    expect(body).not.toContain("Secret");
  }
  await blog.db
    .updateTable("sites")
    .set({ suspended_at: inSeconds(0) })
    .execute();
  expect((await sendMessage(blog)).body).toContain("suspended, and takes no messages");
  expect(await storedMessages(blog)).toEqual([]);
});

test("a refused message comes back as typed, in the site's language", async () => {
  const { blog, page } = await startWithForm({ settings: { language: "de" } });
  const typed = {
    entry: page.guid,
    name: '"><b>Ada',
    email: "ada@reader.example",
    message: "</textarea>\nHallo",
  };
  for (const [field, value, hint] of [
    ["name", "", "Namen mit höchstens 100"],
    ["message", " ", "Nachricht mit höchstens 5.000"],
    ["message", "x".repeat(5001), "Nachricht mit höchstens 5.000"],
    ...["", "ada@gmail", "a@b.example,c@d.example", "a@b.example Bcc: c"].map((email) => [
      "email",
      email,
      "E-Mail",
    ]),
  ]) {
    const { statusCode, $ } = await sendMessage(blog, { ...typed, [field]: value });
    expect([statusCode, $("[aria-invalid]").attr("name")]).toEqual([422, field]);
    expect($(".alert").text()).toContain(hint);
    for (const [name, text] of Object.entries({ ...typed, [field]: value }))
      expect($(`[name=${name}]`).val()).toBe(text);
  }
  expect((await sendMessage(blog, { name: ["A", "B"] })).statusCode).toBe(422);
  expect((await sendMessage(blog, { message: "x".repeat(2 ** 18) })).statusCode).toBe(413);
  expect(await storedMessages(blog)).toEqual([]);
});

test("every language of comments has every word", () => {
  expect(Object.keys(words)).toEqual(Object.keys(commentWords));
  for (const own of Object.values(words)) expect(Object.keys(own)).toEqual(Object.keys(words.en));
});

test("the text comes back when the server fails", async () => {
  const { blog } = await startWithForm();
  await blog.live();
  await blog.server.services.queue.stop(10_000);
  blog.server.services.log.level = "silent";
  await blog.db.schema.dropTable("comment_arrivals").execute();
  const { statusCode, $ } = await sendMessage(blog);
  expect([statusCode, $("form").attr("action"), $("textarea").val()]).toEqual([
    500,
    "/contact/blog",
    "Do you sell prints?",
  ]);
});

test("the honeypot and a double click look like success, and the same words count again after a day", async () => {
  const { blog } = await startWithForm();
  const answers = await Promise.all([
    sendMessage(blog),
    sendMessage(blog),
    sendMessage(blog, { message: "Pills", subject: "Cheap" }),
  ]);
  expect(new Set(answers.map(({ statusCode, headers }) => statusCode + headers.location)).size).toBe(1);
  expect(await storedMessages(blog)).toHaveLength(1);

  await blog.db
    .updateTable("messages")
    .set({ created_at: inSeconds(-86_401) })
    .execute();
  await sendMessage(blog);
  expect(await storedMessages(blog)).toHaveLength(2);
});

test("one sender gets five through, even all at once, and may still comment", async () => {
  const { blog } = await startWithForm({ settings: { comments: true } });
  const from = "203.0.113.7";
  const answers = await Promise.all([..."abcdefg"].map((message) => sendMessage(blog, { message }, from)));
  const refused = answers.filter(({ statusCode }) => statusCode === 429);
  expect(refused.map(({ $ }) => $(".alert").text())).toEqual(
    Array(2).fill(expect.stringContaining("ten minutes")),
  );
  expect(await storedMessages(blog)).toHaveLength(5);
  expect((await sendComment(blog, await blog.addPost({ title: "Boats" }), {}, from)).statusCode).toBe(303);
});

test("a site takes so many messages in an hour, and holds so many unread", async () => {
  const { blog } = await startWithForm();
  const arrival = { site_id: blog.site.id, form: "contact", sender: "x", created_at: inSeconds(-3000) };
  await blog.db.insertInto("comment_arrivals").values(Array(INTAKE_LIMITS.toOneSite).fill(arrival)).execute();
  expect((await sendMessage(blog)).statusCode).toBe(429);

  await blog.db.deleteFrom("comment_arrivals").execute();
  await addMessages(blog, INTAKE_LIMITS.pending);
  expect((await sendMessage(blog)).$(".alert").text()).toContain("Too many messages are waiting");
  const { $ } = await blog.get("/messages");
  expect($(".alert").text()).toContain("Too many messages are unread");
  await blog.request({ url: $(".inbox-line").attr("href") });
  expect((await sendMessage(blog)).statusCode).toBe(303);
});
