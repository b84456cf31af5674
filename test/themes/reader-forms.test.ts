// The forms to subscribe and to write to a site.
import { expect, test } from "vitest";
import { saveSettings } from "../../src/content/sites/settings.ts";
import { violations } from "../support/axe.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";
import { setSite, THEMES, values } from "./built-in-sample.ts";

async function startWithForms(settings = {}) {
  const blog = await startBlog({
    posts: 3,
    settings: { newsletter: "true", posts_per_page: 2, ...settings },
  });
  const about = await blog.addPage({ title: "About" });
  const contact = await blog.addPage({ title: "Contact", show_contact_form: "true" });
  return { blog, about, contact };
}

const formsOn = async (blog, path) => values((await blog.html(path))("form[method=post]"), "action");

test("every theme offers to subscribe at home and after a post, and to write on the page that asks", async () => {
  const { blog, contact } = await startWithForms({ url: "https://example.org/blog/" });
  const [subscribe, write] = ["subscribe", "contact"].map((what) => `${blog.server.url}/${what}/blog`);
  for (const theme of THEMES) {
    await setSite(blog, { theme });
    expect(await blog.filesWith(subscribe), theme).toEqual([
      "index.html",
      ...[1, 2, 3].map((number) => `posts/post-${number}/index.html`),
    ]);
    expect(await blog.filesWith(write), theme).toEqual(["contact/index.html"]);
  }

  await saveSettings(blog.db, blog.site, { url: "" });
  const [home, page] = [await blog.html("/"), await blog.html("/contact/")];
  expect(values(home(".subscribe [name]"), "name")).toEqual(["email", "subject"]);
  expect(values(page("form [name]"), "name")).toEqual(["entry", "name", "email", "message", "subject"]);
  expect(page("[name=entry]").val()).toBe(contact.guid);
});

test("a page that is the home page has the form to subscribe, until the newsletter is switched off", async () => {
  const { blog, about } = await startWithForms({ language: "de" });
  await saveSettings(blog.db, blog.site, { home_page_id: about.id });
  expect((await blog.html("/"))(".subscribe button").text()).toBe("Abonnieren");

  await saveSettings(blog.db, blog.site, { newsletter: "false" });
  expect(await blog.filesWith("/subscribe/")).toEqual([]);
});

test("an owner's theme gets the forms with the shared partials", async () => {
  const { blog } = await startWithForms();
  await blog.useTheme({
    "_default/single.html": '{% render "partials/entry-foot.html" %}',
    "_default/list.html":
      '{% assign pager = page.Pages | paginate %}{% render "partials/pagination.html", pager: pager %}',
  });
  expect(await formsOn(blog, "/")).toEqual([`${blog.server.url}/subscribe/blog`]);
  expect(await formsOn(blog, "/posts/post-1/")).toEqual([`${blog.server.url}/subscribe/blog`]);
  expect(await formsOn(blog, "/contact/")).toEqual([`${blog.server.url}/contact/blog`]);
});

test("the forms fit a phone and are accessible, in light and dark", async () => {
  const { blog } = await startWithForms();
  const tab = await openTab(undefined, { viewport: { width: 320, height: 640 } });
  for (const theme of THEMES) {
    await setSite(blog, { theme });
    await blog.live();
    for (const [path, colorScheme] of [
      ["/", "dark"],
      ["/posts/post-2/", "light"],
      ["/contact/", "light"],
    ]) {
      await tab.emulateMedia({ colorScheme });
      await tab.goto(blog.origin + path);
      expect(await violations(tab), theme + path).toEqual([]);
      expect(await tab.evaluate("document.documentElement.scrollWidth"), theme + path).toBe(320);
    }
  }
});

test("a reader without JavaScript sends a message", async () => {
  const { blog } = await startWithForms();
  await blog.live();
  const tab = await openTab(undefined, { javaScriptEnabled: false });
  await tab.goto(`${blog.origin}/contact/`);
  await tab.getByLabel("Name").fill("Ada");
  await tab.getByLabel("Email address").fill("ada@example.org");
  await tab.getByRole("textbox", { name: "Message" }).fill("Springs too?");
  await tab.getByRole("button", { name: "Send message" }).click();
  await tab.waitForURL(`${blog.server.url}/**`);
  const kept = await blog.db.selectFrom("messages").selectAll().execute();
  expect(kept.map(Object.values)).toEqual([expect.arrayContaining(["Ada", "Springs too?"])]);
});
