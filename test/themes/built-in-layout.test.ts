// Awkward posts, on a phone and on paper.
import { expect, test } from "vitest";
import { builtInThemes } from "../../src/themes/built-in.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";
import { setSite } from "./built-in-sample.ts";

const PHONE = { width: 390, height: 844 };
/** A4 less its margins. */
const PAPER = { width: 718, height: 1047 };
const LONG_WORD = "Donaudampfschifffahrtselektrizitaetenhauptbetriebswerkbau";
const WORDS = "the harbour lay quiet under a low grey sky and nobody moved. ".repeat(15);
const row = (cell) => `|${`${cell}|`.repeat(12)}`;
const BODY = [
  `**Yesterday** ${WORDS}`,
  `<img src="/favicon.svg" width="300" height="300" alt="" style="float: right"><span id="beside">${WORDS}</span>`,
  [row("Measurements"), row("---"), row("1,234,567.89")].join("\n"),
].join("\n\n");

test("every theme copes with long words, floats, wide tables and 123 categories", async () => {
  const blog = await startBlog();
  for (const hundred of [0, 1, 2]) {
    const new_categories = Array.from({ length: 41 }, (_, index) => `Topic ${hundred}${index}`).join();
    await blog.addPost({ title: `Post ${hundred}`, new_categories, published_at: "2020-01-01T09:00" });
  }
  await blog.addPost({ title: LONG_WORD, slug: "awkward", body: BODY, new_categories: "Topic 00" });
  const tab = await openTab();
  const boxOf = (selector) => tab.locator(selector).first().boundingBox();

  for (const theme of builtInThemes()) {
    await setSite(blog, { theme });
    await blog.live();
    await tab.emulateMedia({ media: "screen" });
    await tab.setViewportSize(PHONE);
    for (const address of ["/", "/posts/", "/categories/topic-00/", "/archive/"]) {
      await tab.goto(blog.origin + address);
      const where = `${theme} ${address}`;
      expect(await tab.evaluate("document.documentElement.scrollWidth"), where).toBe(PHONE.width);
      expect((await boxOf('main a[href="/posts/awkward/"]')).y, where).toBeLessThan(PHONE.height - 100);
    }

    await tab.goto(`${blog.origin}/posts/awkward/`);
    const [picture, text] = [await boxOf(".prose img"), await boxOf("#beside")];
    expect(text.y, theme).toBeGreaterThanOrEqual(picture.y + picture.height - 1);
    const dropCap = await tab.$eval(".prose p", (p) => getComputedStyle(p, "::first-letter").initialLetter);
    expect(dropCap, theme).toBe("normal");

    await tab.emulateMedia({ media: "print" });
    await tab.setViewportSize(PAPER);
    const [last, column] = [await boxOf("td:last-child"), await boxOf(".table-scroll")];
    expect(last.x + last.width, theme).toBeLessThanOrEqual(
      Math.min(column.x + column.width + 1, PAPER.width),
    );
  }
});

test("every theme floats a picture by WordPress's classes, and prints numbers whole", async () => {
  const blog = await startBlog();
  const picture = (side) => `<img class="align${side}" src="/favicon.svg" width="200" height="200" alt="">`;
  const table = `|Port|${"Tonnes|".repeat(6)}\n|${"---|".repeat(7)}\n|${WORDS}|${"1,234,567.89|".repeat(6)}`;
  const body = [picture("left") + WORDS, picture("right") + WORDS, table].join("\n\n");
  await blog.addPost({ title: "Cargo", body });
  const tab = await openTab();
  const floats = () => tab.$$eval(".prose img", (all) => all.map((one) => getComputedStyle(one).float));
  const linesOfNumber = (cell) => {
    const range = new Range();
    range.selectNodeContents(cell);
    return range.getClientRects().length;
  };

  for (const theme of builtInThemes()) {
    await setSite(blog, { theme });
    await blog.live();
    await tab.emulateMedia({ media: "screen" });
    await tab.setViewportSize(PHONE);
    await tab.goto(`${blog.origin}/posts/cargo/`);
    expect(await floats(), theme).toEqual(["none", "none"]);
    await tab.setViewportSize(PAPER);
    expect(await floats(), theme).toEqual(["left", "right"]);
    await tab.emulateMedia({ media: "print" });
    expect(await tab.$eval("td:last-child", linesOfNumber), theme).toBe(1);
    expect(await tab.evaluate("document.documentElement.scrollWidth"), theme).toBe(PAPER.width);
  }
});

test("the magazine keeps its drop cap for a text that opens plainly", async () => {
  const blog = await startBlog();
  await setSite(blog, { theme: "magazine" });
  await blog.addPost({ title: "Plain", body: `Yesterday *all* ${WORDS}` });
  expect((await blog.html("/posts/plain/"))(".prose.long")).toHaveLength(1);
});
