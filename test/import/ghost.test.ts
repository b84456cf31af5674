import { expect, test } from "vitest";
import { fixture, readFile, readFolder, zipOf } from "./sources.ts";

const ghost = (post, tables = {}) =>
  readFile(
    JSON.stringify({
      meta: { exported_on: 1 },
      data: { posts: [{ id: 1, title: "Post", status: "published", ...post }], ...tables },
    }),
  );
const lexical = (...children) => ({ lexical: JSON.stringify({ root: { type: "root", children } }) });
const text = (words, format = 0) => ({ type: "extended-text", text: words, format });

test("posts and pages arrive with tags, links and the zip's images", async () => {
  const files = { "ghost.json": fixture("ghost.json"), "images/2024/05/quay.jpg": "jpeg" };
  const { source, entries, links, warnings } = await readFile(zipOf(files));

  expect(source.format).toBe("ghost");
  expect(entries).toMatchObject([
    {
      kind: "post",
      body: "See [about](/about/).",
      categories: ["Boats"],
      date: new Date("2024-05-16T09:30Z"),
    },
    { kind: "page", inNavigation: true, addresses: ["/about/"] },
  ]);
  expect(links.resolve("/about/").key).toBe("ghost:u2");
  expect(links.resolve(entries[0].cover).file.path).toBe("images/2024/05/quay.jpg");
  expect(warnings).toEqual(["The internal tag #wide was left out, as readers never saw it."]);
});

test("given the old address, images that are not in the source are on the old host", async () => {
  const { entry, links } = await readFile(fixture("ghost.json"), "a.json", {
    baseUrl: "https://old.example",
  });

  expect(links.resolve(entry.cover)).toEqual({
    type: "remote",
    url: "https://old.example/content/images/2024/05/quay.jpg",
  });
});

test("Mobiledoc is read when there is no HTML", async () => {
  const mobiledoc = JSON.stringify({
    markups: [["strong"], ["a", ["href", "__GHOST_URL__/x/"]]],
    atoms: [["soft-return", "", {}]],
    cards: [
      ["card-markdown", { markdown: "A  *b* <c>" }],
      ["image", { src: "/a.jpg", caption: "Hi" }],
      ["email", { html: "Psst" }],
    ],
    sections: [
      [
        1,
        "p",
        [
          [0, [0], 1, "Bold"],
          [1, [], 0, 0],
          [0, [1], 1, "link"],
        ],
      ],
      [3, "ol", [[[0, [], 0, "One"]], [[0, [], 0, "Two"]]]],
      [10, 0],
      [10, 1],
      [10, 2],
    ],
  });
  const { entry, warnings } = await ghost({ mobiledoc });

  expect(entry.body).toBe('**Bold**\\\n[link](/x/)\n\n1. One\n2. Two\n\nA  *b* <c>\n\n![](/a.jpg "Hi")');
  expect(warnings).toEqual(["Post: Its “email” card was left out, as it was only for e-mail."]);
});

const item = (child) => ({ type: "listitem", children: [child] });
const bullets = (...children) => ({ type: "list", listType: "bullet", children });

test.each([
  [{ type: "extended-heading", tag: "h3", children: [text("A "), text("b", 17)] }, "### A **`b`**"],
  [bullets(item(text("a")), item(bullets(item(text("b"))))), "- a\n  - b"],
  [{ type: "codeblock", code: "  a < b", language: "js" }, "```js\n  a < b\n```"],
  [{ type: "callout", calloutEmoji: "💡", calloutText: "<b>Mind</b>" }, "> [!NOTE]\n> 💡 **Mind**"],
  [{ type: "toggle", heading: "<span>Why?</span>", content: "<p>So.</p>" }, "::: solution Why?\nSo.\n:::"],
  [
    { type: "audio", src: "/a.mp3", title: "Song", thumbnailSrc: "/c.jpg" },
    "```music\nsrc: /a.mp3\ntitle: Song\ncover: /c.jpg\n```",
  ],
  [{ type: "video", src: "/a.mp4", caption: "Clip" }, "```video\nsrc: /a.mp4\ncaption: Clip\n```"],
  [
    { type: "bookmark", url: "/b/", metadata: { title: "B", description: "On b" } },
    "```bookmark\nurl: /b/\ntitle: B\ndescription: On b\n```",
  ],
  [{ type: "button", buttonUrl: "/go/", buttonText: "Go" }, "```button\nurl: /go/\nlabel: Go\n```"],
  [{ type: "image", src: "/a.jpg", cardWidth: "full", caption: "Hi" }, '![](/a.jpg "Hi"){.full}'],
  [
    { type: "gallery", images: [{ src: "/a.jpg" }, { src: "/b.jpg" }], caption: "Two" },
    "```gallery\n![](/a.jpg)\n![](/b.jpg)\n```\n\nTwo",
  ],
])("the Lexical node %j", async (node, markdown) => {
  expect((await ghost(lexical(node))).entry.body).toBe(markdown);
});

test.each([
  [
    '<figure class="kg-card kg-video-card" data-kg-thumbnail="/t.jpg"><div class="kg-video-container"><video src="/a.mp4"></video><button>1×</button></div><figcaption>Clip</figcaption></figure>',
    "```video\nsrc: /a.mp4\nposter: /t.jpg\ncaption: Clip\n```",
  ],
  [
    '<div class="kg-card kg-file-card"><a href="/a.pdf"><div class="kg-file-card-title">Map</div><svg></svg></a></div>',
    "[Map](/a.pdf)",
  ],
  ['<div class="kg-card kg-callout-card"><p>By hand</p></div>', "By hand"],
])("the rendered card %j", async (html, markdown) => {
  expect((await ghost({ html })).entry.body).toBe(markdown);
});

test.each([
  [{ visibility: "paid" }, {}],
  [{ status: "sent" }, {}],
  [{}, { posts_meta: [{ post_id: 1, email_only: true }] }],
  [{}, { settings: [{ key: "is_private", value: "true" }] }],
  [{ html: '<!--kg-gated-block:begin nonMember:false memberSegment:"status:-free" -->Secret' }, {}],
])("%j with %j is a draft, and the report says why", async (post, tables) => {
  const { entry, warnings } = await ghost(post, tables);

  expect(entry.status).toBe("draft");
  expect(warnings).toEqual([expect.stringContaining("so it is a draft")]);
});

test.each([1715851800000, "2024-05-16 09:30:00"])(
  "the date %j is UTC, and fills a dated permalink",
  async (date) => {
    const settings = [{ key: "permalinks", value: "/:year/:month/:day/:slug/" }];
    const { entry } = await ghost({ slug: "a", published_at: date }, { settings });

    expect(entry).toMatchObject({
      date: new Date("2024-05-16T09:30Z"),
      addresses: ["/2024/05/16/a/", "/a/"],
    });
  },
);

const withRoutes = (routes, data) =>
  readFolder({ "ghost.json": JSON.stringify({ meta: { exported_on: 1 }, data }), "routes.yaml": routes });

test("routes.yaml gives the addresses, the sections and the home page", async () => {
  const post = { status: "published", published_at: "2024-01-01T03:00:00Z" };
  const { entries, all } = await withRoutes(
    `routes:
  /: {data: page.home, template: home}
collections:
  /podcast/: {permalink: "/podcast/{year}/{slug}/", filter: "tag:[audio,hash-pod]+featured:false"}
  /blog/: {permalink: "/blog/{primary_tag}/{slug}/"}
taxonomies:
  tag: /topic/{slug}/`,
    {
      posts: [1, 2, 3].map((id) => ({ ...post, id, slug: ["a", "b", "home"][id - 1], page: id === 3 })),
      tags: [{ id: 1, name: "Audio", slug: "audio" }],
      posts_tags: [{ post_id: 1, tag_id: 1 }],
      settings: [{ key: "timezone", value: "America/Chicago" }],
    },
  );

  expect(entries.map(({ addresses, section }) => [addresses[0], section?.slug])).toEqual([
    ["/podcast/2023/a/", "podcast"],
    ["/blog/all/b/", undefined],
    ["/home/", undefined],
  ]);
  expect(all("site")).toMatchObject([{ homePage: "ghost:home", spellings: { lists: ["/blog/"] } }]);
  expect(all("category")[0].addresses).toEqual(["/topic/audio/"]);
});

test("a broken routes.yaml is named, and the posts still arrive", async () => {
  const { entry, warnings } = await withRoutes("collections: [", { posts: [{ slug: "a" }] });

  expect(entry.addresses).toEqual(["/a/"]);
  expect(warnings).toEqual([expect.stringContaining("routes.yaml could not be read")]);
});

test("the site's settings, menus and published authors arrive", async () => {
  const navigation = JSON.stringify([
    { label: "About", url: "__GHOST_URL__/about/" },
    { label: "Join", url: "#/portal/signup" },
  ]);
  const { all, warnings } = await ghost(
    { author_id: 1 },
    {
      settings: Object.entries({ locale: "pt_BR", navigation }).map(([key, value]) => ({ key, value })),
      users: [
        { id: 1, name: "Ann", slug: "ann", bio: "Sails", twitter: "@ann", email: "ann@old.example" },
        { id: 2, name: "Accountant" },
      ],
    },
  );

  expect(all("site")).toMatchObject([{ language: "pt-BR", menus: { main: [{ url: "/about/" }] } }]);
  expect(all("author")).toMatchObject([
    { name: "Ann", biography: "Sails", links: ["https://x.com/ann"], addresses: ["/author/ann/"] },
  ]);
  expect(warnings).toEqual([expect.stringContaining("“Join” was left out of the menu")]);
});

test.each([
  ["redirects.yaml", "301:\n  ^/old\\.html$: /a\n  ^/p/(.*)$: /$1"],
  ["redirects.json", '[{"from": "/old.html", "to": "/a/"}, {"from": "^/p/(.*)$", "to": "/$1"}]'],
])("%s adds old addresses to entries, and its patterns are named", async (name, rules) => {
  const data = { posts: [{ slug: "a" }] };
  const { entry, warnings } = await readFolder({
    "ghost.json": JSON.stringify({ meta: { exported_on: 1 }, data }),
    [name]: rules,
  });

  expect(entry.addresses).toEqual(["/a/", "/old.html"]);
  expect(warnings).toEqual(["Ghost’s redirect from ^/p/(.*)$ was not carried over."]);
});
