import { expect, test } from "vitest";
import { requestsOf } from "../../../src/content/sites/edit.ts";
import { siteById } from "../../../src/content/sites/site.ts";
import { upload as uploadMedia } from "../../media/files.ts";
import { plain } from "../../media/images.ts";
import { addBlog, startBlog } from "../../support/blog.ts";
import { follow, install, store, upload, zipOf } from "./themes.ts";

const SINGLE = "_default/single.html";
const POST = "posts/post-1/";
const OLD_OPTIONS = {
  accent: { type: "color", default: "#000000" },
  logo: { type: "image" },
  footer: { type: "text" },
  font: { type: "choice", choices: ["serif", "sans"], default: "serif" },
};
const OLD_THEME = {
  "theme.json": JSON.stringify({ options: OLD_OPTIONS }),
  [SINGLE]:
    "{{ site.Params.accent }}|{{ site.Params.logo.RelPermalink }}|{{ site.Params.footer }}|{{ site.Params.font }}",
};

const preview = async (blog, fields) =>
  (await blog.post("/design/preview", fields, { accept: "application/json" })).json();
const previewed = async (blog, url) => (await follow(blog, url)).body;

/** The page's form as a browser would send it. */
async function formOf(blog, query = "") {
  const { $ } = await blog.get(`/design${query}`);
  $("fieldset[disabled]").remove();
  const fields = {};
  for (const { name, value } of $("#design").serializeArray())
    fields[name] = [...(fields[name] ?? []), value];
  return fields;
}

test("a theme and its choices are previewed without a trace, and applied as one edit", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.submit("/theme/notes/files", { path: SINGLE, source: "A draft that Apply leaves alone" });
  await blog.live();
  const requests = async () => (await requestsOf(blog.db, blog.site.id)).requested;
  const [site, before] = [await siteById(blog.db, blog.site.id), await requests()];
  const choices = { theme: "notes", footer_text: "Made at sea", "notes.option_related_posts": "false" };

  const { url, token, words } = await preview(blog, choices);
  expect(words).toMatch(/^Not applied yet: theme, footer text, .*related posts/);
  expect(new URL(url).origin).toBe(blog.origin);
  expect(await previewed(blog, url + POST)).toMatch(/notes\.css.*Made at sea/s);
  expect((await preview(blog, { ...choices, footer_text: "Later", preview_token: token })).url).toBe(url);
  expect(await previewed(blog, url)).toContain("Later");
  expect([await siteById(blog.db, site.id), await requests()]).toEqual([site, before]);

  const other = await addBlog(blog.server, "other");
  expect((await preview(other, { preview_token: token })).token).not.toBe(token);
  expect(await previewed(blog, url)).toContain("Later");

  await blog.submit("/design", choices);
  expect(await requests()).toBe(before + 1);
  expect(await blog.read(`/${POST}`)).toMatch(/notes\.css.*Made at sea/s);
  expect((await siteById(blog.db, site.id)).theme_options).toBe('{"related_posts":false}');

  await blog.submit("/design", await formOf(blog));
  expect(await requests()).toBe(before + 1);
});

test("every bad field is named beside its control, the rest is previewed, and nothing is applied or lost", async () => {
  const blog = await startBlog({ posts: 1 });
  const bad = { accent_color: "#fffff0", social_links: "javascript:alert(1)", logo: "none.png" };
  const form = { ...(await formOf(blog)), ...bad, theme: "magazine", footer_text: "Kept" };

  const { url, state, problems } = await preview(blog, form);
  expect([state, problems.map(({ field }) => field).sort()]).toEqual(["refused", Object.keys(bad).sort()]);
  expect(await previewed(blog, url)).toContain("Kept");

  const { statusCode, $ } = await blog.post("/design", form);
  expect([statusCode, $("#footer_text").val(), $("[name=theme]:checked").val()]).toEqual([
    422,
    "Kept",
    "magazine",
  ]);
  for (const { field, message } of problems) {
    expect($(`details[open] #${field}[aria-invalid]`).val()).toBe(bad[field]);
    expect($(`#${field}-help`).text()).toBe(message);
  }
  expect((await blog.post("/design", { theme: "nothing" })).statusCode).toBe(422);
  expect(await siteById(blog.db, blog.site.id)).toMatchObject({ theme: blog.site.theme, footer_text: "" });
});

test("a design that fails its trial is refused whole", async () => {
  const blog = await startBlog({ posts: 1 });
  const template =
    '{% if site.FooterText != "" %}{% assign name = "gone.html" %}{% render name %}{% endif %}';
  await store(blog, "frail", { [SINGLE]: template });
  const refused = await blog.post("/design", { theme: "frail", footer_text: "Mine" });
  expect([refused.statusCode, refused.$(".alert-danger").text()]).toEqual([
    422,
    expect.stringContaining("gone.html"),
  ]);
  expect(await siteById(blog.db, blog.site.id)).toMatchObject({ theme: blog.site.theme, footer_text: "" });
  expect((await blog.post("/design", { theme: "frail" })).statusCode).toBe(422);
});

test("choices that were made for one theme are not quietly applied to another, chosen meanwhile", async () => {
  const blog = await startBlog({ posts: 1 });
  const { theme } = blog.site;
  const stale = { ...(await formOf(blog)), [`${theme}.option_related_posts`]: "false" };
  await blog.submit("/design", { theme: "notes" });

  const { statusCode, $ } = await blog.post("/design", stale);
  expect([statusCode, $(".alert-danger").text()]).toEqual([409, expect.stringContaining("is now “notes”")]);
  expect((await siteById(blog.db, blog.site.id)).theme).toBe("notes");

  await blog.submit("/design", { ...stale, _seen: $("#design [name=_seen]").val() });
  expect(await siteById(blog.db, blog.site.id)).toMatchObject({
    theme,
    theme_options: '{"related_posts":false}',
  });
});

test("what was chosen through a theme's older options has one control, and can be changed, removed or taken along", async () => {
  const blog = await startBlog({ posts: 1 });
  await uploadMedia(blog, "logo.png", await plain().png().toBuffer());
  await install(blog, "old", OLD_THEME);
  const published = () => blog.read(`/${POST}`);
  const old = {
    option_accent: "#aa0000",
    option_logo: "logo.png",
    option_footer: "Old",
    option_font: "sans",
  };
  await blog.submit("/theme/options", old);

  const form = await formOf(blog);
  expect(form).toMatchObject({ accent_color: ["#aa0000"], logo: ["logo.png"], footer_text: ["Old"] });
  expect(Object.keys(form).filter((name) => name.includes("option_"))).toEqual(["old.option_font"]);
  expect((await preview(blog, form)).state).toBe("applied");

  await blog.submit("/design", { ...form, accent_color: "#0000aa", logo: "" });
  expect(await published()).toBe("#0000aa||Old|sans");
  await blog.submit("/theme/options", { option_accent: "#00aa00" });
  expect(await published()).toBe("#00aa00||Old|sans");

  await upload(blog, "bare.zip", zipOf({ [SINGLE]: "{{ site.AccentColor }} {{ site.FooterText }}" }));
  await blog.submit("/design", await formOf(blog, "?theme=bare"));
  expect(await published()).toBe("#00aa00 Old");
  await blog.submit("/design", { theme: "old", accent_color: "" });
  expect(await published()).toBe("#000000||Old|serif");
});

test("a home layout outlasts a theme that does not offer it", async () => {
  const blog = await startBlog({ posts: 1 });
  for (const [name, home_layouts] of [
    ["one", { list: "List", grid: "Grid" }],
    ["two", { wall: "Wall", rows: "Rows" }],
  ]) {
    const files = { "theme.json": JSON.stringify({ home_layouts }), [SINGLE]: "{{ site.HomeLayout }}" };
    await upload(blog, `${name}.zip`, zipOf(files));
  }
  await blog.submit("/design", { theme: "one", "one.home_layout": "grid" });
  for (const [theme, layout] of [
    ["two", "wall"],
    ["one", "grid"],
  ]) {
    await blog.submit("/design", await formOf(blog, `?theme=${theme}`));
    expect(await blog.read(`/${POST}`)).toBe(layout);
  }
});

test("a preview that is kept warm follows every edit, and leaves nothing of itself in the next", async () => {
  const blog = await startBlog({ posts: 2 });
  const { url } = await preview(blog, {});
  const titles = async () => {
    const { $ } = await follow(blog, url);
    return [...$("main article h2")].map((title) => $(title).text().trim());
  };
  expect(await titles()).toEqual(["Post 2", "Post 1"]);

  const post = await blog.addPost({ title: "New", body: "First words" });
  expect(await titles()).toEqual(["New", "Post 2", "Post 1"]);
  const { location } = (await blog.submit(`/posts/${post.id}/preview`, { title: "Typed", body: "Unsaved" }))
    .headers;
  expect(await previewed(blog, location)).toContain("Unsaved");
  expect(await previewed(blog, `${url}posts/new/`)).toContain("First words");

  await blog.submit(`/posts/${post.id}`, {
    title: "Older",
    body: "Second words",
    published_at: "2019-01-01T09:00",
  });
  expect(await titles()).toEqual(["Post 2", "Post 1", "Older"]);
  expect(await previewed(blog, `${url}posts/new/`)).toContain("Second words");
  await blog.submit(`/posts/${post.id}/delete`);
  expect(await titles()).toEqual(["Post 2", "Post 1"]);
  await blog.submit("/settings", { posts_per_page: 1 });
  expect(await titles()).toEqual(["Post 2"]);
  expect(await blog.titlesAt("/")).toEqual(["Post 2"]);
});
