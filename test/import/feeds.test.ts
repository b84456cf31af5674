import { expect, test } from "vitest";
import { readFile, readFolder } from "./sources.ts";

const ABOUT = "<title>Harbour</title><link>https://old.example/blog/</link><description>Boats</description>";
const rss = (items, more = "") =>
  `<?xml version="1.0"?><rss version="2.0"><channel>${ABOUT}${more}${items}</channel></rss>`;
const item = (xml, link = "https://old.example/blog/tides.html") =>
  `<item><title>Tides</title><link>${link}</link><pubDate>Wed, 05 Apr 23 06:07 GMT</pubDate>${xml}</item>`;
const atom = (entry, root = "") =>
  `<feed xmlns="http://www.w3.org/2005/Atom" ${root}><title>Harbour</title><link href="https://old.example/"/><entry><id>tag:old.example,2023:1</id>${entry}</entry><author><name>Ann</name></author></feed>`;
const WHOLE = "<content:encoded><![CDATA[<p>High <b>water</b>, café.</p>]]></content:encoded>";

const FEEDS = {
  "RSS 2.0": rss(item(`${WHOLE}<author>ann@mail.example (Ann)</author><category>Sea</category>`)),
  "RSS 0.91": rss(
    item(
      "<description>High <b>water</b>, caf&eacute;.</description><category>Sea</category><author>Ann</author>",
    ),
  ).replace('<rss version="2.0"', '<!DOCTYPE rss SYSTEM "rss-0.91.dtd"><rss version="0.91"'),
  "RSS 1.0": `<rdf:RDF xmlns:d="http://purl.org/dc/elements/1.1/"><channel>${ABOUT}</channel><item rdf:about="https://old.example/blog/tides.html"><title>Tides</title>${WHOLE}<d:date>2023-04-05T08:07+02:00</d:date><d:creator>Ann</d:creator><d:subject>Sea</d:subject></item></rdf:RDF>`,
  Atom: atom(
    '<title>Tides</title><link href="tides.html"/><updated>2023-04-05T06:07:00Z</updated><category term="sea" label="Sea"/><content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">High <b>water</b>, café.</div></content>',
    'xml:base="https://old.example/blog/"',
  ),
  "JSON Feed": JSON.stringify({
    title: "Harbour",
    authors: [{ name: "Ann" }],
    items: [
      {
        id: 1,
        url: "https://old.example/blog/tides.html?utm_source=feed",
        title: "Tides",
        content_html: "High <b>water</b>, café.",
        date_published: "2023-04-05T06:07:00Z",
        tags: ["Sea"],
      },
    ],
  }),
};

test.each(Object.entries(FEEDS))("a post arrives from %s at its old address", async (_, feed) => {
  for (const saved of [feed, Buffer.from(`\ufeff${feed}`, "utf16le"), Buffer.from(feed, "latin1")]) {
    const { source, entries, all } = await readFile(saved);

    expect(source.format).toBe("feed");
    expect(all("site")).toMatchObject([{ title: "Harbour", baseUrl: "https://old.example/" }]);
    expect(entries).toMatchObject([
      {
        title: "Tides",
        slug: "tides",
        body: "High **water**, café.",
        status: "published",
        date: new Date("2023-04-05T06:07Z"),
        author: "Ann",
        categories: ["Sea"],
        addresses: ["/blog/tides.html"],
      },
    ]);
  }
});

test("the feed's own address, its language and a post's id are kept", async () => {
  const more = '<language>de</language><atom:link rel="self" href="https://old.example/feed/"/>';
  const { entry, all } = await readFile(
    rss(item(`${WHOLE}<guid isPermaLink="false">https://old.example/?p=12</guid>`), more),
  );

  expect(all("site")).toMatchObject([{ language: "de", description: "Boats", feeds: ["/feed/"] }]);
  expect(entry).toMatchObject({
    feedId: "https://old.example/?p=12",
    addresses: ["/blog/tides.html", "/?p=12"],
  });
});

test.each([
  [true, rss(item("<description>High water at [&#8230;]</description>"))],
  [true, rss(item("<description>All about tides.</description>"))],
  [
    true,
    rss(item('<content:encoded><![CDATA[<p>A</p><p><a href="/a">Read more</a></p>]]></content:encoded>')),
  ],
  [true, atom("<summary>All about tides.</summary>")],
  [true, '{"version":"https:\\/\\/jsonfeed.org\\/version\\/1","items":[{"id":"1","summary":"Tides."}]}'],
  [false, rss(item("<description><![CDATA[<p>One.</p><p>Two.</p>]]></description>"))],
  [false, rss(item(`<description>High water…</description>${WHOLE}`))],
])("a text that is only a summary is named, case %#", async (isSummary, feed) => {
  const { entry, warnings } = await readFile(feed);

  expect(warnings.some((warning) => warning.includes("only a summary"))).toBe(isSummary);
  expect(entry.summary).toBe("");
});

test("an episode gets a player, and one from a private feed is a draft", async () => {
  const episode = item(
    '<description>Notes</description><enclosure url="https://cdn.example/1" type="audio/mpeg"/>',
  );

  expect((await readFile(rss(episode))).entry).toMatchObject({
    body: "```music\nsrc: https://cdn.example/1\n```\n\nNotes",
    status: "published",
  });
  expect((await readFile(rss(episode, "<itunes:block>Yes</itunes:block>"))).entry.status).toBe("draft");
});

test("drafts, replies and comments are not published", async () => {
  const draft = await readFile(atom("<app:control><app:draft>yes</app:draft></app:control>"));
  const reply = await readFile(atom('<thr:in-reply-to ref="tag:a"/>'));
  const comments = await readFile(rss(item(WHOLE, "https://old.example/a/#comment-3")));

  expect([draft.entry.status, reply.entry.status, comments.entries]).toEqual(["draft", "draft", []]);
});

test("plain text stays text, and a link post keeps its link", async () => {
  const { entry } = await readFile(
    atom(
      '<title>&lt;b&gt; tags</title><link href="https://else.example/a"/><content>1 &lt;i&gt; *2*\nthree</content>',
    ),
  );

  expect(entry).toMatchObject({ title: "<b> tags", addresses: [] });
  expect(entry.body).toBe("[\\<b> tags](https://else.example/a)\n\n1 \\<i> \\*2\\*\\\nthree");
});

test("pages of a feed are read together, and half a feed is refused", async () => {
  const second = item(WHOLE, "https://old.example/b/");
  const { entries } = await readFolder({ "1.xml": rss(item(WHOLE)), "2.xml": rss(item(WHOLE) + second) });

  expect(entries.map(({ slug }) => slug)).toEqual(["tides", "b"]);
  await expect(readFile(FEEDS["RSS 2.0"].slice(0, -30))).rejects.toThrow("incomplete");
  await expect(readFile(FEEDS["JSON Feed"].slice(0, -9))).rejects.toThrow("not valid JSON");
});
