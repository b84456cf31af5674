import { expect, test } from "vitest";
import { violations } from "../support/axe.ts";
import { PASSWORD, startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";

test("a member signs in on the way to a draft, hides its bar, and ends the visit", async () => {
  const blog = await startBlog();
  await blog.addPost({ title: "Plan", body: "Secret words", status: "draft" });
  await blog.live();
  const tab = await openTab();
  await tab.goto(`${blog.adminUrl}/visit?path=/posts/plan/`);
  await tab.getByLabel("E-mail").fill(blog.user.email);
  await tab.getByLabel("Password", { exact: true }).fill(PASSWORD);
  await tab.getByRole("button", { name: "Sign in" }).click();
  await tab.getByText("Secret words").waitFor();
  expect(tab.url()).toBe(`${blog.origin}/posts/plan/`);
  expect(await violations(tab)).toEqual([]);
  expect(await tab.evaluate(async () => [document.cookie, (await fetch("")).status])).toEqual(["", 404]);

  await tab.getByText("Hide", { exact: true }).click();
  await tab.getByRole("link", { name: "Edit" }).waitFor({ state: "hidden" });
  await tab.reload();
  await tab.getByRole("button", { name: "End visit" }).click();
  await tab.waitForURL(`${blog.origin}/`);
  expect((await tab.goto(`${blog.origin}/posts/plan/`)).status()).toBe(404);
});
