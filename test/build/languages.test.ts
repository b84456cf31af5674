import { expect, test } from "vitest";
import { updateSection } from "../../src/content/sections/sections.ts";
import { builtInThemes } from "../../src/themes/built-in.ts";
import { startBlog } from "../support/blog.ts";
import { changeEntry } from "./reading.ts";

async function startBilingual(language) {
  const blog = await startBlog({ posts: 1, settings: { smart_punctuation: true } });
  const section = await blog.addSection({ title: "Other" });
  const fields = { section_id: section.id, new_categories: "Sea", published_at: "2021-03-01T12:00" };
  await blog.addPost({ title: "One", body: '"Ahoi"', ...fields });
  await blog.addPost({ title: "Two", body: '"Salut"', language: "fr", ...fields });
  await blog.live();
  await updateSection(blog.db, blog.site, section.id, { language });
  return blog;
}

test("a section's language is that of its lists, feeds, dates, words and posts, and of nothing else", async () => {
  const blog = await startBilingual("de");
  for (const path of ["/other/", "/other/categories/sea/", "/other/one/"]) {
    const $ = await blog.html(path);
    expect([$("html").attr("lang"), $("time").first().text(), $(".skip").text()]).toEqual([
      "de",
      "1. März 2021",
      "Zum Inhalt springen",
    ]);
  }
  expect(await blog.read("/other/one/")).toContain("„Ahoi“");
  expect((await blog.html("/other/two/"))("article").attr("lang")).toBe("fr");
  expect(await blog.read("/other/index.xml")).toContain("<language>de</language>");
  expect(JSON.parse(await blog.read("/feed.json")).items.map(({ language }) => language)).toEqual([
    "fr",
    "de",
    undefined,
  ]);
  for (const path of ["/", "/posts/post-1/", "/categories/", "/archive/"]) {
    const $ = await blog.html(path);
    expect([$("html").attr("lang"), $(".skip").text()]).toEqual(["en", "Skip to content"]);
  }
});

test("every theme turns round for a section that is read from the right, and so does an owner's", async () => {
  const blog = await startBilingual("ar");
  const directions = () =>
    Promise.all(
      ["/other/", "/other/one/", "/"].map(async (path) => (await blog.html(path))("html").attr("dir")),
    );
  for (const theme of builtInThemes()) {
    await blog.useTheme({}, theme);
    expect(await directions(), theme).toEqual(["rtl", "rtl", "ltr"]);
  }
  await blog.useTheme({ "_default/baseof.html": '<html dir="{{ site.Direction }}">' });
  expect(await directions()).toEqual(["rtl", "rtl", "ltr"]);
});

test("translations name each other and themselves, as far as they are public", async () => {
  const blog = await startBlog();
  await blog.useTheme({
    "_default/single.html":
      "{% for one in page.Translations %}{{ one.LanguageName }} {{ one.RelPermalink }};{% endfor %}",
  });
  const sea = await blog.addPost({ title: "Sea" });
  const translate = (title, language, fields = {}) =>
    blog.addPost({ title, language, translation_of: sea.id, ...fields });
  const mer = await translate("Mer", "fr", { status: "draft" });
  await translate("Mar", "es", { unlisted: true });
  await translate("Mare", "it", { published_at: "2999-01-01T12:00" });
  expect([await blog.read("/posts/sea/"), await blog.read("/posts/mar/")]).toEqual(["", ""]);

  await translate("Meer", "de");
  await changeEntry(blog, mer, { status: "published" });
  for (const slug of ["sea", "mer", "meer"])
    expect(await blog.read(`/posts/${slug}/`)).toBe(
      "Deutsch /posts/meer/;English /posts/sea/;Français /posts/mer/;",
    );

  await changeEntry(blog, sea, { status: "draft" });
  expect(await blog.read("/posts/mer/")).toBe("Deutsch /posts/meer/;Français /posts/mer/;");
  await changeEntry(blog, mer, { language: "de" });
  expect(await blog.read("/posts/meer/")).toBe("");
});
