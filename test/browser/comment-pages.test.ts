import { expect, test } from "vitest";
import { startDiscussion } from "../content/comments/discussion.ts";
import { openTab } from "../support/browser.ts";

test("a link to a comment arrives from any page, and so does the way back after a reply", async () => {
  const { blog, comments } = await startDiscussion(100);
  const post = `${blog.origin}/posts/boats/`;
  const tab = await openTab();
  const arrivesAt = async (at) => {
    await tab.locator(":target").getByText(`Reader ${at}`, { exact: true }).waitFor();
    return tab.url().split("#")[0];
  };

  await tab.goto(`${post}#comment-${comments[70].guid}`, { waitUntil: "commit" });
  expect(await arrivesAt(70)).toBe(`${post}comments-3.html`);
  await tab.waitForLoadState();
  await tab.evaluate((id) => location.assign(`#comment-${id}`), comments[3].guid);
  expect(await arrivesAt(3)).toBe(post);

  await tab.getByRole("link", { name: "Next", exact: true }).click();
  const comment = tab.locator(`#comment-${comments[40].guid}`);
  await comment.locator("summary").click();
  await comment.locator("[name=body]").fill("Just so.");
  await comment.locator("[name=author]").fill("Bo");
  await comment.getByRole("button").click();
  await tab.getByRole("link", { name: "Back to Boats" }).click();
  expect(await arrivesAt(40)).toBe(`${post}comments-2.html`);
});
