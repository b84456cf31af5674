import { rmSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { siteById } from "../../src/content/sites/site.ts";
import { checkLinks } from "../../src/link-check/check.ts";
import { sendComment, storedComments, texts } from "../content/comments/reader.ts";
import { startBlog } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";

async function findings(blog) {
  await blog.live();
  const { broken, missingAlt } = await checkLinks(
    blog.server.services,
    await siteById(blog.db, blog.site.id),
  );
  return [...broken, ...missingAlt].map(
    ({ entry, kind, target, pages }) => `${entry?.title ?? `theme×${pages}`}: ${kind} ${target}`,
  );
}

test.each(["https://example.org/", "https://example.org/blog/"])(
  "an entry's faults at %s are told once each",
  async (url) => {
    let requests = 0;
    const outside = createServer((_, response) => response.writeHead(404).end(`${++requests}`));
    await new Promise((listening) => outside.listen(0, "127.0.0.1", listening));
    onTestFinished(() => outside.close());

    const blog = await startBlog({ settings: { url, slug_style: "unicode", comments: "true" } });
    const moved = await blog.addPost({ title: "Moved", slug: "old", body: "## Köl" });
    await blog.submit(`/posts/${moved.id}`, { slug: "船" });
    await blog.addPost({ title: "Draft", status: "draft" });
    await blog.submit("/redirects", { source: "/dead/", target: "/nothing/" });
    await blog.submit("/redirects", { source: "/?p=1", target: "https://other.example/" });
    const id = (await blog.html(encodeURI("/posts/船/")))("article h2").attr("id");
    const good = [
      `/posts/船/#${id}`,
      `/posts/old#${id}`,
      "../船",
      `${url}archive/?x=1`,
      "/?p=1#x",
      "#top",
      "#",
      "/index.xml#x",
      "mailto:a@example.org",
      `http://127.0.0.1:${outside.address().port}/`,
    ];
    const bad = [
      "/posts/draft/",
      "/dead/",
      "nope.pdf",
      `${url}nöpe/`,
      "/.pressrun.json",
      "/..%2f..%2fpressrun.db",
    ];
    const anchors = ["#none", "/posts/old/#none"];
    const links = [...good, ...bad, ...bad, ...anchors].map((link) => `[x](${link})`).join(" ");
    const post = await blog.addPost({
      title: "Links",
      body: `${links} a[^1]\n\n![A cat](/cat.png)\n\n![](https://other.example/a.png)\n\n<a href="/raw/?a&amp;b">x</a>\n\n[^1]: Note`,
    });
    await sendComment(blog, post, { body: `${url}typo/` });
    await blog.submit(`/comments/${(await storedComments(blog))[0].id}/approve`);

    expect(await findings(blog)).toEqual([
      ...bad.map((link) => `Links: link ${decodeURIComponent(link)}`),
      ...anchors.map((link) => `Links: anchor ${link}`),
      "Links: image /cat.png",
      "Links: link /raw/?a&b",
      "Links: alt https://other.example/a.png",
    ]);
    expect(requests).toBe(0);
  },
);

test("a theme's faults are told once, and a list that quotes an entry adds none", async () => {
  const blog = await startBlog({ posts: 3, settings: { url: "https://example.org/blog/" } });
  await blog.addPost({ title: "Own", body: "[x](/own/) ![](/blog/index.xml)" });
  await blog.useTheme({
    "_default/single.html": `<link rel="stylesheet" href="/style.css"><link rel="preconnect" href="/x"><a href="{{ page.RelPermalink }}edit/">e</a>
      <img src="/blog/index.xml" alt="" srcset="/blog/index.xml 1x, /blog/a,b.png 2x"><img src="/blog/atom.xml">{{ page.Content }}`,
    "_default/list.html": "{% for post in site.Posts %}{{ post.Content }}{% endfor %}",
  });
  const found = await findings(blog);
  expect(found.filter((one) => one.startsWith("Own"))).toEqual(["Own: link /own/", "Own: alt /index.xml"]);
  expect(found.filter((one) => one.startsWith("theme×4"))).toEqual([
    "theme×4: link /style.css",
    "theme×4: link /posts/own/edit/",
    "theme×4: image /a,b.png",
    "theme×4: alt /atom.xml",
  ]);
  expect(found).toHaveLength(6);
});

test.each(["simplecss", "magazine", "notes"])("the theme %s makes no broken link", async (theme) => {
  const blog = await startBlog({
    posts: 3,
    settings: { url: "https://example.org/blog/", posts_per_page: "2", comments: "true" },
  });
  await blog.useTheme({}, theme);
  await blog.addSection({ title: "Empty" });
  await blog.submit("/friends", { name: "Ada", url: "https://ada.example/" });
  await blog.addPage({ title: "About", show_friends: "true", show_in_nav: "true" });
  const post = await blog.addPost({
    title: "Long",
    new_categories: "Sea",
    show_toc: "true",
    body: "## A\n\nb[^1] [up](#a)\n\n## C\n\n[^1]: d",
  });
  await sendComment(blog, post);
  await blog.submit(`/comments/${(await storedComments(blog))[0].id}/approve`);
  expect(await findings(blog)).toEqual([]);
});

test("the admin's page leads to the editor, and follows the next publish", async () => {
  const blog = await startBlog();
  const page = await blog.addPage({ title: "About", body: "[x](/nope/) ![](https://other.example/a.png)" });
  const open = async (query = "") => {
    await blog.live();
    await expect
      .poll(async () => (await blog.get("/links")).headers.refresh, { timeout: 30_000 })
      .toBeUndefined();
    return (await blog.get(`/links${query}`)).$;
  };
  const $ = await open();
  expect(texts($, ".tabs a")).toEqual(["Broken (1)", "Pictures with no description (1)"]);
  expect($(".row-title").attr("href")).toBe(`${blog.base}/pages/${page.id}`);
  expect(texts(await open("?filter=alt"), ".rows .font-monospace")).toEqual(["https://other.example/a.png"]);

  const source = (await blog.request({ url: $(".rows .btn").attr("href") })).$("#source").val();
  await blog.submit("/redirects", { source, target: "/posts/" });
  expect(texts(await open(), ".empty h2")).toEqual(["Nothing is broken"]);
});

test("the command publishes first, and fails for a broken link but not for missing alt text", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Boat", body: "[x](/nope/%1B) ![](https://other.example/a.png)" });
  await blog.server.stop();
  rmSync(blog.liveFolder, { force: true });
  const run = (...args) => pressrun(blog.dataDir, ["check", ...args]);
  const edit_url = `${blog.adminUrl}/posts/${post.id}`;

  const failed = await run("blog");
  expect(failed.status).toBe(1);
  expect(failed.stdout).toContain(`Boat  ${edit_url}\n  Broken link: /nope/\ufffd\n  No alt text: `);

  const again = await startBlog();
  await again.addPost({ title: "Boat", body: "![](https://other.example/a.png)" });
  const { status, json } = await pressrun(again.dataDir, ["check", "blog", "--json"]);
  expect([status, json.broken]).toEqual([0, []]);
  expect(json.missing_alt).toMatchObject([{ kind: "alt", page: "/posts/boat/", entry: { title: "Boat" } }]);
  expect(await run("none")).toMatchObject({ status: 1, stderr: "There is no site “none”.\n" });
});

test("a fault in the home page, or in an entry at a path of its own, is that entry's", async () => {
  const blog = await startBlog();
  await blog.addPost({ title: "Notes", path: "/2019/notes.html", body: "[x](/nope/) [y](/welcome/)" });
  const home = await blog.addPage({ title: "Welcome", body: "[x](/gone/) [y](/2019/notes.html)" });
  await blog.submit("/settings", { home_page_id: home.id });
  expect(await findings(blog)).toEqual(["Welcome: link /gone/", "Notes: link /nope/"]);
});
