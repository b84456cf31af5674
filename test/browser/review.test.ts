import { expect, test } from "vitest";
import { button, stateReads } from "../editor/desk.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";
import { colleague } from "../web/roles/team.ts";

test("a contributor asks for review, and sees the editor come and go", async () => {
  const blog = await startBlog();
  const writer = await openTab(await colleague(blog, "cy", "contributor"));
  await writer.clock.install();
  await writer.goto(`${blog.adminUrl}/posts/new`);
  await writer.locator(".editor[data-mode]").waitFor();
  await writer.getByLabel("Title", { exact: true }).fill("Boats");
  await button(writer, "Ask for review").click();
  await stateReads(writer, "In review, saved");
  const presence = async () => {
    await writer.clock.fastForward(5000);
    return writer.textContent(".entry-presence");
  };

  const editor = await openTab(blog);
  await editor.goto(writer.url());
  await expect.poll(presence).toBe("blog@example.org also has this post open.");
  await editor.getByText("cy@example.org also has this post open.").waitFor();
  await editor.getByRole("link", { name: "Send back…" }).click();
  await expect.poll(presence).toBe("");
  await editor.getByLabel("What should change?").fill("Say which boats.");
  await button(editor, "Send back").click();
  await editor.getByText("Nothing waits for review").waitFor();

  await writer.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await writer.getByText("Say which boats.").waitFor();
  await button(writer, "Ask for review").click();
  await button(writer, "Cancel the request").click();
  await stateReads(writer, "Draft, saved");
});
