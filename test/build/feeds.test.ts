import { load } from "cheerio";
import { parseFeed } from "feedsmith";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { inChunks } from "../../src/db/query.ts";
import { upload } from "../media/files.ts";
import { MP3, plain } from "../media/images.ts";
import { startBlog } from "../support/blog.ts";

/** The three feeds as a feed library reads them, after a strict XML parser has accepted two. */
async function feedsOf(blog) {
  const texts = await Promise.all(["/index.xml", "/atom.xml", "/feed.json"].map((path) => blog.read(path)));
  for (const xml of texts.slice(0, 2)) new SaxesParser({ xmlns: true }).write(xml).close();
  const parsed = texts.map((text) => parseFeed(text));
  expect(parsed.map(({ format }) => format)).toEqual(["rss", "atom", "json"]);
  const [rss, atom, json] = parsed.map(({ feed }) => feed);
  const text = (value) => value?.value ?? value;
  const items = [
    rss.items.map((item) => ({
      id: item.guid.value,
      title: item.title,
      html: item.description,
      date: item.pubDate,
    })),
    atom.entries.map((item) => ({
      id: item.id,
      title: text(item.title),
      html: text(item.content),
      date: item.published,
    })),
    json.items.map((item) => ({
      id: item.id,
      title: item.title,
      html: item.content_html,
      date: item.date_published,
    })),
  ];
  return { rss, atom, json, items };
}

test("feeds hold the newest 20 posts in full, link to themselves, and are announced", async () => {
  const blog = await startBlog({ posts: 22, settings: { timezone: "Asia/Tokyo", language: "de" } });
  const { rss, atom, json, items } = await feedsOf(blog);

  for (const feed of items) {
    expect(feed).toHaveLength(20);
    expect([feed[0].title, feed[0].html.trim(), Date.parse(feed[0].date)]).toEqual([
      "Post 22",
      "<p>Text 22.</p>",
      Date.UTC(2020, 0, 22, 12),
    ]);
  }
  expect(items[0][0].date).toBe("Wed, 22 Jan 2020 12:00:00 +0000");
  const own = [rss.atom.links[0].href, atom.links.find((link) => link.rel === "self").href, json.feed_url];
  expect(own).toEqual(["index.xml", "atom.xml", "feed.json"].map((file) => `${blog.origin}/${file}`));
  const $ = await blog.html("/");
  expect(
    $("link[rel=alternate]")
      .toArray()
      .map((link) => new URL(link.attribs.href, blog.origin).href),
  ).toEqual(own);
});

test("markup and forbidden characters in a title or body leave every feed well-formed", async () => {
  const blog = await startBlog({ settings: { title: 'Tom & "Jerry" <3\u000b' } });
  await blog.addPost({
    title: 'A\u000bB & <i> "q" \\ ]]>',
    body: "C\u000bD\uffff `]]>`",
    new_categories: "R&D",
  });
  const { items } = await feedsOf(blog);
  for (const [item] of items) expect(item.title.replace("\u000b", " ")).toBe('A B & <i> "q" \\ ]]>');
  expect(parseFeed(await blog.read("/categories/r-d/index.xml")).feed.items[0].categories).toEqual([
    { name: "R&D" },
  ]);
});

test("every URL in a feed is absolute, each on its own host", async () => {
  const blog = await startBlog({ settings: { url: "https://example.org/" } });
  await blog.addPost({
    title: "Links",
    body: "![](/a.png) ![](//cdn.example/b.png) ![](c.png) [d](../d/?a=1&b=2) [e](#e)",
  });
  for (const [item] of (await feedsOf(blog)).items) {
    const $ = load(item.html);
    expect(
      $("img, a")
        .toArray()
        .map(({ attribs }) => attribs.src ?? attribs.href),
    ).toEqual([
      "https://example.org/a.png",
      "https://cdn.example/b.png",
      "https://example.org/posts/links/c.png",
      "https://example.org/posts/d/?a=1&b=2",
      "https://example.org/posts/links/#e",
    ]);
  }
});

test("an item's id outlasts its slug and the site's domain", async () => {
  const blog = await startBlog({ posts: 1 });
  const ids = async () => (await feedsOf(blog)).items.map(([item]) => item.id);
  const before = await ids();
  await blog.submit("/posts/1", { slug: "moved" });
  await blog.submit("/settings", { url: "https://elsewhere.example/" });
  expect(await ids()).toEqual(before);
  expect(before[0]).toMatch(/^urn:uuid:/);
});

test("the sitemap lists each page once with its date, and is split under an index when large", async () => {
  const blog = await startBlog({ posts: 1, settings: { search: false } });
  await blog.addPage({ title: "Posts" });
  const locations = async (path) => {
    const $ = load(await blog.read(path), { xml: true });
    return $("loc")
      .toArray()
      .map((loc) => $(loc).text().replace(blog.origin, ""));
  };
  expect((await locations("/sitemap.xml")).sort()).toEqual([
    "/",
    "/archive/",
    "/archive/2020/",
    "/categories/",
    "/posts/",
    "/posts/post-1/",
  ]);
  expect(await blog.read("/sitemap.xml")).toContain(
    `post-1/</loc><lastmod>${(await blog.entry(1)).updated_at}</lastmod>`,
  );
  expect(await blog.read("/robots.txt")).toContain(`Sitemap: ${blog.origin}/sitemap.xml`);

  const { id, ...post } = await blog.entry(1);
  const copies = Array.from({ length: 997 }, (_, n) => ({ ...post, guid: `g${n}`, slug: `copy-${n}` }));
  for (const some of inChunks(copies)) await blog.db.insertInto("entries").values(some).execute();
  await blog.submit("/settings", { title: "Large" });
  expect(await locations("/sitemap.xml")).toEqual(["/sitemap-1.xml", "/sitemap-2.xml"]);
  const all = [...(await locations("/sitemap-1.xml")), ...(await locations("/sitemap-2.xml"))];
  expect([all.length, new Set(all).size]).toEqual([1003, 1003]);
  expect(await blog.read("/sitemaps/2.xml")).toBe(await blog.read("/sitemap-2.xml"));
});

test("every feed has a post's cover, and encloses the uploaded files of its music blocks", async () => {
  const blog = await startBlog({ posts: 1 });
  await upload(blog, "cover.png", await plain().png().toBuffer());
  for (const name of ["a.mp3", "b.mp3"]) await upload(blog, name, MP3);
  const sources = [
    "https://example.org/c.mp3",
    "/media/a.mp3\ncover: /media/cover.png",
    `${blog.origin}/media/b.mp3#t=9`,
    "/media/a.mp3",
    "/media/gone.mp3",
  ];
  const body = sources.map((src) => `\`\`\`music\nsrc: ${src}\n\`\`\``).join("\n\n");
  await blog.addPost({ title: "Song", cover: "cover.png", body });
  const { rss, atom, json } = await feedsOf(blog);

  const [cover, ...songs] = ["cover.png", "a.mp3", "b.mp3"].map((name) => `${blog.origin}/media/${name}`);
  const [type, length] = ["audio/mpeg", MP3.length];
  for (const { media } of [rss.items[0], atom.entries[0]])
    expect(media.contents).toEqual([{ url: cover, medium: "image" }]);
  expect(json.items[0].image).toBe(cover);
  expect(rss.items.map((item) => item.enclosures)).toEqual([[{ url: songs[0], type, length }], undefined]);
  expect(atom.entries[0].links.slice(1)).toEqual(
    songs.map((href) => ({ rel: "enclosure", href, type, length })),
  );
  expect(json.items[0].attachments).toEqual(
    songs.map((url) => ({ url, mime_type: type, size_in_bytes: length })),
  );
});

test("an episode on another host is enclosed if its address states its length", async () => {
  const blog = await startBlog();
  await blog.addPost({
    title: "Episode",
    body: "```music\nsrc: https://cdn.example/1.mp3?a&b#bytes=1234\n```",
  });

  expect((await feedsOf(blog)).rss.items[0].enclosures).toEqual([
    { url: "https://cdn.example/1.mp3?a&b", type: "audio/mpeg", length: 1234 },
  ]);
});
