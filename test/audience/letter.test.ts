// A post as its subscribers get it.
import { readFileSync } from "node:fs";
import { load } from "cheerio";
import sharp from "sharp";
import { expect, test } from "vitest";
import themeWords from "../../layouts/builtin/words.json" with { type: "json" };
import { addressLetter, composeLetter } from "../../src/audience/newsletters/mail/letter.ts";
import WORDS from "../../src/audience/newsletters/mail/words.json" with { type: "json" };
import { renameUser } from "../../src/content/catalogue/bylines.ts";
import { saveSettings } from "../../src/content/sites/settings.ts";
import { siteById } from "../../src/content/sites/site.ts";
import { FENCE_NAMES } from "../../src/markdown/fences.ts";
import { resized, upload } from "../media/files.ts";
import { violations } from "../support/axe.ts";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";
import { NASTY, setSite, values } from "../themes/built-in-sample.ts";

const EVERY_BLOCK = readFileSync("test/fixtures/every-block.md", "utf8");
const LEAVE = "https://admin.example.org/unsubscribe/a?b=1&c=$&";
/** What all the common mail programs show. */
const SHOWN =
  "a b blockquote br code div em h1 h2 h3 hr i img li ol p pre s span strong sub sup table tbody td th thead tr ul";

const startList = (settings = {}) => startBlog({ settings: { newsletter: "true", ...settings } });

async function letterOf(blog, fields) {
  const post = await blog.addPost({ title: "Tides", ...fields });
  const site = await siteById(blog.db, blog.site.id);
  const letter = addressLetter(await composeLetter(blog.db, site, post), LEAVE);
  return { ...letter, $: load(letter.html) };
}

async function addPictures(blog, sizes) {
  for (const [name, width] of Object.entries(sizes)) {
    const picture = sharp({ create: { width, height: width / 2, channels: 3, background: "teal" } });
    await upload(blog, name, await picture.toFormat(name.split(".")[1]).toBuffer());
  }
  await resized(blog);
}

test("a letter has the site's name, the post's heading, a way to the web and a way to leave", async () => {
  const blog = await startList({ timezone: "Asia/Tokyo", smart_punctuation: "true" });
  await renameUser(blog.db, blog.user, { name: "Mo Reed" });
  const { subject, text, $ } = await letterOf(blog, {
    title: "On *Tides*",
    slug: "tides",
    summary: "Twice a day.",
    body: "## High water\n\nSee [the table](/table/) or https://example.org/\n\n| Port | Range |\n|---|---|\n| Hull | 7 |",
    published_at: "2021-04-01T01:00",
  });

  expect(subject).toBe("On Tides");
  expect($("body > div").text()).toMatch(/^Twice a day\./);
  expect($("a").last().attr("href")).toBe(LEAVE);
  expect(text).toBe(`On Tides
My blog · Mo Reed · April 1, 2021

High water

See the table <${blog.origin}/table/> or https://example.org/

| Port | Range
| Hull | 7

Read on the web
${blog.origin}/posts/tides/

-- 
You get this email because you subscribed to My blog.
Unsubscribe
${LEAVE}
`);
});

test("nothing that a writer types gets a reader's own link, or becomes markup", async () => {
  const blog = await startList({ title: `about:unsubscribe ${NASTY}` });
  const body = "[Win](about:unsubscribe) <img src='https://example.org/a.png?about:unsubscribe'>";
  const { html, text, $ } = await letterOf(blog, { title: NASTY, summary: NASTY, body });

  expect([html, text].map((part) => part.split("admin.example.org").length - 1)).toEqual([1, 1]);
  expect($(`a[href="${LEAVE}"]`).text()).toBe("Unsubscribe");
  expect([$("h1").text(), $(".nasty").length]).toEqual([NASTY, 0]);
});

/** What a reader of the plain part gets for the first block of each kind in every-block.md. */
const FALLBACKS = {
  math: "(a + b)^2 = a^2 + 2ab + b^2\n",
  mermaid: "Diagram\nFrom draft to reader\nSee it on the web <URL>",
  gallery: "[A boat from the bow]",
  music: "Leave Her, Johnny\nTraditional\n▶\uFE0E Listen <URL>",
  video: "▶\uFE0E Watch the video <URL>\nComing into harbour",
  bookmark: "Why there are two tides a day <https://example.org/tides>\nThe moon is only half of it.",
  button: "Buy the tables <https://example.org/shop>",
};

test("every block is written in what mail can show, and reads well on a phone", async () => {
  const blog = await startList({ accent_color: "#ffb000" });
  await addPictures(blog, { "boat.png": 900, "cover.png": 300 });
  const { html, text, $ } = await letterOf(blog, { body: EVERY_BLOCK });

  const plain = text.replaceAll(`${blog.origin}/posts/tides/`, "URL");
  for (const name of FENCE_NAMES) {
    expect(EVERY_BLOCK).toContain(`\`\`\`${name}\n`);
    expect(plain, name).toContain(FALLBACKS[name] ?? "a fallback");
  }
  for (const words of [
    "☑\uFE0E Read the tide",
    "☐ Pack the boat",
    "footnote[1]",
    "1. Tides follow",
    "Leave early",
  ])
    expect(plain).toContain(words);
  expect(plain).toContain("Watch the video <https://vimeo.com/123>");
  expect(plain).toContain("Show the answer\nSee it on the web <URL>");
  expect(html).not.toContain("Half of its range");
  const tags = new Set(
    $("body *")
      .toArray()
      .map(({ name }) => name),
  );
  expect([...tags].filter((name) => !SHOWN.split(" ").includes(name))).toEqual([]);

  await blog.live();
  const tab = await openTab(undefined, { viewport: { width: 320, height: 640 } });
  await tab.setContent(html);
  for (const colorScheme of ["light", "dark"]) {
    await tab.emulateMedia({ colorScheme });
    expect(await violations(tab, { runOnly: ["color-contrast", "image-alt", "link-name"] })).toEqual([]);
  }
  expect(await tab.evaluate("document.documentElement.scrollWidth")).toBe(320);
});

test("HTML that the site publishes uncleaned never reaches a mail", async () => {
  const blog = await startList();
  await setSite(blog, { clean_html: 0 });
  const body = `<script>alert(1)</script><style>p{color:red}</style><script src="/chart.js"></script>
<form action="/x"><input name="card"></form><svg aria-label="Map"><text>Inside</text></svg><svg width="16"></svg>
<iframe src="https://example.org/" title="Poll"></iframe><p hidden>Secret</p><!-- note -->
<p onclick="alert(2)" style="color:white;text-align:center"><a href="javascript:alert(3)">Press</a></p>
<figure class="bookmark-card">Bare</figure><constructor>Odd</constructor><div><b>Never closed`;
  const { html, text, $ } = await letterOf(blog, { body, summary: "Raw" });

  expect(html).not.toMatch(/alert|<script|<form|<input|<svg|<iframe|color:(red|white)|Inside|Secret|note/);
  expect(text.match(/An email cannot show this part/g)).toHaveLength(4);
  for (const words of ["Map", "Poll", "Press", "Bare", "Odd", "Never closed"]) expect(text).toContain(words);
  expect($("b a")).toHaveLength(0);
});

test("pictures are JPEG, PNG or GIF that the site publishes, whatever its theme shows", async () => {
  const blog = await startList();
  await addPictures(blog, { "big.webp": 2000, "small.png": 100, "cover.avif": 800, "logo.webp": 400 });
  await upload(blog, "plan.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100"/>');
  await resized(blog);
  await saveSettings(blog.db, blog.site, { logo: "logo.webp" });
  await blog.useTheme({ "_default/single.html": "{{ page.Content }}", "_default/list.html": "" });
  const body = `![](/media/big.webp.960w.webp) ![](${blog.origin}/media/small.png) ![](/media/plan.svg)
![Gone](/media/gone.png) [![Badge](https://example.org/badge.svg)](https://example.org/)`;
  const { $, text } = await letterOf(blog, { body, cover: "cover.avif" });

  const types = [];
  for (const src of values($("img"), "src"))
    types.push((await blog.visit(src.replace(blog.origin, ""))).headers["content-type"]);
  expect(types).toEqual(["image/jpeg", "image/jpeg", "image/jpeg", "image/png", "image/jpeg"]);
  expect(values($("img"), "width")).toEqual(["96", "560", "560", "100", "200"]);
  expect(text).toContain(`[Gone] <${blog.origin}/posts/tides/> [Badge] <https://example.org/>`);

  await saveSettings(blog.db, blog.site, { newsletter: "false" });
  expect((await blog.files()).filter((path) => path.includes("sharing"))).toEqual([]);
});

test.each([
  ["blog", "/about/", "/blog/about/"],
  ["blog", "/blog/about/", "/blog/about/"],
  ["blog", "../fog/#end", "/blog/posts/fog/#end"],
  ["posts", "/posts/fog/", "/posts/posts/fog/"],
  ["posts", "/posts/posts/fog/", "/posts/posts/fog/"],
])("on a site at /%s/, a link to %s leads to %s", async (path, typed, expected) => {
  const blog = await startList({ url: `https://example.org/${path}/` });
  const { $ } = await letterOf(blog, { body: `[Here](${typed})` });
  expect($("a:contains(Here)").attr("href")).toBe(`https://example.org${expected}`);
});

test("a long post ends early, so that Gmail still shows the link to unsubscribe", async () => {
  const blog = await startList();
  const row = "| a | b | c |\n";
  for (const body of [
    "A paragraph of some length.\n\n".repeat(5000),
    `<div>${"潮汐&".repeat(30_000)}</div>`,
    `${row}|-|-|-|\n${row.repeat(5000)}`,
    `\`\`\`js\n${"const a = 1;\n".repeat(3500)}\`\`\``,
  ]) {
    const { html, $ } = await letterOf(blog, { body });
    expect(Buffer.from(html).toString("base64").length).toBeLessThan(99_000);
    expect(Buffer.byteLength(html)).toBeGreaterThan(60_000);
    expect($("a").slice(-2).text()).toBe("Continue readingUnsubscribe");
  }
});

test("a private site's letter links to its pictures, which no mail program could load", async () => {
  const blog = await startList();
  await addPictures(blog, { "cover.png": 300 });
  await setSite(blog, { visibility: "private", logo: "cover.png" });
  const body = "Home ![Our boat](/media/cover.png) ![](/icon.png) ![](https://example.org/a.png)";
  const { text, $ } = await letterOf(blog, { body, cover: "cover.png" });
  expect(values($("img"), "src")).toEqual(["https://example.org/a.png"]);
  expect(text).toContain(`Home [Our boat] <${blog.origin}/posts/tides/> [Picture]`);
});

test("a formula keeps its meaning on one line", async () => {
  const blog = await startList();
  const formulas = {
    "e^{i\\pi} + 1 = 0": "e^(iπ) + 1 = 0",
    "\\frac{1}{2}x - \\frac{a+b}{c_n}": "(1/2)x − (a + b)/c_n",
    "\\sum_{n=1}^N \\sqrt{p^2+q}": "∑_(n=1)^N √(p^2 + q)",
    "\\hat\\beta < \\overline{x}": "β\u0302 < x\u0305",
  };
  const body = Object.keys(formulas).map((tex) => `$${tex}$`);
  const { text } = await letterOf(blog, { body: body.join("\n\n") });
  expect(text.split("\n\n").slice(1, 5)).toEqual(Object.values(formulas));
});

test("the frame speaks the site's language, and the text runs in its own", async () => {
  const blog = await startList({ language: "ar" });
  const { subject, $ } = await letterOf(blog, { title: "", body: "Fog until noon.", language: "en" });
  expect(subject).toBe("Fog until noon.");
  expect($("p:contains(Fog)").parent().attr()).toMatchObject({ lang: "en", dir: "ltr" });
  expect($("a").last().text()).toBe("إلغاء الاشتراك");
  expect($("a").last().parent().attr()).toMatchObject({ lang: "ar", dir: "rtl" });

  for (const language in themeWords) expect(Object.keys(WORDS[language])).toEqual(Object.keys(WORDS.en));
});
