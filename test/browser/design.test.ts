import { expect, test } from "vitest";
import { plain } from "../media/images.ts";
import { violations } from "../support/axe.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";

const button = (tab, name) => tab.getByRole("button", { name, exact: true });
const openGroup = (tab, name) => tab.getByRole("heading", { name, exact: true }).click();
const site = (tab) => tab.locator("iframe:not([inert])").contentFrame();
const settled = (tab) => tab.locator(".design-screen[aria-busy=false]").waitFor();
const stateOf = (tab) => tab.locator(".design-heading p").textContent();
const variable = (tab, name) =>
  site(tab)
    .locator("html")
    .evaluate((html, name) => getComputedStyle(html).getPropertyValue(name), name);

async function openDesign(blog, options) {
  const tab = await openTab(blog, options);
  await tab.goto(`${blog.adminUrl}/design`);
  await settled(tab);
  return tab;
}

/** Holds back the answers to the page's requests for a preview, until `release` is called. */
async function holdAnswers(tab) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await tab.route("**/design/preview", (route) => released.then(() => route.continue()));
  return release;
}

test("an owner tries a design on a post, where the preview stays, and readers get it on Apply", async () => {
  const blog = await startBlog();
  await blog.addPost({ title: "Long", body: `[Away](https://example.org/)\n\n${"Words.\n\n".repeat(80)}` });
  const tab = await openDesign(blog);
  expect(await stateOf(tab)).toBe("No changes to apply");
  await openGroup(tab, "Footer and social links");
  await site(tab).getByRole("link", { name: "Long" }).first().click();
  await tab.getByRole("button", { name: "Post", pressed: true }).waitFor();
  await site(tab).getByRole("link", { name: "Away" }).waitFor();
  const body = site(tab).locator("body");
  expect(await body.evaluate(() => [location.origin, document.querySelector("pressrun-draft")])).toEqual([
    blog.origin,
    null,
  ]);
  await body.evaluate(() => {
    scrollTo({ top: 600, behavior: "instant" });
    return new Promise((resolve) => addEventListener("scroll", resolve));
  });
  await tab.locator(".design-screen").evaluate((screen) => {
    window.shown = [];
    const count = () => window.shown.push(screen.querySelectorAll("iframe:not([inert])").length);
    new MutationObserver(count).observe(screen, { childList: true });
  });

  await openGroup(tab, "Theme options");
  await tab.getByRole("switch", { name: /related posts/ }).uncheck();
  await tab.getByRole("radio", { name: "Magazine" }).check();
  await tab.getByLabel("Footer text").fill("Made at sea");
  await settled(tab);
  expect(await body.evaluate(() => [document.title, scrollY, document.body.textContent])).toEqual([
    expect.stringContaining("Long"),
    600,
    expect.stringContaining("Made at sea"),
  ]);
  expect(await site(tab).locator("link[href$='magazine.css']").count()).toBe(1);
  expect(new Set(await tab.evaluate(() => window.shown))).toEqual(new Set([1]));
  expect(await tab.getByRole("switch", { name: /related posts/ }).isChecked()).toBe(false);
  expect(await stateOf(tab)).toMatch(/^Not applied yet: theme, footer text, /);
  expect(await blog.filesWith("Made at sea")).toEqual([]);

  await button(tab, "Footer").click();
  await expect.poll(() => body.evaluate(() => scrollY)).toBeGreaterThan(2000);
  await button(tab, "Apply").click();
  await tab.getByText("Design applied.").waitFor();
  await site(tab).getByRole("heading", { name: "Long" }).waitFor();
  expect(await blog.read("/")).toMatch(/magazine\.css.*Made at sea/s);
});

test("colour and type show before the server answers, and a late answer undoes nothing", async () => {
  const tab = await openDesign(await startBlog({ posts: 1 }));
  const release = await holdAnswers(tab);
  await openGroup(tab, "Fonts");
  await tab.getByRole("radio", { name: "Friendly" }).check();
  await tab.getByRole("radio", { name: "Geometric" }).check();
  await openGroup(tab, "Colour");
  await button(tab, "Pink").click();
  const look = async () => [await variable(tab, "--brand"), await variable(tab, "--font")];
  const chosen = ["#bd3378", expect.stringContaining("Jost")];
  await expect.poll(look).toEqual(chosen);

  release();
  await expect.poll(() => stateOf(tab)).toBe("Not applied yet: accent colour, fonts");
  await site(tab).locator("html:not([style])").waitFor();
  expect(await look()).toEqual(chosen);
  const loaded = () => [
    ...new Set([...document.fonts].filter(({ status }) => status === "loaded").map(({ family }) => family)),
  ];
  await expect.poll(() => site(tab).locator("html").evaluate(loaded)).toEqual(["Jost"]);
  await expect.poll(() => tab.evaluate(loaded)).toContain("Fraunces");
});

test("a page that is come back to shows what was done in another tab", async () => {
  const blog = await startBlog({ posts: 1 });
  const tab = await openDesign(blog);
  const comeBack = () => tab.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await blog.useTheme({ "static/content.css": ":root{--edited:yes}" }, blog.site.theme);
  await comeBack();
  await settled(tab);
  expect(await variable(tab, "--edited")).toBe("yes");

  await blog.submit("/design", { footer_text: "Applied elsewhere" });
  await comeBack();
  await expect.poll(() => tab.getByLabel("Footer text").inputValue()).toBe("Applied elsewhere");
  await site(tab).getByText("Applied elsewhere").waitFor();
  expect(await stateOf(tab)).toBe("No changes to apply");
});

test("on a phone, a bad colour is named, Enter publishes nothing, and leaving or discarding asks first", async () => {
  const blog = await startBlog({ posts: 1 });
  const tab = await openDesign(blog, { viewport: { width: 390, height: 780 }, colorScheme: "dark" });
  await tab.locator("summary", { hasText: "Colour" }).press("Enter");
  const colour = tab.getByLabel("Accent colour");
  await colour.fill("#fffff0");
  await tab.locator(".design-accent").getByText("is too pale").waitFor();
  expect([await stateOf(tab), await colour.getAttribute("aria-invalid")]).toEqual([
    "Needs correcting: accent colour",
    "true",
  ]);
  await tab
    .locator("details")
    .evaluateAll((groups) => groups.map((group) => group.toggleAttribute("open", true)));
  expect(await violations(tab, { iframes: false })).toEqual([]);
  expect(await tab.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  await colour.fill("#aa0000");
  await colour.press("Enter");
  await expect.poll(() => stateOf(tab)).toBe("Not applied yet: accent colour");
  expect(await tab.getByText("is too pale").count()).toBe(0);

  const asked = [];
  tab.on("dialog", (dialog) => (asked.push(dialog.type()) === 1 ? dialog.dismiss() : dialog.accept()));
  await tab.getByRole("link", { name: "Dashboard" }).click({ noWaitAfter: true });
  await expect.poll(() => asked).toEqual(["beforeunload"]);
  await tab.getByRole("link", { name: "Discard" }).click();
  await expect.poll(() => stateOf(tab)).toBe("No changes to apply");
  await settled(tab);
  await tab.getByRole("link", { name: "Dashboard" }).click();
  await tab.waitForURL(blog.adminUrl);
  expect([asked, await blog.filesWith("aa0000")]).toEqual([["beforeunload", "confirm"], []]);
});

test("a refused Apply’s message goes once that mistake is mended, though another is made", async () => {
  const tab = await openDesign(await startBlog());
  await openGroup(tab, "Colour");
  const colour = tab.getByLabel("Accent colour");
  await colour.fill("#fffff0");
  await button(tab, "Apply").click();
  await tab.locator(".alert", { hasText: "is too pale" }).waitFor();
  await settled(tab);
  expect(await tab.locator(".alert").count()).toBe(1);

  await colour.fill("nonsense");
  await tab.locator(".design-accent").getByText("must be written as").waitFor();
  expect(await tab.locator(".alert").count()).toBe(0);
});

test("without JavaScript, a design is previewed with a button and then applied", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.live();
  const tab = await openTab(blog, { javaScriptEnabled: false });
  await tab.goto(`${blog.adminUrl}/design`);
  await site(tab).getByRole("link", { name: "Post 1" }).first().waitFor();
  await tab.getByRole("radio", { name: "Notes" }).check();
  await openGroup(tab, "Footer and social links");
  await tab.getByLabel("Footer text").fill("Made at sea");
  await button(tab, "Preview").click();
  await site(tab).getByText("Made at sea").waitFor();
  expect(await stateOf(tab)).toBe("Not applied yet: theme, footer text");
  expect(await blog.filesWith("Made at sea")).toEqual([]);

  await button(tab, "Apply").click();
  await tab.getByText("Design applied.").waitFor();
  expect(await blog.read("/")).toMatch(/notes\.css.*Made at sea/s);
});

test("on a phone, an opened group comes into view with its part of the site, and needs no codes", async () => {
  const blog = await startBlog({ posts: 8 });
  const tab = await openDesign(blog, { viewport: { width: 390, height: 780 } });
  const scrolled = () =>
    site(tab)
      .locator("body")
      .evaluate(() => scrollY);
  const bottomOf = (control) => control.evaluate((one) => one.getBoundingClientRect().bottom);
  await openGroup(tab, "Colour");
  await expect.poll(() => bottomOf(tab.getByRole("radio", { name: "Dark", exact: true }))).toBeLessThan(780);
  await tab.getByLabel("Accent colour").fill("#ffffaa");
  await button(tab, "Use the deeper colour").click();
  await expect.poll(() => stateOf(tab)).toBe("Not applied yet: accent colour");
  expect(await tab.getByLabel("Accent colour").inputValue()).toBe("#979742");
  await settled(tab);

  await openGroup(tab, "Footer and social links");
  await expect.poll(scrolled).toBeGreaterThan(0);
  await button(tab, "Post").click();
  await openGroup(tab, "Home page");
  await tab.getByLabel("Introduction").fill("I am Sam");
  await button(tab, "Bold").click();
  await tab.keyboard.press("End");
  await tab.keyboard.type(" and I have a shop");
  await button(tab, "Link").click();
  await tab.getByLabel("Link address").fill("www.example.org");
  await button(tab, "Add").click();
  await settled(tab);
  expect(await site(tab).locator(".introduction p").innerHTML()).toBe(
    'I am <strong>Sam</strong> and I have a <a href="https://www.example.org">shop</a>',
  );
  expect(await scrolled()).toBe(0);
});

test("the icon is shown in a tab and the sharing image in a card, and a PDF is neither", async () => {
  const blog = await startBlog();
  const tab = await openDesign(blog);
  const upload = (name, mimeType, buffer) =>
    tab.locator("dialog [type=file]").setInputFiles({ name, mimeType, buffer });
  const choose = (name) => button(tab.getByRole("group", { name, exact: true }), "Choose").click();
  await openGroup(tab, "Logo and icon");
  await choose("Icon");
  await upload("mark.pdf", "application/pdf", Buffer.from("%PDF-1.4\n%%EOF"));
  await tab.getByRole("alert").getByText("it is not a picture").waitFor();
  await upload("mark.png", "image/png", await plain().png().toBuffer());
  await openGroup(tab, "Sharing");
  await choose("Sharing image");
  await button(tab, "mark.png").click();
  for (const sample of [tab.locator(".sample-tab"), tab.locator(".sample-card")]) {
    expect(await sample.innerText()).toContain(blog.site.title);
    expect(await sample.innerText()).toContain(new URL(blog.origin).host);
    await sample.locator("img").scrollIntoViewIfNeeded();
    await expect.poll(() => sample.locator("img").evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  }
});
