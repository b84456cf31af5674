// The desk on a slow or broken line, and beside another tab.
import { expect, test } from "vitest";
import { button, openSettings, savingIs, stateReads } from "../editor/desk.ts";
import { openEditor } from "../editor/writer.ts";
import { startBlog } from "../support/blog.ts";

/** Holds the next POST to an address back, until `release` is called. */
async function holdNext(tab, address) {
  const held = {};
  const released = new Promise((resolve) => {
    held.release = resolve;
  });
  held.sent = tab.waitForRequest(address);
  await tab.route(address, (route) => released.then(() => route.continue()), { times: 1 });
  return held;
}

/** The next save reaches the server, and its answer is lost. */
function loseAnswer(tab) {
  return tab.evaluate(() => {
    const send = window.fetch;
    window.fetch = async (url, options) => {
      const answer = await send(url, options);
      if (!new URLSearchParams(options?.body).has("status")) return answer;
      window.fetch = send;
      throw new TypeError("Cut off");
    };
  });
}

async function publishNow(tab) {
  await button(tab, "Publish").click();
  await button(tab, "Publish now").click();
}

test("Update publishes the text as it was at the press, however long it waits for the line", async () => {
  const blog = await startBlog();
  const writer = await openEditor(blog, "Visual", await blog.addPost({ title: "Live", body: "text" }));
  const { tab } = writer;
  const autosave = await holdNext(tab, "**/autosave");
  await writer.type("Meant ");
  await autosave.sent;
  await button(tab, "Update").click();
  await writer.type("Secret ");
  autosave.release();
  await tab.locator(".toast", { hasText: "Updated." }).waitFor();
  expect(await blog.read("/posts/live/")).toContain("<p>Meant text</p>");
  await savingIs(tab, "kept");
  await tab.reload();
  expect(await writer.markdown()).toBe("Meant Secret text");
});

test.each(["is slow", "is lost"])("Ctrl+S does not take back a Publish whose answer %s", async (trouble) => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Mine", body: "text", status: "draft" });
  const writer = await openEditor(blog, "Visual", post);
  const { tab } = writer;
  const slow = trouble === "is slow" ? await holdNext(tab, `**/posts/${post.id}`) : await loseAnswer(tab);
  await publishNow(tab);
  await (slow?.sent ?? savingIs(tab, "offline"));
  await tab.fill("#title", "Secret");
  await writer.press("Control+s");
  slow?.release();
  await savingIs(tab, "kept");
  await stateReads(tab, "Live, with changes not yet published");
  expect(await blog.entry(post.id)).toMatchObject({ status: "published", title: "Mine" });
});

test("a new date is shown although the answer to Update was lost", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Soon", published_at: "2097-07-01T09:00" });
  const { tab } = await openEditor(blog, "Visual", post);
  await openSettings(tab);
  await tab.fill("#published_at", "2097-08-02T10:00");
  await loseAnswer(tab);
  await button(tab, "Update").click();
  await savingIs(tab, "offline");
  await tab.evaluate(() => dispatchEvent(new Event("online")));
  await stateReads(tab, "Scheduled for 2 Aug 2097 at 10:00");
});

test("a tab that is returned to learns that its draft was scheduled, and asks before it publishes over that", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Mine", body: "text", status: "draft" });
  const writer = await openEditor(blog, "Visual", post);
  const { tab } = writer;
  await stateReads(tab, "Draft, saved");
  await blog.submit(`/posts/${post.id}`, { status: "published", published_at: "2097-07-01T09:00" });
  await tab.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await stateReads(tab, "Scheduled for 1 Jul 2097 at 09:00");

  await writer.type("Secret ");
  await publishNow(tab);
  await button(tab, "Publish my text").click();
  await tab.getByLabel("Later").check();
  await tab.fill("#publish-date", "2097-08-02T10:00");
  await button(tab.getByRole("dialog"), "Schedule").click();
  await stateReads(tab, "Scheduled for 2 Aug 2097 at 10:00");
  expect([(await blog.entry(post.id)).body, await blog.filesWith("Secret")]).toEqual(["Secret text", []]);
});
