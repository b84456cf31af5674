import { expect, test } from "vitest";
import { readFile, wxr } from "./sources.ts";

const meta = (fields) =>
  Object.entries(fields)
    .map(
      ([key, value]) =>
        `<wp:postmeta><wp:meta_key>${key}</wp:meta_key><wp:meta_value><![CDATA[${value}]]></wp:meta_value></wp:postmeta>`,
    )
    .join("");
const link = (path) => `<link>https://old.example${path}</link>`;
const inChannel = (xml, more) => xml.replace("<item>", `${more}<item>`);
const siteOf = async (xml, options) => (await readFile(xml, "export", options)).all("site")[0];

test.each([
  [[["2013-01-05 23:30", "2013-01-06 05:30"]], "-06:00"],
  [[["2013-01-05 23:30", "2013-01-05 18:00"]], "+05:30"],
  [[["2013-01-05 23:30", "2013-01-05 23:30"]], "UTC"],
  [[["2013-01-05 23:30", "0000-00-00 00:00"]], undefined],
  [
    [
      ["2013-01-05 23:30", "2013-01-06 05:30"],
      ["2013-07-05 00:30", "2013-07-05 05:30"],
    ],
    "America/Chicago",
  ],
])("a blog with the dates %j is in the zone %s", async (dates, timezone) => {
  const posts = dates.map(([local, gmt]) => ({ post_date: `${local}:00`, post_date_gmt: `${gmt}:00` }));

  expect((await siteOf(wxr(...posts))).timezone).toBe(timezone);
});

test("the menus are told apart by name, keep their order, and have two levels", async () => {
  const item = (menu, post_id, title, fields) => ({
    ...{ post_type: "nav_menu_item", post_id, menu_order: post_id, title },
    extra: `<category domain="nav_menu">${menu}</category>${meta(fields)}`,
  });
  const under = (id) => ({ _menu_item_menu_item_parent: id });
  const xml = wxr(
    { post_type: "page", title: "About" },
    item("Primary", 13, "Shop", { _menu_item_url: "https://shop.example/", ...under(12) }),
    item("Primary", 12, "", { _menu_item_type: "taxonomy", _menu_item_object_id: 19, ...under(11) }),
    item("Primary", 11, "More", { _menu_item_url: "#" }),
    item("Primary", 10, "", { _menu_item_type: "post_type", _menu_item_object_id: 1 }),
    { ...item("Primary", 14, "Unsaved", { _menu_item_url: "/x/" }), status: "draft" },
    item("Footer", 20, "Legal", { _menu_item_url: "/legal/" }),
    item("Old", 30, "Gone", { _menu_item_url: "/gone/" }),
  );
  const boats =
    "<wp:category><wp:term_id>19</wp:term_id><wp:category_nicename>boats</wp:category_nicename><wp:cat_name>Boats</wp:cat_name></wp:category>";
  const { all, entry, warnings } = await readFile(inChannel(xml, boats));

  expect(all("site")[0].menus).toEqual({
    main: [
      { label: "", url: "", entry: entry.key },
      {
        label: "More",
        url: "",
        children: [
          { label: "Boats", url: "/category/boats/" },
          { label: "Shop", url: "https://shop.example/" },
        ],
      },
    ],
    footer: [{ label: "Legal", url: "/legal/" }],
  });
  expect(all("category")[0].addresses).toEqual(["/category/boats/", "/?cat=19"]);
  expect(warnings).toEqual(["“Primary” was taken for the main menu. These menus were left out: “Old”."]);
});

test("a block theme's navigation is the menu", async () => {
  const body = `<!-- wp:home-link /--><!-- wp:navigation-submenu {"label":"Q\\u0026amp;A","url":"/faq/"} -->
    <!-- wp:navigation-link {"label":"Tides","url":"/tides/"} /--><!-- /wp:navigation-submenu -->
    <!-- wp:navigation-link {"label":"Me","type":"page","id":2,"kind":"post-type"} /-->`;

  expect((await siteOf(wxr({ post_type: "wp_navigation", body }))).menus.main).toEqual([
    { label: "Home", url: "/" },
    { label: "Q&A", url: "/faq/", children: [{ label: "Tides", url: "/tides/" }] },
    { label: "Me", url: "", entry: "wordpress:old.example/2" },
  ]);
});

test("the page at the blog's own address is its home page, and the empty page beside it the list", async () => {
  const xml = wxr(
    { post_type: "page", title: "Welcome", body: "Hello", extra: link("/") },
    { post_type: "page", title: "Blog", extra: link("/blog/") },
  );
  const { all, entries } = await readFile(xml, "export", { keepAddresses: true });

  expect(entries).toMatchObject([{ title: "Welcome" }]);
  expect(all("site")).toMatchObject([{ homePage: entries[0].key, spellings: { lists: ["/blog/"] } }]);
});

test("a post type that readers saw is a section when addresses are kept, and no other is", async () => {
  const xml = wxr(
    { post_type: "recipe", title: "Soup", body: "Boil", extra: link("/recipes/soup/") },
    { post_type: "shop_order", title: "Order", body: "Ann", extra: link("/shop_order/1/") },
    { post_type: "job_application", title: "Bo", body: "Hire me", extra: link("/job_application/bo/") },
    { post_type: "diary", title: "Monday", body: "Psst", extra: link("/?post_type=diary&amp;p=4") },
  );
  const { entries, warnings } = await readFile(xml, "export", { keepAddresses: true });

  expect(entries).toMatchObject([
    { kind: "post", title: "Soup", section: { slug: "recipes", title: "Recipes", address: "/recipes/" } },
  ]);
  expect(warnings.join()).toMatch(/“Bo” was left out.*“Monday” was left out.*shop_order.*“Recipes”/);
  expect((await readFile(xml)).entries).toEqual([]);
});

test("only a comment that an author wrote while signed in is marked as theirs", async () => {
  const comment = (user) =>
    `<wp:comment><wp:comment_author>Ann</wp:comment_author><wp:comment_user_id>${user}</wp:comment_user_id></wp:comment>`;
  const ann =
    "<wp:author><wp:author_id>2</wp:author_id><wp:author_login>ann</wp:author_login><wp:author_display_name>Ann</wp:author_display_name></wp:author>";
  const extra = `<dc:creator>ann</dc:creator>${[2, 0, 7].map(comment).join("")}`;
  const { entry, all } = await readFile(inChannel(wxr({ extra }), ann));

  expect(entry.comments.map(({ byMember }) => byMember)).toEqual([true, false, false]);
  expect(all("author")).toMatchObject([{ name: "Ann", addresses: ["/author/ann/", "/?author=2"] }]);
});

test.each(["", '[audio mp3="http://cdn.example/1.mp3"]', "[powerpress]"])(
  "an enclosure is one player, with the text %j",
  async (body) => {
    const extra = meta({ enclosure: "https://cdn.example/1.mp3\n1234\naudio/mpeg\n" });

    expect((await readFile(wxr({ body, extra }))).entry.body).toBe(
      "```music\nsrc: https://cdn.example/1.mp3#bytes=1234\n```",
    );
  },
);

test("a Squarespace link post has its link, its picture once and its video", async () => {
  const body = `<noscript><img src="a.jpg"></noscript><img data-src="a.jpg"><div class="sqs-video-wrapper" data-html="&lt;iframe src=&quot;//player.vimeo.com/video/1&quot;&gt;"></div>`;
  const extra = `<link>/news/tides</link>${meta({ passthrough_url: "https://sea.example/tides" })}`;
  const { entry, all, warnings } = await readFile(wxr({ body, extra }));

  expect(entry.body).toBe(
    "[sea.example/tides](https://sea.example/tides)\n\n![](a.jpg)\n\n```video\nsrc: https://vimeo.com/1\n```",
  );
  expect(all("site")[0].feeds).toContain("/news?format=rss");
  expect(warnings).toEqual([]);
});

test("a gallery shows the post's attachments, and without any it is left out with a warning", async () => {
  const file = (name) => ({ post_type: "attachment", post_parent: 1, attachment_url: `/${name}` });
  const { entries, warnings } = await readFile(
    wxr({ body: "[gallery]" }, { body: "A [gallery]" }, file("a.jpg"), file("b.jpg"), file("c.mp3")),
  );

  expect(entries.map(({ body }) => body)).toEqual(["```gallery\n![](/a.jpg)\n![](/b.jpg)\n```", "A"]);
  expect(warnings).toEqual(["Post: Its [gallery] was left out: the export has no files for it."]);
});
