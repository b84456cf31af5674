import { expect, test } from "vitest";
import { openSettings } from "../editor/desk.ts";
import { rows, upload } from "../media/files.ts";
import { plain } from "../media/images.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";

const picture = async (name) => ({ name, mimeType: "image/png", buffer: await plain().png().toBuffer() });

function bring(tab, type, { name, buffer }) {
  return tab.evaluate(
    ([type, name, bytes]) => {
      const data = new DataTransfer();
      data.items.add(new File([new Uint8Array(bytes)], name));
      const Event = type === "drop" ? DragEvent : ClipboardEvent;
      document.body.dispatchEvent(
        new Event(type, { dataTransfer: data, clipboardData: data, bubbles: true, cancelable: true }),
      );
    },
    [type, name, [...buffer]],
  );
}

test("files arrive by button, drop and paste, and a refusal stays in view", async () => {
  const blog = await startBlog();
  const tab = await openTab(blog, { permissions: ["clipboard-read", "clipboard-write"] });
  await tab.goto(`${blog.adminUrl}/media?kind=video`);
  const choosing = tab.waitForEvent("filechooser");
  await tab.getByRole("button", { name: "Upload", exact: true }).click();
  const page = { name: "page.png", mimeType: "image/png", buffer: Buffer.from("<html>") };
  await (await choosing).setFiles([await picture("chosen.png"), page]);
  await tab.getByRole("link", { name: "chosen.png" }).waitFor();
  for (const type of ["drop", "paste"]) {
    await bring(tab, type, await picture(`${type}.png`));
    await tab.getByRole("link", { name: `${type}.png` }).waitFor();
  }
  expect(await tab.locator(".alert-danger").textContent()).toContain("page.png: The file is a web page.");

  await tab.getByRole("link", { name: "drop.png" }).click();
  await tab.waitForLoadState();
  await tab.getByRole("button", { name: "Copy" }).click();
  await tab.getByRole("button", { name: "Copied" }).waitFor();
  expect(await tab.evaluate(() => navigator.clipboard.readText())).toBe("![](/media/drop.png)");
});

test("a cover is chosen from the library, shown, and removed", async () => {
  const blog = await startBlog();
  await upload(blog, "boat.png", await plain().png().toBuffer());
  const post = await blog.addPost({ title: "Boat" });
  const tab = await openTab(blog);
  await tab.goto(`${blog.adminUrl}/posts/${post.id}`);
  await openSettings(tab);
  const field = tab.getByRole("group", { name: "Cover image" });
  await field.evaluate((group) => {
    window.heard = [];
    group.closest("form").addEventListener("input", ({ target }) => window.heard.push(target.value));
  });

  await field.getByRole("button", { name: "Choose" }).click();
  await tab.getByRole("dialog").getByRole("button", { name: "boat.png" }).click();
  await expect
    .poll(() => field.locator("img").evaluate((image) => image.naturalWidth), { timeout: 20_000 })
    .toBe(40);
  await field.getByRole("button", { name: "Remove" }).click();
  expect(await field.locator("img").isVisible()).toBe(false);
  expect(await tab.evaluate(() => window.heard)).toEqual(["boat.png", ""]);
});

test("without JavaScript, a file is uploaded, described, named as a cover, and deleted after a warning", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Boat" });
  const tab = await openTab(blog, { javaScriptEnabled: false });
  await tab.goto(`${blog.adminUrl}/media`);
  await tab.getByLabel("Files to upload").setInputFiles(await picture("boat.png"));
  await tab.getByRole("button", { name: "Upload", exact: true }).click();
  await tab.getByLabel("Description of boat.png").fill("A boat");
  await tab.getByRole("button", { name: "Save descriptions" }).click();
  await tab.getByText("1 description saved.").waitFor();

  await tab.goto(`${blog.adminUrl}/posts/${post.id}`);
  await tab.getByRole("textbox", { name: "Cover image" }).fill("boat.png");
  await tab.getByRole("button", { name: /^(Update|Save)$/ }).click();
  await expect.poll(async () => (await blog.entry(post.id)).cover, { timeout: 20_000 }).toBe("boat.png");

  await tab.goto(`${blog.adminUrl}/media/${(await rows(blog))[0].id}`);
  await tab.getByRole("button", { name: "Delete" }).click();
  await tab.getByRole("button", { name: "Delete anyway" }).click();
  await tab.getByText("No files yet").waitFor();
});

test("pictures are described one after another from the keyboard, and a failed save loses nothing", async () => {
  const blog = await startBlog();
  for (const name of ["c.png", "b.png", "a.png"]) await upload(blog, name, await plain().png().toBuffer());
  const stored = async () => (await rows(blog)).map(({ alt }) => alt).reverse();
  const tab = await openTab(blog);
  await tab.goto(`${blog.adminUrl}/media?filter=undescribed`);
  const save = tab.getByRole("button", { name: "Save descriptions" });
  await save.waitFor({ state: "hidden" });
  await tab.getByLabel("Description of a.png").focus();
  await tab.keyboard.type("One\nTwo\n");
  await expect.poll(() => tab.getByText("Saved", { exact: true }).count()).toBe(2);
  expect(await stored()).toEqual(["One", "Two", ""]);

  await tab.route("**/media/descriptions*", (route) => route.abort());
  await tab.keyboard.type("Three\n");
  await tab.getByText("Not saved yet: the server cannot be reached.").waitFor();
  await tab.unrouteAll();
  tab.on("dialog", (dialog) => dialog.accept());
  await tab.reload();
  await tab.getByText("Not saved yet.", { exact: true }).waitFor();

  await blog.submit(`/media/${(await rows(blog))[0].id}`, { alt: "Theirs" });
  await save.click();
  await tab.getByText("is now “Theirs”").waitFor();
  await save.click();
  await save.waitFor({ state: "hidden" });
  expect(await stored()).toEqual(["One", "Two", "Three"]);
});
