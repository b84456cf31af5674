import { expect, test } from "vitest";
import { PASSWORD, startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";

async function blogWithPages() {
  const blog = await startBlog();
  for (const title of ["About", "Books", "Contact"]) await blog.addPage({ title, show_in_nav: "true" });
  return blog;
}

async function openPages(blog, tab) {
  await tab.goto(`${blog.adminUrl}/pages`);
  await tab.locator(".entries[data-ready]").waitFor();
  return tab;
}

const rows = (tab) => tab.locator(".entries .row-title").allTextContents();
const handle = (tab, title) => tab.getByRole("button", { name: `Move ${title}` });

/** The points that a pointer passes on its way from one handle to just above another. */
async function pathBetween(tab, from, to) {
  const [start, end] = [await handle(tab, from).boundingBox(), await handle(tab, to).boundingBox()];
  const distance = end.y - 4 - (start.y + 15);
  return Array.from({ length: 13 }, (_, step) => ({
    x: start.x + 15,
    y: start.y + 15 + (distance * step) / 12,
  }));
}

/** A drag starts a moment after the first move, so the pointer keeps moving, as a hand does, until the row follows. */
async function dragUntilFirst(tab, title, points, moveTo) {
  for (const point of points) await moveTo(point);
  const first = async () => {
    for (const point of points.slice(-3)) await moveTo(point);
    return (await rows(tab))[0];
  };
  await expect.poll(first).toBe(title);
}

test("a writer signs in, writes a post and drags a page, and both are on the site", async () => {
  const blog = await blogWithPages();
  const tab = await openTab();
  await tab.goto(blog.server.url);
  await tab.getByLabel("E-mail").fill(blog.user.email);
  await tab.getByLabel("Password").fill(PASSWORD);
  await tab.getByRole("button", { name: "Sign in" }).click();

  await tab.getByRole("link", { name: "New post" }).click();
  await tab.locator(".ProseMirror").waitFor();
  await tab.getByLabel("Title", { exact: true }).fill("Café in 重庆");
  await expect.poll(() => tab.getByLabel("Web address").inputValue()).toBe("cafe-in-chong-qing");
  await tab.locator(".ProseMirror").click();
  await tab.keyboard.type("Written in the browser.");
  await tab.getByRole("button", { name: "Publish" }).click();
  await tab.getByRole("button", { name: "Publish now" }).click();
  await tab.getByRole("link", { name: "View post" }).waitFor();

  await openPages(blog, tab);
  const [start, ...points] = await pathBetween(tab, "Contact", "About");
  await tab.mouse.move(start.x, start.y);
  await tab.mouse.down();
  await dragUntilFirst(tab, "Contact", points, ({ x, y }) => tab.mouse.move(x, y));
  await tab.mouse.up();
  await tab.getByText("Order saved.").waitFor();

  const reader = await openTab();
  const header = async () => {
    await reader.goto(blog.origin);
    return (await reader.locator("header nav a").allTextContents()).join(" ");
  };
  await expect.poll(header).toMatch(/Contact About Books/);
  await reader.getByRole("link", { name: "Café in 重庆" }).click();
  expect(await reader.locator("main").textContent()).toContain("Written in the browser.");
  await tab.locator("[data-state=live]").waitFor();
});

test("pages are reordered by touch", async () => {
  const blog = await blogWithPages();
  const tab = await openPages(
    blog,
    await openTab(blog, { hasTouch: true, isMobile: true, viewport: { width: 390, height: 800 } }),
  );
  const screen = await tab.context().newCDPSession(tab);
  const [start, ...points] = await pathBetween(tab, "Books", "About");
  await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [start] });
  await dragUntilFirst(tab, "Books", points, (point) =>
    screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [point] }),
  );
  await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });

  await tab.getByText("Order saved.").waitFor();
  await tab.reload();
  expect(await rows(tab)).toEqual(["Books", "About", "Contact"]);
});

test("a build's progress moves nothing, on a phone or on a desktop", async () => {
  const blog = await startBlog();
  await blog.live();
  const tab = await openTab(blog);
  await tab.goto(`${blog.adminUrl}/pages`);
  async function places() {
    const boxes = [];
    for (const width of [390, 1280]) {
      await tab.setViewportSize({ width, height: 800 });
      for (const part of [".sidebar nav a[aria-current]", "h1"])
        boxes.push(await tab.locator(part).boundingBox());
    }
    return boxes;
  }
  const atRest = await places();

  const publish = {
    state: "publishing",
    progress: { done: 1, total: 3, text: "Writing 1,000 of 3,000 pages" },
  };
  const body = await blog.server.app.view("partials/publish-state", {
    base: blog.base,
    viewUrl: String,
    publish,
    mayVisit: () => true,
  });
  await tab.route("**/publishes/state", (route) => route.fulfill({ body }));
  await tab.evaluate(() => dispatchEvent(new Event("site:changed")));
  await tab.getByText(publish.progress.text).waitFor();
  expect(await places()).toEqual(atRest);
});

test("pages are reordered by keyboard, and go back if the order cannot be saved", async () => {
  const blog = await blogWithPages();
  const tab = await openPages(blog, await openTab(blog));
  await handle(tab, "About").press("ArrowDown");
  await tab.keyboard.press("ArrowDown");
  await expect
    .poll(async () => (await blog.get("/pages")).$(".entries .row-title").text())
    .toBe("BooksContactAbout");

  await blog.addPage({ title: "Added elsewhere" });
  await tab.keyboard.press("ArrowUp");
  await tab.getByText("The order was not saved. The pages changed").waitFor();
  expect(await rows(tab)).toEqual(["Books", "Contact", "About"]);

  await tab.context().setOffline(true);
  await handle(tab, "Books").press("ArrowDown");
  await tab.getByText("The server could not be reached.").waitFor();
  expect(await rows(tab)).toEqual(["Books", "Contact", "About"]);
});

test("a page is deleted only after a confirmation", async () => {
  const blog = await blogWithPages();
  const tab = await openTab(blog);
  await tab.goto(`${blog.adminUrl}/pages/1`);
  await tab.getByRole("button", { name: "Settings", exact: true }).click();
  tab.once("dialog", (dialog) => dialog.dismiss());
  await tab.getByRole("button", { name: "Move to the trash" }).click();
  expect((await blog.entry(1)).deleted_at).toBe(null);

  tab.once("dialog", (dialog) => dialog.accept());
  await tab.getByRole("button", { name: "Move to the trash" }).click();
  await tab.waitForURL("**/pages");
  expect(await rows(tab)).toEqual(["Books", "Contact"]);
});
