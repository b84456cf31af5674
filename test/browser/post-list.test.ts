import { expect, test } from "vitest";
import { violations } from "../support/axe.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";

test("on a phone, all posts are filed under a category that is picked by typing, and then filtered by it", async () => {
  const blog = await startBlog({ posts: 26 });
  for (const name of ["Boats", "Books"]) await blog.addCategory({ name });
  const tab = await openTab(blog, { viewport: { width: 390, height: 800 } });
  await tab.goto(`${blog.adminUrl}/posts`);

  const matching = tab.getByLabel("Select all 26 that match");
  await tab.getByLabel("Select all on this page").check();
  await matching.check();
  await tab.getByLabel("Select Post 25").uncheck();
  await tab.getByText("26 posts, 24 selected").waitFor();
  await matching.check();
  await tab.getByLabel("What to do").selectOption("file");
  await tab.getByRole("button", { name: "Apply" }).click();

  await tab.getByRole("combobox", { name: "Category" }).fill("bo");
  await tab.getByRole("option", { name: "Books" }).waitFor();
  await tab.keyboard.press("ArrowDown");
  await tab.keyboard.press("Enter");
  await tab.getByRole("button", { name: "Add 26 posts" }).click();
  await tab.getByText("Added 26 posts to “Books”.").waitFor();
  await expect.poll(() => tab.locator(".state-words").allTextContents()).toEqual(Array(25).fill("Live"));

  await tab.locator("summary", { hasText: "Filter" }).click();
  await tab.getByRole("combobox", { name: "Category" }).fill("boa");
  await tab.getByRole("option", { name: "Boats" }).waitFor();
  expect(await violations(tab)).toEqual([]);
  await tab.getByRole("option", { name: "Boats" }).click();
  await tab.getByRole("button", { name: "Show posts" }).click();
  await tab.getByText("No post matches").waitFor();
  await tab.getByRole("link", { name: "Remove Category: Boats" }).click();
  await tab.getByText("26 posts").first().waitFor();
});
