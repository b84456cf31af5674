import { expect, test } from "vitest";
import { violations } from "../support/axe.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";

test("a replacement that is corrected after its preview must be previewed again", async () => {
  const blog = await startBlog();
  await blog.addPost({ title: "Crab", body: "Meet Ferris." });
  const tab = await openTab(blog);
  await tab.goto(`${blog.adminUrl}/replace?find=Ferris&with=Feris`);
  const replace = tab.getByRole("button", { name: "Replace it" });
  await replace.waitFor();
  expect(await violations(tab)).toEqual([]);

  const hint = tab.getByText("Press Preview to see");
  expect(await hint.isVisible()).toBe(false);
  await tab.getByLabel("Replace with").fill("the crab");
  expect(await hint.isVisible()).toBe(true);
  expect(await replace.count()).toBe(0);
  await tab.getByRole("button", { name: "Preview" }).click();
  await replace.click();
  await tab.getByText("Made 1 change").waitFor();
  expect(await blog.read("/posts/crab/")).toContain("Meet the crab.");
});
