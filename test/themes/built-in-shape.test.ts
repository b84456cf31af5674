// A home page of its own, sections' layouts, series, authors' pages and translations, in every theme.
import { HtmlValidate } from "html-validate";
import { describe, expect, test } from "vitest";
import { editSite } from "../../src/content/sites/edit.ts";
import { violations } from "../support/axe.ts";
import { openTab } from "../support/browser.ts";
import { NASTY, setSite, startSample, THEMES, texts, values } from "./built-in-sample.ts";

/** What holds a section's posts, as a list and as a grid. */
const LAYOUTS = {
  broadsheet: [".rows", ".tiles"],
  darkroom: [".contents", ".wall"],
  magazine: [".in-rows", ".stories:not(.in-rows):not(:has(.lead))"],
  notes: ["main:has(> .note)", ".post-grid"],
  simplecss: ["main:has(> .card)", ".post-grid"],
};
const PAGES = ["/", "/logbook/", "/categories/voyage/", "/authors/mo-reed/", "/posts/leg-2/", "/ar/rihla/"];

function change(blog, table, slug, columns) {
  return editSite(blog.db, blog.site, "Gave the site its shape", (tx) =>
    tx.updateTable(table).set(columns).where("site_id", "=", blog.site.id).where("slug", "=", slug).execute(),
  );
}

async function startShaped(theme) {
  const blog = await startSample(theme);
  const voyage = await blog.addCategory({ name: NASTY, slug: "voyage" });
  await change(blog, "categories", "voyage", { is_series: 1 });
  const legs = [];
  for (const leg of [1, 2, 3]) {
    const published_at = `2021-0${leg}-15T09:00`;
    legs.push(await blog.addPost({ title: `Leg ${leg}`, category_ids: voyage.id, published_at }));
  }
  const arabic = await blog.addSection({ title: "بالعربية", slug: "ar" });
  await change(blog, "sections", "ar", { language: "ar" });
  await blog.addPost({ title: "رحلة", slug: "rihla", section_id: arabic.id, translation_of: legs[1].id });

  const logbook = blog.db.selectFrom("sections").selectAll().where("slug", "=", "logbook");
  await blog.addPost({
    title: "Day two",
    section_id: (await logbook.executeTakeFirst()).id,
    cover: "boat.png",
  });
  await change(blog, "sections", "logbook", { introduction: "Kept *daily*.", layout: "grid" });
  const profile = { biography: NASTY, picture: "boat.png", links: "https://github.com/example" };
  await change(blog, "bylines", "mo-reed", profile);
  const home = await blog.addPage({ title: "Ahoy", body: "Come aboard." });
  await setSite(blog, { home_page_id: home.id });
  return blog;
}

describe.each(THEMES)("%s", (theme) => {
  test("a reader finds the home page, a section, a series, an author and a translation", async () => {
    const blog = await startShaped(theme);
    let $ = await blog.html("/");
    expect(texts($("title, h1:not(.unseen), main .prose"))).toEqual(["My blog", "Ahoy", "Come aboard."]);
    expect(JSON.parse($('[type="application/ld+json"]').text())).toMatchObject({ name: "My blog" });
    await change(blog, "entries", "ahoy", { title: "My blog" });
    expect((await blog.html("/"))("h1.unseen")).toHaveLength(1);

    const [list, grid] = LAYOUTS[theme];
    $ = await blog.html("/logbook/");
    expect([$(".introduction em").text(), $(list).length, $(`${grid} article`).length]).toEqual([
      "daily",
      0,
      2,
    ]);
    await change(blog, "sections", "logbook", { layout: "list" });
    $ = await blog.html("/logbook/");
    expect([$(`${list} article`).length, $(grid).length]).toEqual([2, 0]);

    expect((await blog.html("/categories/voyage/"))(".heading").text()).toContain("Series · 3 posts");
    expect(values((await blog.html("/posts/leg-3/"))(".neighbours a"), "href")).toEqual(["/posts/leg-2/"]);
    $ = await blog.html("/posts/leg-2/");
    expect($(".series").text()).toBe(`Part 2 of 3 ${NASTY}`);
    expect(texts($(".neighbours a"))).toEqual(["Previous part Leg 1", "Next part Leg 3"]);
    expect($('.related a[href="/posts/leg-1/"]')).toHaveLength(0);
    expect(texts($(".author-card p"))).toEqual(["broadsheet", "darkroom"].includes(theme) ? [NASTY] : []);

    for (const [address, name] of [
      ["/posts/leg-2/", "English"],
      ["/ar/rihla/", "العربية"],
    ]) {
      $ = await blog.html(address);
      expect(texts($(".translations a"))).toEqual(["العربية", "English"]);
      expect($(".translations [aria-current]").text()).toBe(name);
      expect(values($("head [hreflang]"), "hreflang")).toEqual(["ar", "en"]);
      expect($("head [hreflang=ar]").attr("href")).toBe(`${blog.origin}/ar/rihla/`);
    }
    expect($("html[dir=rtl] .translations").attr("aria-label")).toBe("اللغات");
    expect(texts($(".tagline bdi"))).toEqual(texts($(".tagline")));

    $ = await blog.html("/authors/mo-reed/");
    expect(texts($(".heading > p:not(.kicker)"))).toEqual([NASTY]);
    expect($(".heading .portrait").attr("src")).toBe("/media/boat.png.800.webp");
    expect(values($(".heading .social a"), "href")).toEqual(["https://github.com/example"]);

    const validator = new HtmlValidate({ extends: ["html-validate:standard"] });
    for (const address of PAGES) {
      const page = await blog.visit(address);
      const { results } = await validator.validateString(page.body);
      expect([results.flatMap(({ messages }) => messages), page.$(".nasty").length], address).toEqual([
        [],
        0,
      ]);
    }
  });

  test("those pages fit a phone and are accessible, and a section in order by hand shows no dates", async () => {
    const blog = await startShaped(theme);
    await change(blog, "sections", "logbook", { post_order: "manual" });
    await blog.live();
    const tab = await openTab();
    await tab.setViewportSize({ width: 320, height: 700 });
    for (const address of ["/posts/leg-2/", "/ar/rihla/", "/authors/mo-reed/", "/logbook/"]) {
      await tab.goto(blog.origin + address);
      expect(await tab.evaluate("document.documentElement.scrollWidth"), address).toBe(320);
      expect(await violations(tab), address).toEqual([]);
    }
    expect([await tab.locator("time").count(), await tab.locator("time:visible").count()]).toEqual([2, 0]);
  });
});
