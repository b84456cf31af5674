import { expect, test } from "vitest";
import { rows } from "../content/entries/editing.ts";
import { button, openSettings, pressPrimary, pressSave, savingIs, stateReads } from "../editor/desk.ts";
import { openEditor } from "../editor/writer.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";

const PHONE = { hasTouch: true, isMobile: true, viewport: { width: 390, height: 700 } };
const FIELDS = "#entry input:visible:not([type=file])";

const namesOf = async (blog) => (await rows(blog, "categories")).map(({ name }) => name);

async function openDesk(blog, path, options) {
  const tab = await openTab(blog, options);
  await tab.goto(blog.adminUrl + path);
  if (options?.javaScriptEnabled !== false) await tab.locator(".editor[data-mode]").waitFor();
  return tab;
}

/** Enter in each field. Gives what was posted meanwhile, other than by the editor itself. */
async function enterEverywhere(tab) {
  const posted = [];
  tab.on("request", (request) => request.method() === "POST" && posted.push(request.url()));
  const fields = await tab.locator(FIELDS).all();
  expect(fields.length).toBeGreaterThan(4);
  for (const field of fields) await field.press("Enter");
  return () => posted.filter((url) => !/autosave|markdown/.test(url));
}

test("a live post changes by Update alone, not by Enter in any field or by Ctrl+S", async () => {
  const blog = await startBlog();
  await blog.addCategory({ name: "Portland, Maine" });
  const post = await blog.addPost({ title: "Live", body: "text" });
  const writer = await openEditor(blog, "Visual", post);
  const { tab } = writer;
  await stateReads(tab, "Live");
  await writer.type("Secret ");
  await openSettings(tab);
  await tab.getByLabel("Find or add a category").fill("portland, maine, Boats");
  const posted = await enterEverywhere(tab);
  await writer.press("Control+s");
  await savingIs(tab, "kept");
  await stateReads(tab, "Live, with changes not yet published");
  expect(await tab.locator(".choices :has(:checked)").allTextContents()).toEqual([
    "Boats",
    "Portland, Maine",
  ]);
  expect([posted(), await blog.filesWith("Secret")]).toEqual([[], []]);

  await tab.reload();
  await stateReads(tab, "Live, with changes not yet published");
  await pressPrimary(tab);
  await stateReads(tab, "Live");
  expect(await namesOf(blog)).toEqual(["Portland, Maine", "Boats"]);
  expect(await rows(blog, "entry_categories")).toHaveLength(2);
  expect(await blog.read("/posts/live/")).toContain("Secret text");

  await openSettings(tab);
  await button(tab, "Unpublish").dblclick();
  await stateReads(tab, "Draft, saved");
  expect([
    await blog.filesWith("Secret"),
    await tab.getByRole("link", { name: "View post" }).count(),
  ]).toEqual([[], 0]);
});

test("on a phone, a new page stays a draft through Ctrl+S, Enter and a double tap, and then is one link away", async () => {
  const blog = await startBlog();
  const tab = await openDesk(blog, "/pages/new", PHONE);
  await stateReads(tab, "New page");
  await tab.fill("#title", "About");
  await pressSave(tab);
  await stateReads(tab, "Draft, saved");

  await tab.locator("main").evaluate((main) => {
    main.style.minHeight = "3000px";
    scrollTo(0, 2000);
  });
  const boxes = await Promise.all(["Settings", "Publish"].map((name) => button(tab, name).boundingBox()));
  for (const { x, y, width } of boxes) expect([y >= 0 && y < 56, x + width <= 390]).toEqual([true, true]);
  for (const _tap of [1, 2]) await tab.touchscreen.tap(boxes[1].x + 20, boxes[1].y + 20);
  await tab.getByRole("heading", { name: "Ready to publish?" }).waitFor();
  await tab.keyboard.press("Enter");
  await button(tab, "Not yet").click();
  expect(await rows(blog, "entries")).toMatchObject([{ status: "draft", version: 1 }]);

  await pressPrimary(tab);
  await stateReads(tab, "Live");
  expect(await tab.getByRole("link", { name: "View page" }).getAttribute("href")).toContain(
    "/visit?path=%2Fabout%2F",
  );
  expect(await blog.read("/about/")).toContain("About");
});

test("without JavaScript, Enter does nothing, and each button does what it says", async () => {
  const blog = await startBlog();
  const tab = await openDesk(blog, "/posts/new", { javaScriptEnabled: false });
  await tab.fill("#title", "Plain");
  await tab.fill("#published_at", "2021-03-03T10:00");
  const posted = await enterEverywhere(tab);
  await button(tab, "Save draft").click();
  await stateReads(tab, "Draft, saved");
  expect([posted().length, await tab.textContent(".notice")]).toEqual([
    1,
    expect.stringContaining("2021-03-03"),
  ]);
  await button(tab, "Publish").click();
  await button(tab, "Update").waitFor();
  await blog.live();
  await tab.reload();
  await stateReads(tab, "Live");
  await button(tab, "Unpublish").click();
  await stateReads(tab, "Draft, saved");
});

test("an empty post is stopped, and an old date is named beside today's", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "", body: "", status: "draft", published_at: "2021-03-03T10:00" });
  const tab = await openDesk(blog, `/posts/${post.id}`);
  await button(tab, "Publish").click();
  await tab.getByText("There is nothing to publish yet").waitFor();

  await tab.fill("#title", "Found in a drawer");
  await button(tab, "Publish").click();
  await tab.getByLabel("Now, dated 3 March 2021").waitFor();
  expect(await button(tab, "Publish now").isDisabled()).toBe(true);
  await tab.getByLabel("Now, with today’s date").check();
  await button(tab, "Publish now").click();
  await stateReads(tab, "Live");
  const saved = await blog.entry(post.id);
  expect(saved.published_at.slice(0, 13)).not.toBe("2021-03-03T10");
  expect(saved.published_at >= post.updated_at).toBe(true);
});

test("the state is the true one after Schedule met no connection, or its answer was lost, or its time came", async () => {
  const blog = await startBlog();
  const tab = await openDesk(blog, "/posts/new");
  const schedule = async () => {
    await tab.locator(".entry-actions .btn-primary").click();
    await tab.getByLabel("Later").check();
    await tab.fill("#publish-date", "2097-07-01T09:00");
    await button(tab.getByRole("dialog"), "Schedule").click();
  };
  await tab.fill("#title", "Soon");
  await tab.context().setOffline(true);
  await schedule();
  await savingIs(tab, "offline");
  await tab.context().setOffline(false);
  await stateReads(tab, "Draft, saved");
  expect(await rows(blog, "entries")).toMatchObject([{ status: "draft" }]);

  await tab.evaluate(() => {
    const send = window.fetch;
    window.fetch = async (url, options) => {
      const answer = await send(url, options);
      if (new URLSearchParams(options?.body).has("status")) throw new TypeError("Cut off");
      return answer;
    };
  });
  await schedule();
  await savingIs(tab, "offline");
  await tab.evaluate(() => dispatchEvent(new Event("online")));
  await stateReads(tab, "Scheduled for 1 Jul 2097 at 09:00");

  await tab.clock.install();
  await tab.reload();
  await tab.locator(".editor[data-mode]").waitFor();
  await blog.db.updateTable("entries").set({ published_at: "2020-01-01T00:00:00.000Z" }).execute();
  await tab.clock.fastForward(2 ** 31 - 1);
  await stateReads(tab, "Live");
});

test("a taken address and a deleted category are named, and no other tab is blamed", async () => {
  const blog = await startBlog({ posts: 1 });
  const boats = await blog.addCategory({ name: "Boats" });
  const post = await blog.addPost({ title: "Mine", category_ids: boats.id });
  const tab = await openDesk(blog, `/posts/${post.id}`, PHONE);
  await openSettings(tab);
  await tab.fill("#slug", "post-1");
  await savingIs(tab, "kept");
  await button(tab, "Close the settings").click();
  await button(tab, "Update").click();
  await tab.locator("#settings .invalid-feedback", { hasText: "already uses" }).waitFor();
  await savingIs(tab, "refused");
  expect(await tab.locator(".notice").count()).toBe(0);

  await blog.submit(`/categories/${boats.id}/delete`);
  await tab.fill("#slug", "ours");
  await pressPrimary(tab);
  expect(await tab.locator(".notice, .invalid-feedback, .choices label").allTextContents()).toEqual([
    "The category “Boats” no longer exists, so it was left out.",
  ]);
  expect(await blog.entry(post.id)).toMatchObject({ slug: "ours" });
});

test("the Enter that ends a composition does nothing else, and a title runs in its own direction", async () => {
  const tab = await openDesk(await startBlog(), "/posts/new");
  await openSettings(tab);
  for (const field of [tab.locator("#title"), tab.getByLabel("Find or add a category")]) {
    await field.fill("日本");
    await field.dispatchEvent("keydown", { key: "Enter", keyCode: 229 });
    expect(await field.evaluate((one) => [one.value, one.matches(":focus")])).toEqual(["日本", true]);
  }
  await tab.fill("#title", "مرحبا");
  expect(await tab.locator("#title:dir(rtl)").count()).toBe(1);
});

test("Ctrl+S in the trash changes nothing for readers, though the post was restored meanwhile", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Old" });
  await blog.submit(`/posts/${post.id}/delete`);
  const tab = await openDesk(blog, `/posts/${post.id}`);
  await blog.submit(`/posts/${post.id}/restore`);
  await tab.fill("#title", "Half typed");
  await tab.keyboard.press("Control+s");
  await stateReads(tab, "Live, with changes not yet published");
  expect(await blog.filesWith("Half typed")).toEqual([]);
});

test("with smart punctuation, the list, the link box and the publish dialog show a title as readers get it", async () => {
  const blog = await startBlog({ settings: { smart_punctuation: "true" } });
  await blog.addPost({ title: "On *Emma*" });
  expect((await blog.get("/posts")).$(".row-title").text()).toBe("On Emma");
  const { tab, text } = await openEditor(blog, "Visual");
  await text.press("Control+k");
  await tab.keyboard.type("Emma");
  await tab.getByRole("option", { name: /^On Emma/ }).waitFor();
  await tab.keyboard.press("Escape");

  await tab.fill("#title", "On *Middlemarch*");
  await button(tab, "Publish").click();
  await tab.getByRole("dialog").getByText("On Middlemarch").waitFor();
});
