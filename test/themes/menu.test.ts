import { expect, test } from "vitest";
import { violations } from "../support/axe.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";
import { setSite } from "./built-in-sample.ts";

const link = (label, items = []) => ({ label, url: `/${label}/`, items });

async function openLongMenu() {
  const blog = await startBlog();
  const pages = Array.from({ length: 12 }, (_, index) => link(`page-${index + 1}`));
  const items = [link("top", [link("under")]), ...pages, { built_in: "search" }, link("last")];
  await blog.postJson("/menus/main", { items });
  await blog.live();
  const tab = await openTab();
  await tab.goto(blog.origin);
  return { tab, item: (name) => tab.locator(`header a[href="/${name}/"]:visible`) };
}

test("Escape closes a submenu, whether a key or the pointer opened it", async () => {
  const { tab, item } = await openLongMenu();
  await item("top").focus();
  for (const key of ["Tab", "Enter", "Tab"]) await tab.keyboard.press(key);
  expect(await tab.locator(":focus").textContent()).toBe("under");
  await tab.keyboard.press("Escape");
  expect(await item("under").count()).toBe(0);
  expect(await tab.locator(":focus").textContent()).toBe("More under top");

  await item("top").hover();
  expect(await item("under").count()).toBe(1);
  await tab.keyboard.press("Escape");
  expect(await item("under").count()).toBe(0);
  await tab.mouse.move(0, 600);
  await item("top").hover();
  expect(await item("under").count()).toBe(1);
});

test("a long menu never hides Search, and a phone opens all of it with one press", async () => {
  const { tab, item } = await openLongMenu();
  expect([await item("search").count(), await item("last").count()]).toEqual([1, 0]);

  await tab.setViewportSize({ width: 390, height: 844 });
  expect([await item("search").count(), await item("top").count()]).toEqual([1, 0]);
  await tab.getByText("Menu", { exact: true }).click();
  expect([await item("last").count(), await tab.getByText("More", { exact: true }).isVisible()]).toEqual([
    1,
    false,
  ]);
  expect(await violations(tab)).toEqual([]);
});

test("the search button goes when search does", async () => {
  const blog = await startBlog();
  await setSite(blog, { theme: "darkroom" });
  expect((await blog.html("/"))('.search-button[href="/search/"]')).toHaveLength(1);
  await setSite(blog, { search: 0 });
  expect((await blog.html("/"))(".search-button")).toHaveLength(0);
});
