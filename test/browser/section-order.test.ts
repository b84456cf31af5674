import { expect, test } from "vitest";
import { rowsOf } from "../import/importing.ts";
import { violations } from "../support/axe.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";

test("a section's posts are arranged by mouse, by keys and by number, one after another", async () => {
  const blog = await startBlog({ posts: 3 });
  const [{ id }] = await rowsOf(blog, "sections");
  await blog.submit(`/sections/${id}`, { post_order: "manual" });
  const tab = await openTab(blog);
  await tab.goto(`${blog.adminUrl}/sections/${id}/order`);
  await tab.locator("[data-ready]").waitFor();
  expect(await violations(tab)).toEqual([]);
  const numberOf = (title) => () => tab.getByLabel(`New number for ${title}`).getAttribute("placeholder");

  const top = await tab.locator(".rows li").first().boundingBox();
  await tab.getByLabel("Move Post 1").hover();
  await tab.mouse.down();
  await tab.mouse.move(top.x + 20, top.y + 5, { steps: 20 });
  await expect.poll(() => tab.locator(".rows .row-title").first().textContent()).toBe("Post 1");
  await tab.mouse.up();
  await expect.poll(numberOf("Post 1")).toBe("1");
  await tab.getByLabel("Move Post 2").press("ArrowUp");
  await expect.poll(numberOf("Post 3")).toBe("3");
  expect(await blog.titlesAt("/posts/")).toEqual(["Post 1", "Post 2", "Post 3"]);

  await tab.getByLabel("New number for Post 1").fill("3");
  await tab.getByRole("button", { name: "Move", exact: true }).click();
  await tab.waitForURL(/#post-/);
  expect(await blog.titlesAt("/posts/")).toEqual(["Post 2", "Post 3", "Post 1"]);
});
