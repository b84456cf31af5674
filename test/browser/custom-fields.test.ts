import { expect, test } from "vitest";
import { withProjects } from "../content/custom-fields/projects.ts";
import { button, openSettings, pressPrimary, savingIs } from "../editor/desk.ts";
import { upload } from "../media/files.ts";
import { plain } from "../media/images.ts";
import { violations } from "../support/axe.ts";
import { openTab } from "../support/browser.ts";

test("the fields follow the section, and what was typed in them outlasts a lost connection", async () => {
  const { blog, valuesOf } = await withProjects();
  await upload(blog, "plan.png", await plain().png().toBuffer());
  const post = await blog.addPost({ title: "Bridge" });
  const tab = await openTab(blog);
  await tab.goto(`${blog.adminUrl}/sections/${post.section_id}/fields/edit`);
  await tab.getByLabel("Label").fill("Client");
  expect(await tab.getByLabel("Choices").isVisible()).toBe(false);
  await button(tab, "Save").click();
  await tab.getByRole("link", { name: "Client" }).waitFor();
  expect(await violations(tab)).toEqual([]);

  await tab.goto(`${blog.adminUrl}/posts/${post.id}`);
  await tab.locator(".editor[data-mode]").waitFor();
  await tab.route("**/autosave", (route) => route.abort());
  await openSettings(tab);
  await tab.getByRole("textbox", { name: "Client" }).fill("Acme");
  expect(await tab.getByLabel("Year").isVisible()).toBe(false);
  await tab.getByLabel("Section", { exact: true }).selectOption("Projects");
  await tab.getByLabel("Year").fill("2024");
  await tab.getByLabel("Award").check();
  await button(tab.getByRole("group", { name: "Plan" }), "Choose").click();
  await tab.getByRole("dialog").getByRole("button", { name: "plan.png" }).click();
  await expect.poll(() => tab.evaluate(() => JSON.stringify(localStorage))).toContain("plan.png");
  await savingIs(tab, "offline");
  expect(await violations(tab)).toEqual([]);

  tab.on("dialog", (dialog) => dialog.accept());
  await tab.reload();
  await tab.getByText("Recovered text").waitFor();
  await tab.unroute("**/autosave");
  await pressPrimary(tab);
  expect(await valuesOf(post)).toEqual({ client: "Acme", year: 2024, award: true, plan: "plan.png" });
});
