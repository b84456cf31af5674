import { expect, test } from "vitest";
import { destinationsOf } from "../../src/import/links/rewrite.ts";
import { fixture, readFile, readFolder, wxr, zipOf } from "./sources.ts";

const QUAY = "https://harbour.example/blog/wp-content/uploads/2024/05/quay.jpg";
const meta = (key, value) =>
  `<wp:postmeta><wp:meta_key>${key}</wp:meta_key><wp:meta_value><![CDATA[${value}]]></wp:meta_value></wp:postmeta>`;

test("a post arrives with its terms, cover, old addresses and threaded comments", async () => {
  const { source, entry, all, warnings } = await readFile(fixture("wordpress.xml"));

  expect(source.format).toBe("wordpress");
  expect(warnings).toEqual([]);
  expect(all("site")).toMatchObject([{ title: "Harbour Notes", baseUrl: "https://harbour.example/blog/" }]);
  expect(all("category")).toMatchObject([
    { name: "Boats", description: "Things that float", addresses: ["/category/boats/"] },
    { name: "Food & drink", addresses: ["/tag/food/", "/?tag=food"] },
  ]);
  expect(entry).toMatchObject({
    key: "wordpress:harbour.example/blog/1",
    title: "Café on the quay",
    slug: "café",
    body: `One\n\nTwo\n\n![](${QUAY} "At dawn")`,
    summary: "Crème & “coffee”",
    date: new Date("2024-05-16T09:30Z"),
    categories: ["Boats", "Food & drink"],
    cover: QUAY,
    addresses: ["/2024/05/café/", "/2024/05/coffee/", "/?p=1"],
    comments: [
      { key: "7", author: "Zoë", url: "", status: "approved", date: new Date("2024-05-17T10:00Z") },
      { key: "8", parentKey: "7", body: "See my map (https://bo.example/map)", status: "pending" },
    ],
  });
});

test("a draft that links to another post is still a draft, and the link finds the post", async () => {
  const { entries, links } = await readFile(fixture("wordpress.xml"));
  const [post, draft] = entries;

  expect(draft).toMatchObject({ status: "draft", date: new Date("2024-06-21T06:00Z") });
  const target = links.resolve(destinationsOf(draft.body)[0], draft);
  expect(target).toEqual({ type: "entry", key: post.key, fragment: "#menu" });
  expect(links.resolve("https://harbour.example/blog/index.php?p=2").key).toBe(draft.key);
  expect(links.resolve("https://harbour.example/blog/tag/food")).toEqual({
    type: "category",
    name: "Food & drink",
  });
  expect(links.resolve("https://harbour.example/blog/gone/")).toEqual({ type: "missing" });
  expect(links.resolve("https://other.example/blog/2024/05/coffee/")).toEqual({ type: "elsewhere" });
  expect(links.resolve(QUAY)).toEqual({ type: "remote", url: QUAY });
});

test("uploads in the zip stand in for those on the old host, and originals for thumbnails", async () => {
  const files = { "a/export.xml": fixture("wordpress.xml"), "a/uploads/2024/05/quay.jpg": "may" };
  const { links } = await readFile(zipOf({ ...files, "a/uploads/2023/05/quay.jpg": "last year" }));

  const { file } = links.resolve(QUAY.replace(".jpg", "-300x200.jpg?w=300"));
  expect((await (await file.open()).toArray()).join("")).toBe("may");
  expect(links.resolve(QUAY.replace("2024", "2022")).type).toBe("remote");
});

test.each([
  ["One\n\nTwo", "One\n\nTwo"],
  ["One\ntwo<br />\nthree", "One\\\ntwo\\\nthree"],
  ["<em>One\n\nTwo</em>", "*One*\n\n*Two*"],
  ["One<!--more Read on-->Two", "One\n\n<!--more-->\n\nTwo"],
  ['[caption]<img src="a.jpg"> Hi[/caption]', '![](a.jpg "Hi")'],
  ['[caption caption="Hi"]<a href="a.jpg"><img src="a-30x20.jpg" alt="A"></a>[/caption]', '![A](a.jpg "Hi")'],
  [
    "[embed]https://youtu.be/abcdefghijk[/embed]",
    "```video\nsrc: https://www.youtube.com/watch?v=abcdefghijk\n```",
  ],
  ["Look:\nhttps://vimeo.com/123", "Look:\n\n```video\nsrc: https://vimeo.com/123\n```"],
  ['[audio mp3="/a.mp3"][/audio]', "```music\nsrc: /a.mp3\n```"],
  ['[audio src="a.mp3"]', "```music\nsrc: a.mp3\n```"],
  ["[audio:a.mp3,b.mp3|titles=A,B]", "```music\nsrc: a.mp3\n```\n\n```music\nsrc: b.mp3\n```"],
  ['[video width="4" mp4="a.mp4" poster="p.jpg"][/video]', "```video\nsrc: a.mp4\nposter: p.jpg\n```"],
  ["[youtube abcdefghijk]", "```video\nsrc: https://www.youtube.com/watch?v=abcdefghijk\n```"],
  [
    "[youtube=http://youtube.com/watch?v=abcdefghijk&amp;w=4]",
    "```video\nsrc: https://www.youtube.com/watch?v=abcdefghijk\n```",
  ],
  ["[gist 123]", "<https://gist.github.com/123>"],
  ['[box color="red"]Mind the step[/box] [sic] [video of it]', "Mind the step \\[sic\\] \\[video of it\\]"],
  ['[tabs][tab title="One"]a[/tab][tab]b[/tab][/tabs]', "**One**\n\na\n\nb"],
  ['[button link="/go/"]Go[/button]', "```button\nurl: /go/\nlabel: Go\n```"],
  ["[members]Psst[/members]", "\\[members\\]Psst\\[/members\\]"],
  ['[code language="c"]\nif (a &lt; b)\n\n  x[i] = 1;\n[/code]', "```c\nif (a < b)\n\n  x[i] = 1;\n```"],
  ["<code>[gallery]</code> and [[gallery]] [sic]", "`[gallery]` and \\[gallery\\] \\[sic\\]"],
  ["$latex x^2&s=2$ costs $4 or $9", "$x^2$ costs \\$4 or \\$9"],
  ["<!-- wp:paragraph -->\n<p>One\ntwo</p>\n<!-- /wp:paragraph -->", "One two"],
  ["a ]]]]><![CDATA[> b", "a \\]\\]> b"],
  ["<!-- wp:separator --><hr><!-- /wp:separator -->\n\nOne\n\nTwo", "---\n\nOne\n\nTwo"],
  ["a ]]> <b>b</b>", "a \\]\\]> **b**"],
])("the body %j", async (body, markdown) => {
  expect((await readFile(wxr({ body }))).entry.body).toBe(markdown);
});

test("reusable blocks and footnotes are filled in, and a block that includes itself ends", async () => {
  const reuse = '<!-- wp:block {"ref":2} /-->';
  const body = `${reuse}<p>Fact<sup data-fn="n"><a href="#n">1</a></sup></p><!-- wp:footnotes /-->`;
  const extra = meta("footnotes", '[{"id":"n","content":"A <em>source</em>"}]');
  const { entry } = await readFile(
    wxr({ body, extra }, { post_type: "wp_block", body: `<p>Shared</p>${reuse}` }),
  );

  expect(entry.body).toBe("Shared\n\nFact[^1]\n\n[^1]: A *source*");
});

test.each([
  [{ status: "private" }, "draft"],
  [{ status: "pending" }, "draft"],
  [{ status: "in-review" }, "draft"],
  [{ post_password: "x" }, "draft"],
  [{ body: "[members]Secret[/members]" }, "draft"],
  [{ status: "future", post_date_gmt: "2001-01-01 00:00:00" }, "draft"],
  [{ status: "future", post_date_gmt: "2999-01-01 00:00:00" }, "published"],
  [{ status: "trash" }, "trash"],
])("%j is %s", async (post, status) => {
  expect((await readFile(wxr(post))).entry.status).toBe(status);
});

test("what cannot be carried over is named with its entry", async () => {
  const body = '[contact-form id="1"]<!-- wp:latest-posts /-->';
  const { warnings } = await readFile(
    wxr({ title: "Hi", body, extra: meta("mood", "calm") }, { title: "Hat", post_type: "product" }),
  );

  expect(warnings).toEqual([
    "Hi: Its custom fields were left out: mood.",
    "Hi: Blocks that WordPress fills on each visit were left out: latest-posts.",
    "Hi: The shortcode [contact-form] has no counterpart, and stays as text.",
    "“Hat” was left out: it is a product, not a post or page.",
  ]);
});

test("a form feed in a body is imported, with a warning", async () => {
  const { entry, warnings } = await readFile(wxr({ body: "One\ftwo" }));

  expect(entry.body).toBe("One two");
  expect(warnings).toEqual(["Post: Control characters, which XML forbids, were removed from it."]);
});

test("the files of a split export share attachments, and a repeated post is read once", async () => {
  const post = { extra: meta("_thumbnail_id", 9) };
  const attachment = { post_id: 9, post_type: "attachment", attachment_url: "https://old.example/a.jpg" };
  const { entries } = await readFolder({
    "1.xml": wxr(post),
    "2.xml": wxr(post, attachment, { post_id: 1, title: "Other" }),
  });

  expect(entries).toMatchObject([{ cover: "https://old.example/a.jpg" }, { title: "Other" }]);
  expect(entries[0].key).not.toBe(entries[1].key);
});

test("another prefix for the namespace reads the same", async () => {
  const renamed = fixture("wordpress.xml").replace(/(<\/?|xmlns:)wp\b/g, "$1ns1");

  expect((await readFile(renamed)).items).toEqual((await readFile(fixture("wordpress.xml"))).items);
});

test("texts longer than a read of the file arrive whole", async () => {
  const body = "é]]]]><![CDATA[>\r\n\r\n".repeat(20_000);
  const { entries } = await readFile(wxr({ body }, { body }));

  expect(entries.map((entry) => entry.body)).toEqual(Array(2).fill("é\\]\\]>\n\n".repeat(20_000).trim()));
});
