import { expect, test } from "vitest";
import { button } from "../editor/desk.ts";
import { openEditor } from "../editor/writer.ts";
import { fence } from "../markdown/render.ts";
import { upload } from "../media/files.ts";
import { plain } from "../media/images.ts";
import { startBlog } from "../support/blog.ts";

const BOAT = "![](/media/boat.png)";

async function openWithPicture(body) {
  const blog = await startBlog();
  await upload(blog, "boat.png", await plain().resize(640, 640).png().toBuffer());
  await blog.addPost({ title: "Harbour walk", slug: "walk", body: "Along the quay." });
  const writer = await openEditor(blog, "Visual", await blog.addPost({ title: "Boats", body }));
  return { blog, writer, tab: writer.tab, text: async () => (await writer.markdown()).trim() };
}

test("the cursor gets around the title, the margins and pictures, and one key too many removes nothing", async () => {
  const { writer, tab, text } = await openWithPicture(`One\n\n${BOAT}\n\n${BOAT}\n\n## Two`);

  await writer.press("ArrowUp", "End");
  await writer.type("!");
  expect(await tab.inputValue("#title")).toBe("Boats!");
  await writer.press("ArrowDown");
  expect(await writer.text.evaluate((prose) => prose === document.activeElement)).toBe(true);

  await tab.focus("#title");
  const line = await writer.text.getByText("One").boundingBox();
  await tab.mouse.click(line.x + line.width + 100, line.y + line.height / 2);
  await writer.type(" more");
  await writer.press("Delete");
  await writer.text.locator("figure.ProseMirror-selectednode").waitFor();
  await writer.text.getByLabel("Caption").first().fill("Ours");
  await writer.press("Enter");
  await writer.type("Between");
  await writer.text.getByText("Two").click();
  await writer.press("Home", "Backspace");

  expect(await text()).toBe(`One more\n\n![](/media/boat.png "Ours")\n\nBetween\n\n${BOAT}\n\n## Two`);
});

test("a picture that reaches below the window is dragged to where the mouse points", async () => {
  const { writer, tab, text } = await openWithPicture(`One\n\nTwo\n\n${BOAT}`);
  await expect.poll(() => writer.text.locator("figure img").evaluate((image) => image.height)).toBe(640);
  const { x, y, height } = await writer.text.getByText("Two").boundingBox();

  await tab.mouse.move(x + 300, y + 200);
  await tab.mouse.down();
  await tab.mouse.move(x + 300, y + 100, { steps: 5 });
  await tab.mouse.move(x + 2, y + height / 2, { steps: 5 });
  await tab.mouse.up();

  await expect.poll(text).toBe(`One\n\n${BOAT}\n\nTwo`);
});

test("an imported picture shows as one, and a bookmark finds a post by its title", async () => {
  const imported =
    '<img src="/media/boat.png" width="150" style="float: right" onload="window.ran = true"> Beside';
  const { writer, tab, text } = await openWithPicture(imported);
  const picture = writer.text.locator(".editor-picture img");
  await expect.poll(() => picture.evaluate((image) => image.naturalWidth)).toBe(640);
  expect(await picture.evaluate((image) => [image.width, getComputedStyle(image).float, window.ran])).toEqual(
    [150, "right", undefined],
  );

  await writer.press("Control+End", "Enter");
  await writer.slash("Bookmark");
  await button(tab, "Find a post").click();
  await writer.type("harb");
  await tab.getByRole("option", { name: "Harbour walk" }).click();
  await writer.type("After");

  const card = fence("bookmark", "url: /posts/walk/\ntitle: Harbour walk\ndescription: Along the quay.");
  await expect.poll(text).toBe(`${imported}\n\n${card}\nAfter`);
});

test("a heading keeps its hidden id when it is retyped, pushed down and made smaller", async () => {
  const blog = await startBlog();
  const writer = await openEditor(blog, "Visual", await blog.addPost({ body: "## Way {#route}" }));
  expect(await writer.text.locator("h2").innerText()).toBe("Way");
  await writer.text.getByText("Way").click();
  await writer.press("Home", "Shift+End");
  await writer.type("Getting there");
  await writer.press("Control+Alt+3", "Home", "Enter");
  await writer.text.getByText("Getting there").click();
  await writer.press("End", "Enter");
  await writer.type("By boat.");
  expect((await writer.markdown()).trim()).toBe("### Getting there {#route}\n\nBy boat.");
});

test("the cursor stays at its words when the mode changes", async () => {
  const blog = await startBlog();
  const writer = await openEditor(blog, "Visual");
  await writer.type("one\ntwo\nthree words");
  await writer.switchTo("Markdown");
  await writer.type("X");
  expect((await writer.markdown()).trim()).toBe("one\n\ntwo\n\nthree wordsX");

  await writer.type("\n\n> A **bold** [link](/to/the/end/) to the end");
  await writer.press("ArrowLeft", "ArrowLeft", "ArrowLeft");
  await writer.switchTo("Visual");
  await writer.type("very ");
  await writer.switchTo("Markdown");
  await writer.type("last ");
  expect(await writer.markdown()).toContain("> A **bold** [link](/to/the/end/) to the very last end");
});
