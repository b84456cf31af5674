import { expect, test } from "vitest";
import { violations } from "../support/axe.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";

const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true };
const link = (label, items) => ({ label, url: `/${label}/`, items });

const rowsOf = (tab) =>
  tab.$$eval(".menu-list > li", (rows) =>
    rows
      .map((row) => (row.dataset.nested === "1" ? "-" : "") + row.querySelector("[data-title]").textContent)
      .join(" "),
  );

async function openEditor(items, options) {
  const blog = await startBlog();
  await blog.postJson("/menus/main", { items });
  const tab = await openTab(blog, options);
  await tab.goto(`${blog.adminUrl}/menus`);
  await tab.locator(".menu-list[data-ready]").waitFor();
  return { blog, tab };
}

test("a menu is arranged by keys and by dragging, added to by name, and saved", async () => {
  const { blog, tab } = await openEditor([link("a"), link("b"), link("c"), link("d")]);
  await blog.addPage({ title: "Tides" });
  const said = tab.locator("[data-menu-form-target=status]");

  await tab.getByLabel("Move d", { exact: true }).focus();
  for (const key of ["ArrowUp", "ArrowRight"]) await tab.keyboard.press(key);
  expect([await rowsOf(tab), await said.textContent()]).toEqual(["a b -d c", "d is 1 of 1 under b."]);
  await tab.keyboard.press("ArrowRight");
  expect(await said.textContent()).toBe("A submenu cannot hold another.");

  const top = await tab.locator(".menu-list .handle").first().boundingBox();
  await tab.getByLabel("Move b", { exact: true }).hover();
  await tab.mouse.down();
  await tab.mouse.move(top.x + 20, top.y + 60, { steps: 3 });
  await tab.locator(".sortable-fallback").waitFor();
  await tab.mouse.move(top.x + 20, top.y + 5, { steps: 5 });
  await expect.poll(() => rowsOf(tab)).toBe("b a -d c");
  await tab.mouse.up();
  expect(await rowsOf(tab)).toBe("b -d a c");

  await tab.getByLabel("Find a page or category").fill("tid");
  await tab.getByRole("button", { name: "Add Tides" }).dblclick();
  await expect.poll(() => rowsOf(tab)).toBe("b -d a c Tides");
  await tab.getByLabel("Find a page or category").fill("tides");
  await expect.poll(() => said.textContent()).toBe("1 found.");
  await tab.getByRole("button", { name: "Add Tides In this menu" }).waitFor();
  await tab.locator("summary", { hasText: "Tides" }).click();
  await tab.getByPlaceholder("Tides").fill("Sea");
  expect(await violations(tab)).toEqual([]);
  await tab.getByRole("button", { name: "Save menu" }).click();
  await tab.getByText("Menu saved.").waitFor();

  const $ = await blog.html("/");
  expect([$("header nav a").text(), $("header nav li a").text()]).toEqual(["bdacSea", "d"]);
});

test("a finger drags an item sideways into a submenu, and a save that fails loses nothing", async () => {
  const { blog, tab } = await openEditor([link("a"), link("b")], PHONE);
  const { x, y } = await tab.getByLabel("Move b", { exact: true }).boundingBox();
  const screen = await tab.context().newCDPSession(tab);
  const touch = (type, ...right) =>
    screen.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: right.map((by) => ({ x: x + by, y: y + 25 })),
    });

  await touch("touchStart", 20);
  await touch("touchMove", 40);
  await tab.locator(".sortable-fallback").waitFor();
  await touch("touchMove", 80);
  await touch("touchEnd");
  await expect.poll(() => rowsOf(tab)).toBe("a -b");

  await tab.context().setOffline(true);
  await tab.getByRole("button", { name: "Save menu" }).click();
  await tab.getByText("Nothing is lost").waitFor();
  await tab.context().setOffline(false);
  await tab.getByRole("button", { name: "Save menu" }).click();
  await tab.getByText("Menu saved.").waitFor();
  expect((await blog.html("/"))("header nav li a").text()).toBe("b");
});

test("on a phone, the word that an item was added leaves Save in sight", async () => {
  const { tab } = await openEditor([link("a")], PHONE);
  await tab.getByRole("button", { name: /^Add Archive/ }).tap();
  const toast = await tab.locator(".toast", { hasText: "Added" }).boundingBox();
  const save = await tab.getByRole("button", { name: "Save menu" }).boundingBox();
  expect(toast.y + toast.height).toBeLessThan(save.y);
});

test("readers reach every item of a long menu without scripts, on a desk and on a phone", async () => {
  const blog = await startBlog({ posts: 1, settings: { language: "ar" } });
  const pages = Array.from({ length: 20 }, (_, index) => link(`page-${index + 1}`));
  await blog.postJson("/menus/main", {
    items: [link("top", [link("under")]), ...pages, { built_in: "search" }],
  });
  await blog.postJson("/menus/footer", { items: [{ label: "Legal", items: [link("privacy")] }] });
  await blog.live();
  const tab = await openTab();
  await tab.goto(blog.origin);
  const item = (name) => tab.getByRole("link", { name, exact: true });
  const isOnScreen = (name) =>
    item(name).evaluate((shown) => {
      const { left, right } = shown.getBoundingClientRect();
      return left >= 0 && right <= innerWidth && document.documentElement.scrollWidth <= innerWidth;
    });

  expect(await tab.locator("header nav a:visible").count()).toBe(6);
  await item("top").hover();
  await item("under").hover();
  await tab.mouse.move(0, 0);
  await item("top").focus();
  for (const key of ["Tab", "Enter", "Tab"]) await tab.keyboard.press(key);
  expect(await tab.locator(":focus").textContent()).toBe("under");
  await tab.getByText("المزيد", { exact: true }).click();
  expect([await item("under").isVisible(), await isOnScreen("page-20")]).toEqual([false, true]);
  expect(await violations(tab)).toEqual([]);
  await tab.mouse.click(5, 700);
  // The cover that was pressed counts as hovered, which holds the submenu open, until the next frame.
  await tab.evaluate(() => new Promise(requestAnimationFrame));
  expect(await item("page-20").isVisible()).toBe(false);

  await tab.setViewportSize(PHONE.viewport);
  expect(await tab.locator("header nav a:visible").count()).toBe(0);
  await tab.getByText("القائمة", { exact: true }).click();
  await tab.locator(".submenu > a + details > summary").click();
  expect([await isOnScreen("under"), await violations(tab)]).toEqual([true, []]);
});

test("in Notes, opening one submenu leaves another's arrow where it is", async () => {
  const blog = await startBlog();
  await blog.submit("/theme", { theme: "notes" });
  await blog.postJson("/menus/main", { items: ["one", "two"].map((name) => link(name, [link("under")])) });
  await blog.live();
  const tab = await openTab();
  await tab.goto(blog.origin);
  const arrows = tab.locator(".submenu summary");
  const before = await arrows.first().boundingBox();
  await arrows.last().click();
  expect(await arrows.first().boundingBox()).toEqual(before);
});
