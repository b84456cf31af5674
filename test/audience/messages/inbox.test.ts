import { expect, test } from "vitest";
import { replyLink } from "../../../src/audience/messages/reply-link.ts";
import { addBlog, startBlog } from "../../support/blog.ts";
import { colleague, textsOf } from "../../web/roles/team.ts";
import { addMessages, sendMessage, startWithForm, storedMessages } from "./writer.ts";

const namesAt = async (blog, query = "") => textsOf(await blog.get(`/messages${query}`), ".inbox-name");

test("an owner is led to a message, reads it, can answer it, and deletes it", async () => {
  const { blog, page } = await startWithForm();
  const message = "<b>Hi</b> & bye\n100%";
  await sendMessage(blog, { entry: page.guid, email: "ada+a?cc=b@reader.example", message });
  expect(textsOf(await blog.get("/"), ".site-notice p")).toEqual([
    "1 unread message. It came from your contact form.",
  ]);
  expect(textsOf(await blog.get("/comments"), ".heading a")).toEqual(["Messages 1 unread"]);
  const inbox = await blog.get("/messages");
  expect(textsOf(inbox, ".links [aria-current], .inbox-name")).toEqual(["Comments", "Unread: Ada"]);

  const { $ } = await blog.request({ url: inbox.$(".inbox-line").attr("href") });
  expect([$(".letter-text").text(), $(".letter a").text()]).toEqual([message, "Write to me"]);
  const reply = new URL($(".letter-actions a").attr("href"));
  expect([decodeURIComponent(reply.pathname), Object.fromEntries(reply.searchParams)]).toEqual([
    "ada+a?cc=b@reader.example",
    { subject: "Re: My blog", body: "\r\n\r\n> <b>Hi</b> & bye\r\n> 100%" },
  ]);
  expect(await namesAt(blog)).toEqual(["Ada"]);
  expect(textsOf(await blog.get("/"), ".site-notice")).toEqual([]);

  const [{ id }] = await storedMessages(blog);
  await blog.submit(`/messages/${id}/unread`);
  expect(await namesAt(blog, "?filter=unread")).toEqual(["Unread: Ada"]);
  await blog.submit(`/messages/${id}/delete`);
  expect(textsOf(await blog.get("/messages"), ".empty h2")).toEqual(["No messages"]);
  expect((await blog.get("/activity")).body).toContain("Deleted 1 message");
});

test("a reply link quotes only as much as mail programs take", () => {
  const link = replyLink({ email: "ada@reader.example", message: "😀".repeat(5000) }, "Boats");
  expect(link.length).toBeLessThanOrEqual(2000);
  expect(new URL(link).searchParams.get("body")).toMatch(/^\s+> 😀+…$/u);
});

test("an editor neither reads messages nor hears of them", async () => {
  const { blog } = await startWithForm();
  await sendMessage(blog);
  const editor = await colleague(blog, "ed", "editor");
  expect((await editor.get("/messages")).statusCode).toBe(403);
  for (const path of ["/", "/comments"])
    expect((await editor.get(path)).$("body").text()).not.toMatch(/message/i);
});

test("an inbox says how to start, and when its form is gone", async () => {
  const blog = await startBlog();
  expect((await blog.get("/messages")).$(".empty").text()).toContain("Show a contact form");
  await addMessages(blog, 1);
  expect((await blog.get("/messages")).$(".alert").text()).toContain(
    "No published page shows the contact form",
  );
});

test("messages are found by name, address or text, and dealt with in bulk", async () => {
  const { blog } = await startWithForm();
  const other = await addBlog(blog.server, "other");
  await addMessages(other, 1, { message: "Cheap pills" });
  await addMessages(blog, 60, { message: "Cheap pills" });
  await sendMessage(blog, { name: "Émile", email: "e@studio.example", message: "It’s 100% yours" });
  for (const q of ["émile", "STUDIO", "it's", "%"])
    expect(await namesAt(blog, `?${new URLSearchParams({ q })}`)).toEqual(["Unread: Émile"]);

  const [first, second] = await storedMessages(blog);
  const [theirs] = await storedMessages(other);
  await blog.submit("/messages", { action: "delete" });
  await blog.submit("/messages", { action: "read", message_ids: [first.id, second.id, theirs.id] });
  expect(textsOf(await blog.get("/messages"), ".tabs a")).toEqual(["All", "Unread (59)"]);

  const { $ } = await blog.get("/messages?q=pills&filter=unread&page=2");
  await sendMessage(blog, { name: "Late", message: "Not pills" });
  const url = $("#selection").attr("action").slice(blog.base.length);
  const done = await blog.submit(url, { action: "delete", newest: $("[name=newest]").val() });
  expect(done.headers.location).toBe(`${blog.base}/messages?q=pills&filter=unread&page=2`);
  expect(await namesAt(blog)).toEqual(["Unread: Late", "Unread: Émile", "Bo", "Bo"]);
  expect(await storedMessages(other)).toEqual([theirs]);
});
