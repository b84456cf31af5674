import { expect, test } from "vitest";
import { button, savingIs } from "../editor/desk.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";

const edges = (part) => part.evaluate((shown) => shown.getBoundingClientRect().toJSON());
const toolsOf = (tab) => tab.getByRole("toolbar", { name: "Formatting" });

async function onPhone(body, status = "draft") {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Coast", status, body });
  const tab = await openTab(blog, { viewport: { width: 390, height: 420 }, isMobile: true, hasTouch: true });
  await tab.goto(`${blog.adminUrl}/posts/${post.id}`);
  return tab;
}

test("by touch alone, pictures are moved and written around, and a card's field stays above the tools", async () => {
  const [one, two, note] = ["![One](/one.jpg)", "![Two](/two.jpg)", "[^1]: Note"];
  const tab = await onPhone([one, two, "Words[^1]", note].join("\n\n"));
  const blocks = () => tab.locator("#body").evaluate(({ value }) => value.trim().split("\n\n"));
  const picture = (index) => tab.locator(".editor-figure .editor-picture").nth(index);

  await picture(0).tap();
  expect(await button(tab, "Move up").isDisabled()).toBe(true);
  expect((await edges(tab.getByRole("toolbar", { name: "Arrange" }))).bottom).toBe(420);
  await button(tab, "Move down").tap();
  await button(tab, "Move down").tap();
  expect(await blocks()).toEqual([two, "Words[^1]", one, note]);
  expect(await button(tab, "Move down").isDisabled()).toBe(true);
  await button(tab, "Undo").tap();
  expect(await blocks()).toEqual([two, one, "Words[^1]", note]);

  // The card whose caption has the focus comes before the one that is selected.
  await tab.getByPlaceholder("Caption").first().tap();
  await button(tab, "Write above").tap();
  await tab.keyboard.type("Before");
  await picture(0).tap();
  await button(tab, "Write below").tap();
  await tab.keyboard.type("Between");
  expect(await blocks()).toEqual(["Before", two, "Between", one, "Words[^1]", note]);
  expect(await button(tab, "Move up").count()).toBe(0);

  await tab.getByRole("combobox", { name: "Insert" }).tap();
  await tab.getByRole("option", { name: "Button", exact: true }).tap();
  await tab.keyboard.type("Book");
  await tab
    .locator(":focus")
    .evaluate((field) => field.scrollIntoView({ block: "end", behavior: "instant" }));
  await tab.keyboard.type("\nexample.org");
  const room = async () => (await edges(toolsOf(tab))).top - (await edges(tab.locator(":focus"))).bottom;
  await expect.poll(room).toBeGreaterThan(0);
});

test("the bar follows a screen that iOS slides, and warnings cover neither title nor tools", async () => {
  const lines = Array.from({ length: 40 }, (_, index) => `Line ${index + 1}.`);
  const tab = await onPhone(lines.join("\n\n"), "published");
  const [bar, warnings] = [tab.locator(".entry-bar"), tab.locator(".entry-under")];
  const scroll = (top) => tab.evaluate((top) => scrollTo({ top, behavior: "instant" }), top);
  const line = tab.locator(".ProseMirror p", { hasText: "Line 30." });
  await line.tap();
  await tab.keyboard.type("!");
  await tab.getByText("with changes not yet published").waitFor();

  const { top } = await edges(line);
  await tab.context().setOffline(true);
  await tab.keyboard.type("!");
  await savingIs(tab, "offline");
  await button(bar, "Update").tap();
  const toast = await edges(tab.locator(".toast-error"));
  expect(toast.top).toBeGreaterThan((await edges(warnings)).bottom);
  expect(toast.bottom).toBeLessThan((await edges(toolsOf(tab))).top);
  expect((await edges(line)).top).toBeCloseTo(top, 0);

  // Closing the keyboard to read something above does not lead back to the cursor.
  await scroll(0);
  await tab.setViewportSize({ width: 390, height: 780 });
  await expect.poll(async () => (await edges(toolsOf(tab))).bottom).toBe(780);
  expect((await edges(tab.locator("#title"))).top).toBeGreaterThan((await edges(warnings)).bottom + 16);

  await scroll(500);
  await tab.evaluate(() => {
    Object.defineProperties(visualViewport, { height: { value: 420 }, offsetTop: { value: 200 } });
    visualViewport.dispatchEvent(new Event("scroll"));
  });
  expect([(await edges(bar)).top, (await edges(toolsOf(tab))).bottom]).toEqual([200, 620]);
});

test("the arrow at the end of the tools brings more of them, and formats nothing", async () => {
  const tab = await onPhone("Words.", "draft");
  await tab.locator(".ProseMirror p").first().tap();
  const undo = await button(toolsOf(tab), "Undo").boundingBox();
  await tab.touchscreen.tap(undo.x - 12, undo.y + 24);
  await expect.poll(() => toolsOf(tab).evaluate((tools) => tools.scrollLeft)).toBeGreaterThan(100);
  await tab.keyboard.type("!");
  expect(await tab.locator("#body").evaluate((body) => body.value)).toBe("Words.!");
});
