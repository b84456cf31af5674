import { expect, test } from "vitest";
import { readFile, readFolder, zipOf } from "./sources.ts";

const HEADER = "post_id,post_date,is_published,type,audience,title,subtitle,podcast_url";
const row = (id, rest = "true,newsletter,everyone") => `${id},2023-04-05T06:07:08.000Z,${rest},Tides,,`;
const data = (fields) => `data-attrs="${JSON.stringify(fields).replaceAll('"', "&quot;")}"`;
const button = (url, text) =>
  `<p class="button-wrapper" ${data({ url, text })}><a class="button" href="${url}"><span>${text}</span></a></p>`;
const readPost = (html) =>
  readFolder({ "posts.csv": `${HEADER}\n${row("1.tides")}`, "posts/1.tides.html": html });

test("an episode arrives from the zip at its old address, and the subscribers are not read", async () => {
  const { source, entries, warnings } = await readFile(
    zipOf({
      "posts.csv": `${HEADER}\n1.tides,2023-04-05T06:07:08.000Z,true,podcast,everyone,Tides,Ann&#x2019;s view,https://a.example/1.mp3`,
      "posts/1.tides.html": "<p>High water.</p>",
      "posts/1.opens.csv": "post_id,timestamp,email\n1,2023,bob@mail.example",
      "email_list.harbour.csv": "email,active_subscription\nbob@mail.example,true",
    }),
  );

  expect(source.format).toBe("substack");
  expect(entries).toMatchObject([
    {
      title: "Tides",
      summary: "Ann’s view",
      body: "*Ann’s view*\n\n```music\nsrc: https://a.example/1.mp3\n```\n\nHigh water.",
      status: "published",
      date: new Date("2023-04-05T06:07:08Z"),
      addresses: ["/p/tides"],
      feedId: "https://harbour.substack.com/p/tides",
    },
  ]);
  expect(warnings).toEqual([expect.stringContaining("not read: email_list.harbour.csv, posts/1.opens.csv")]);
});

test.each([
  ["true,newsletter,only_paid", "", "for paying readers"],
  ["true,newsletter,founding", "", "for founding members"],
  ["true,newsletter,only_free", "", "free subscribers only"],
  ["true,newsletter,", "", "does not say who could read it"],
  ["true,adhoc_email,everyone", "", "only by e-mail"],
  ["maybe,newsletter,everyone", "", "not true or false"],
  ["true,newsletter,everyone", '<div class="paywall-jump"></div>', "partly for paying readers"],
])("a post with %s %s is a draft", async (cells, html, why) => {
  const { entry, warnings } = await readFolder({
    "posts.csv": `${HEADER}\n${row("1.a", cells)}`,
    "posts/1.a.html": `<p>A</p>${html}`,
  });

  expect(entry.status).toBe("draft");
  expect(warnings).toEqual([expect.stringContaining(why)]);
});

test("a text without a row is a draft, and a row without a text is named", async () => {
  const { entries, warnings } = await readFolder({
    "posts.csv": `${HEADER}\n${row("1.a")}`,
    "posts/2.b.html": "<p>B</p>",
  });

  expect(entries).toMatchObject([{ slug: "b", body: "B", status: "draft" }]);
  expect(warnings).toEqual([
    expect.stringContaining("no row"),
    expect.stringContaining("“Tides” is in posts.csv"),
  ]);
  await expect(readFile(`${HEADER}\n${row("1.a")}`, "posts.csv")).rejects.toThrow("Import the whole zip");
});

test.each([
  ["05/04/2023 06:07", "25/12/2023 00:00"],
  ["4/5/23 6:07 AM", "12/25/23 12:00 AM"],
  ["05.04.2023 06:07", "25.12.2023"],
  ["45021,254861", "45285"],
])("a list that a spreadsheet saved with %s reads the same", async (april, december) => {
  const list = `sep=;\r\nTitle;Post ID;Is Published;Audience;Post Date\r\nCafé;1.2;WAHR;everyone;${april}\r\n;;;;\r\nB;2;FALSCH;everyone;${december}\r\n`;
  const { entries } = await readFolder({
    "posts.csv": Buffer.from(list, "latin1"),
    "posts/1.20.html": "A",
    "posts/2..html": "B",
  });

  expect(entries).toMatchObject([
    { title: "Café", addresses: ["/p/20"], status: "published", date: new Date("2023-04-05T06:07Z") },
    { status: "draft", date: new Date("2023-12-25T00:00Z") },
  ]);
});

test("buttons that need Substack go, and the author's own stay", async () => {
  const { entry, all } = await readPost(
    [
      button("https://harbour.example/subscribe?", "Subscribe now"),
      button("%%share_url%%", "Share"),
      button("https://harbour.example/p/tides/comments", "Leave a comment"),
      `<div class="captioned-button-wrap"><p>Please share.</p>${button("https://harbour.example/p/tides?action=share", "Share")}</div>`,
      '<div class="subscription-widget-wrap-editor"><p>Thanks for reading!</p><form><input></form></div>',
      button("https://shop.example/", "Buy the book"),
    ].join(""),
  );

  expect(entry.body).toBe("```button\nurl: https://shop.example/\nlabel: Buy the book\n```");
  expect(all("site")[0].baseUrl).toBe("https://harbour.example/");
});

const PICTURE = "https://substack-post-media.s3.amazonaws.com/public/images/a.png";
const sized = (size) => `https://substackcdn.com/image/fetch/${size}/${encodeURIComponent(PICTURE)}`;

test.each([
  [
    `<div class="captioned-image-container"><figure><a class="image-link" href="${sized("f_auto")}"><div><picture><source srcset="x"><img src="${sized("w_1456")}" alt="Boat"></picture><div class="image-link-expand"><svg></svg></div></div></a><figcaption>At dawn</figcaption></figure></div>`,
    `![Boat](${PICTURE} "At dawn")`,
  ],
  [
    `<div class="image-gallery-embed" ${data({ gallery: { images: [{ src: PICTURE }] } })}></div>`,
    `![](${PICTURE})`,
  ],
  [
    '<p>Tide<a class="footnote-anchor" id="footnote-anchor-1" href="#footnote-1">1</a></p><div class="footnote"><a id="footnote-1" href="#footnote-anchor-1">1</a><div class="footnote-content"><p>Twice a day.</p></div></div>',
    "Tide[^1]\n\n[^1]: Twice a day.",
  ],
  [`<p>By <span class="mention-wrap" ${data({ name: "Ann", url: null })}></span>.</p>`, "By Ann."],
  [`<div class="latex-rendered" ${data({ persistentExpression: "a^2" })}></div>`, "```math\na^2\n```"],
  [
    `<div class="digest-post-embed" ${data({ canonical_url: "https://a.example/", title: "A" })}></div>`,
    "```bookmark\nurl: https://a.example/\ntitle: A\n```",
  ],
  [
    `<div class="tweet" ${data({ url: "https://x.example/1", full_text: "Hi", name: "Ann" })}></div>`,
    "> Hi\n>\n> [Ann](https://x.example/1)",
  ],
  [
    '<div id="youtube2-a" class="youtube-wrap"><div><iframe src="https://www.youtube-nocookie.com/embed/abcdefghijk"></iframe></div></div>',
    "```video\nsrc: https://www.youtube.com/watch?v=abcdefghijk\n```",
  ],
  [
    '<div class="preformatted-block"><label>Text within this block</label><pre>one\ntwo</pre></div>',
    "one\\\ntwo",
  ],
])("embed %# has its counterpart", async (html, markdown) => {
  const { entry, warnings } = await readPost(html);

  expect([entry.body, warnings]).toEqual([markdown, []]);
});

test("an embed that the export lacks is named", async () => {
  const { warnings } = await readPost(
    `<div class="poll-embed" ${data({ id: 1 })}></div><div class="recipe" ${data({})}></div>`,
  );

  expect(warnings).toEqual([expect.stringContaining("poll"), expect.stringContaining("recipe")]);
});

test("no link brings the subscribers into the media library", async () => {
  const { entry, links } = await readFolder({
    "posts.csv": `${HEADER}\n${row("1.a")}`,
    "posts/1.a.html": '<a href="/email_list.harbour.csv">List</a>',
    "email_list.harbour.csv": "email\nbob@mail.example",
  });

  expect(links.resolve("/email_list.harbour.csv", entry).type).not.toBe("file");
  expect(links.resolve(PICTURE, entry)).toEqual({ type: "remote", url: PICTURE });
});
