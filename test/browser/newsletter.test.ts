import { expect, test } from "vitest";
import { listed, startMailing } from "../audience/newsletters/mailing.ts";
import { button } from "../editor/desk.ts";
import { violations } from "../support/axe.ts";
import { openTab } from "../support/browser.ts";

test("a writer tests a newsletter from the sheet, sends it, and calls it off in the editor", async () => {
  const { blog, inbox } = await startMailing({ delay: 10 });
  const tab = await openTab(blog);
  await tab.goto(`${blog.adminUrl}/posts/new`);
  await tab.locator("#title").fill("Spring");
  await button(tab, "Publish").click();
  await tab.getByLabel("Also send to 3 subscribers").check();
  // The first autosave draws the offer anew.
  await tab.locator('#newsletter-offer [formaction$="/1/newsletter/test"]').click();
  await tab.getByText("A test is on its way to blog@example.org.").waitFor();
  expect(inbox.mails.map(({ subject }) => subject)).toEqual(["[Test] Spring"]);
  expect(await violations(tab)).toEqual([]);

  await button(tab, "Publish now").click();
  await tab.getByText("Goes to 3 subscribers in 10 minutes").waitFor();
  tab.once("dialog", (dialog) => dialog.accept());
  await button(tab, "Call it off").click();
  await tab.getByText("Not sent. It was called off.").waitFor();
  expect(await listed(blog)).toHaveLength(1);
});
