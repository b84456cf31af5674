import { escapeUTF8 } from "entities";
import { expect, test } from "vitest";
import { fixture, readFile, zipOf } from "./sources.ts";

const takeout = (access) =>
  zipOf({
    "Takeout/Blogger/Blogs/Harbour/feed.atom": fixture("takeout.atom"),
    "Takeout/Blogger/Blogs/Harbour/settings.csv": `blog_name,blog_subdomain,blog_read_access_mode\nHarbour,harbour,${access}\n`,
    "Takeout/Blogger/Albums/Harbour/quay.jpg": "jpeg",
  });

test("Takeout's posts, pages, trash, comments and albums are read", async () => {
  const { source, entries, links } = await readFile(takeout("PUBLIC"));

  expect(source.format).toBe("blogger");
  expect(entries).toMatchObject([
    {
      kind: "post",
      status: "published",
      slug: "cafe",
      body: "One\n\nTwo",
      summary: "Crème and coffee",
      categories: ["Boats"],
    },
    { kind: "page", status: "draft" },
    { status: "trash" },
  ]);
  expect(entries[0].comments).toMatchObject([
    { key: "20", author: "Zoë", body: "Where?\nWhen?", status: "approved" },
    { parentKey: "20", status: "spam" },
  ]);
  expect(links.resolve("http://harbour.blogspot.de/2024/05/cafe.html?m=1").key).toBe(entries[0].key);
  expect(links.resolve("https://blogger.googleusercontent.com/img/b/x/s320/quay.jpg").type).toBe("file");
});

test("the posts of a private blog are drafts", async () => {
  expect((await readFile(takeout("PRIVATE"))).entry.status).toBe("draft");
});

test("the classic export has drafts, replies and captions of its own kind", async () => {
  const id = (number) => `tag:blogger.com,1999:blog-1.post-${number}`;
  const entry = (number, kind, rest) =>
    `<entry><id>${id(number)}</id><category scheme="http://schemas.google.com/g/2005#kind" term="http://schemas.google.com/blogger/2008/kind#${kind}"/>${rest}</entry>`;
  const table = `<table class="tr-caption-container"><tr><td><a href="/s1600/a.jpg"><img src="/s320/a.jpg"></a></td></tr><tr><td>Hi</td></tr></table>`;
  const { entries, warnings } = await readFile(`<feed xmlns="http://www.w3.org/2005/Atom">
    ${entry(1, "post", `<app:control><app:draft>yes</app:draft></app:control><content><![CDATA[${table}]]></content>`)}
    ${entry(2, "comment", `<thr:in-reply-to ref="${id(1)}"/>`)}
    ${entry(3, "comment", `<thr:in-reply-to ref="${id(1)}"/><link rel="related" href="https://b.example/default/2"/>`)}
    ${entry(4, "comment", `<thr:in-reply-to ref="${id(9)}"/>`)}</feed>`);

  expect(entries).toMatchObject([
    {
      status: "draft",
      categories: [],
      body: '![](/s1600/a.jpg "Hi")',
      comments: [{ key: "2" }, { parentKey: "2" }],
    },
  ]);
  expect(warnings).toEqual([expect.stringContaining("post-9, which is not in the export")]);
});

test("the blog's zone, language and menu, its author's comments and an uploaded video are read", async () => {
  const entry = (id, kind, content, rest = "") =>
    `<entry><id>tag:blogger.com,1999:blog-1.${id}</id><category scheme="http://schemas.google.com/g/2005#kind" term="http://schemas.google.com/blogger/2008/kind#${kind}"/><content>${escapeUTF8(content)}</content>${rest}</entry>`;
  const by = (profile) =>
    `<author><name>Ann</name><uri>https://www.blogger.com/profile/${profile}</uri></author>`;
  const reply = '<thr:in-reply-to ref="tag:blogger.com,1999:blog-1.post-1"/>';
  const pages =
    '{"7":{"href":"/p/me.html","position":1,"title":"Me"},"home":{"href":"/","position":0,"title":"Home"}}';
  const found = await readFile(`<feed xmlns="http://www.w3.org/2005/Atom">
    ${entry("layout", "template", `<b:widget-setting name='pageListJson'><![CDATA[${pages}]]></b:widget-setting>`)}
    ${entry("settings.BLOG_LOCALE", "settings", "en_GB")}
    ${entry("settings.BLOG_TIME_ZONE", "settings", "Europe/London")}
    ${entry("post-1", "post", '<object id="BLOG_video-c2f" class="BLOG_video_class" contentid="c2f"></object>', by(1))}
    ${entry("post-2", "comment", "Mine", by(1) + reply)}
    ${entry("post-3", "comment", "A namesake's", by(2) + reply)}</feed>`);

  expect(found.all("site")).toMatchObject([
    { language: "en-GB", timezone: "Europe/London", menus: { main: [{ label: "Home" }, { label: "Me" }] } },
  ]);
  expect(found.entry.comments.map(({ byMember }) => byMember)).toEqual([true, false]);
  expect(found.entry.body).toBe("[Watch the video](https://www.blogger.com/video-play.mp4?contentId=c2f)");
  expect(found.warnings).toContainEqual(expect.stringContaining("Its video is still at Blogger"));
});
