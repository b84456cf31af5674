import { expect, test } from "vitest";
import { violations } from "../../support/axe.ts";
import { startBlog } from "../../support/blog.ts";
import { openTab } from "../../support/browser.ts";

test("a writer on a phone opens Help from the desk, reads it, and finds their text as they left it", async () => {
  const blog = await startBlog();
  const desk = await openTab(blog, { viewport: { width: 390, height: 800 } });
  await desk.goto(`${blog.adminUrl}/posts/new`);
  await desk.getByLabel("Title", { exact: true }).fill("Half a thought");
  const [guide] = await Promise.all([
    desk.context().waitForEvent("page"),
    desk.getByRole("link", { name: "Help" }).click(),
  ]);
  await guide.waitForURL("**/help/guides/writing");
  expect(await desk.getByLabel("Title", { exact: true }).inputValue()).toBe("Half a thought");

  for (const path of ["/help/guides/writing", "/help/reference/export-format", "/help"]) {
    await guide.goto(blog.server.url + path);
    expect(await guide.evaluate(() => document.documentElement.scrollWidth), path).toBe(390);
    expect(await violations(guide), path).toEqual([]);
  }
});
