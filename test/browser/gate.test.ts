import { expect, test } from "vitest";
import { violations } from "../support/axe.ts";
import { openTab } from "../support/browser.ts";
import { PASSPHRASE, startPrivateBlog } from "../web/host/gate.ts";

test("a reader follows a link into a private site, types the passphrase, and can search it", async () => {
  const blog = await startPrivateBlog();
  const tab = await openTab();
  const link = `${blog.origin}/search/?q=text#results`;
  await tab.goto(link);
  await tab.getByLabel("Passphrase").fill("plums");
  await tab.keyboard.press("Enter");
  await tab.getByRole("alert").waitFor();
  expect(await violations(tab)).toEqual([]);

  await tab.getByLabel("Passphrase").fill(PASSPHRASE);
  await tab.getByRole("button", { name: "Continue" }).click();
  await expect.poll(() => tab.locator("#search-results a").allTextContents()).toEqual(["Post 1"]);
  expect(tab.url()).toBe(link);
});
