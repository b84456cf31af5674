import { expect, test } from "vitest";
import { rows } from "../content/entries/editing.ts";
import { button, openSettings, pressPrimary, savingIs, stateReads } from "../editor/desk.ts";
import { violations } from "../support/axe.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";

async function openDesk(blog, path) {
  const tab = await openTab(blog);
  await tab.goto(blog.adminUrl + path);
  await tab.locator(".editor[data-mode]").waitFor();
  return tab;
}

const ticked = (tab) => tab.locator(".choices :has(:checked)").allTextContents();

test("categories and an original are picked by typing, and outlast a lost connection", async () => {
  const blog = await startBlog();
  const names = Array.from({ length: 20 }, (_, index) => `Topic ${index}`);
  const original = await blog.addPost({ title: "Hello there", new_categories: [...names, "Zoë"].join() });
  const { id } = await blog.addPost({ title: "Hallo", language: "de" });
  const tab = await openDesk(blog, `/posts/${id}`);
  await tab.route("**/autosave", (route) => route.abort());
  await openSettings(tab);

  const box = tab.getByRole("combobox", { name: "Find or add a category" });
  await box.fill("zo");
  await expect
    .poll(() => tab.locator("#category-suggestions li").allTextContents())
    .toEqual(["Add “zo”", "Zoë"]);
  expect(await violations(tab)).toEqual([]);
  await box.press("ArrowDown");
  await box.press("Enter");
  await box.fill("Boats");
  await tab.getByRole("option", { name: "Add “Boats”" }).click();
  await tab.getByText("Translations", { exact: true }).click();
  await tab.getByLabel("This is a translation of").fill("there");
  await tab.getByRole("option", { name: "Hello there" }).click();
  await savingIs(tab, "offline");

  tab.on("dialog", (dialog) => dialog.accept());
  await tab.reload();
  await expect.poll(() => ticked(tab)).toEqual(["Boats", "Zoë"]);
  await tab.unroute("**/autosave");
  await pressPrimary(tab);
  await stateReads(tab, "Live");
  expect([await ticked(tab), await tab.inputValue("#translation_of")]).toEqual([["Boats", "Zoë"], ""]);
  expect(await tab.locator(".translations a").allTextContents()).toEqual(["Hello there"]);
  expect(await blog.entry(id)).toMatchObject({ translation_of: original.id });
  expect(await rows(blog, "categories")).toHaveLength(22);
});

test("a page says what it would replace before it is published, and its switch makes it the home page", async () => {
  const blog = await startBlog({ posts: 1 });
  const tab = await openDesk(blog, "/pages/new");
  await tab.fill("#title", "Archive");
  await button(tab, "Publish").click();
  await tab.getByRole("dialog").getByText("This page replaces the archive.").waitFor();
  await button(tab, "Not yet").click();

  await openSettings(tab);
  await tab.getByLabel("Its own address").fill("old/times");
  await tab.getByLabel("Use as the home page").check();
  await expect.poll(() => tab.textContent("#publish-note")).toBe("");
  await pressPrimary(tab);
  expect([await tab.inputValue("#path"), await blog.titlesAt("/")]).toEqual(["/old/times/", []]);

  await tab.getByLabel("Use as the home page").uncheck();
  await pressPrimary(tab);
  expect(await blog.titlesAt("/")).toEqual(["Post 1"]);
  expect(await blog.read("/old/times/")).toContain("Archive");
});
