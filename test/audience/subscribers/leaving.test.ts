import { expect, test } from "vitest";
import { markRefused, recipientCount, unsubscribeUrl } from "../../../src/audience/subscribers/recipients.ts";
import { now } from "../../../src/time.ts";
import { startBlog } from "../../support/blog.ts";
import { ask, asReader, importList, rowOf, startNewsletter, statuses, subscribe, texts } from "./reader.ts";

const ADA = "ada@example.org";

test("a mail program unsubscribes with one POST in either encoding, also from a suspended site with its newsletter off", async () => {
  const blog = await startBlog();
  await importList(blog, `${ADA}\nbo@example.org\ncy@example.org`);
  await blog.db.updateTable("sites").set({ suspended_at: now() }).execute();
  const people = [await rowOf(blog, ADA), await rowOf(blog, "bo@example.org")];
  for (const body of [new FormData(), new URLSearchParams()]) {
    body.set("List-Unsubscribe", "One-Click");
    const url = unsubscribeUrl(`http://127.0.0.1:${blog.server.port}`, people.shift());
    const answer = await fetch(url, { method: "POST", body, redirect: "manual" });
    expect([answer.status, answer.headers.get("set-cookie")]).toEqual([200, null]);
    expect(await answer.text()).toContain("You are unsubscribed");
  }
  expect(await statuses(blog)).toEqual({
    [ADA]: "unsubscribed",
    "bo@example.org": "unsubscribed",
    "cy@example.org": "subscribed",
  });
});

test("opening the link changes nothing until its button is pressed, and an old confirmation does not undo that", async () => {
  const { blog, inbox } = await startNewsletter();
  await ask(blog, ADA);
  const { path } = await inbox.take(ADA);
  await asReader(blog, path, {});
  const { id, token } = await rowOf(blog, ADA);
  const { $, body } = await asReader(blog, `/unsubscribe/${token}?List-Unsubscribe=One-Click`);
  expect(body).not.toContain(ADA);
  expect(await recipientCount(blog.db, blog.site)).toBe(1);

  await asReader(blog, $("form").attr("action"), {});
  expect((await asReader(blog, path, {})).statusCode).toBe(404);
  await markRefused(blog.db, blog.site, id);
  expect(await statuses(blog)).toEqual({ [ADA]: "unsubscribed" });
  for (const wrong of [token.slice(1), "%00"]) {
    const answer = await asReader(blog, `/unsubscribe/${wrong}`, {});
    expect([answer.statusCode, answer.$("h1").text()]).toEqual([404, "This link does not work"]);
  }
});

test.each([
  ["leave", "remove"],
  ["remove", "leave"],
])("after %s and %s no import adds them back, but they can subscribe again", async (...steps) => {
  const { blog, inbox } = await startNewsletter();
  await importList(blog, ADA);
  const { id, token } = await rowOf(blog, ADA);
  for (const step of steps) {
    if (step === "remove") await blog.submit(`/subscribers/${id}/delete`);
    else expect((await asReader(blog, `/unsubscribe/${token}`, {})).statusCode).toBe(200);
  }
  expect(JSON.stringify(await blog.db.selectFrom("removed_subscribers").selectAll().execute())).not.toContain(
    ADA,
  );
  expect(texts(await importList(blog, ADA.toUpperCase()), "main summary")).toEqual([
    "Left your list earlier: 1",
  ]);
  expect(await statuses(blog)).toEqual({});

  await subscribe(blog, inbox, ADA);
  expect(await statuses(blog)).toEqual({ [ADA]: "subscribed" });
});

test("someone who was removed and imported again can leave by the link in an old mail", async () => {
  const blog = await startBlog();
  await importList(blog, ADA);
  const { id, token } = await rowOf(blog, ADA);
  await blog.submit(`/subscribers/${id}/delete`);
  await importList(blog, ADA);
  expect(await statuses(blog)).toEqual({ [ADA]: "subscribed" });
  await asReader(blog, `/unsubscribe/${token}`, {});
  expect(await statuses(blog)).toEqual({ [ADA]: "unsubscribed" });
});
