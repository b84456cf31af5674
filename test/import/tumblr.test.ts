import { expect, test } from "vitest";
import { readFile, readFolder, zipOf } from "./sources.ts";

const post = (html, tags = "") => `
  <!DOCTYPE HTML><html><head><link rel="stylesheet" href="../style.css"/></head><body>${html}
  <div id="footer"> <span id="timestamp"> August 1st, 2020 9:36pm </span> ${tags}</div></body></html>`;
const PHOTO = post(
  '<h1></h1><img src="../../media/123.jpg"/><p>Dusk',
  '<span class="tag">sea &amp; sky</span>',
);
const REST = { "media/123.png": "png", "conversations/bob.xml": "<conversation/>" };

test.each([
  ["a zip in the zip", () => readFile(zipOf({ ...REST, "posts.zip": zipOf({ "html/123.html": PHOTO }) }))],
  ["a zip in a folder", () => readFolder({ ...REST, "posts.zip": zipOf({ "html/123.html": PHOTO }) })],
  ["an unpacked folder", () => readFolder({ ...REST, "posts/html/123.html": PHOTO })],
])("an untitled photo arrives from %s with its date, tags and picture", async (_, reading) => {
  const { source, entries, links, warnings } = await reading();

  expect(source.format).toBe("tumblr");
  expect(entries).toMatchObject([
    {
      title: "",
      body: "![](/media/123.png)\n\nDusk",
      status: "published",
      date: new Date("2020-08-01T19:36Z"),
      categories: ["sea & sky"],
      addresses: ["/post/123"],
    },
  ]);
  expect(links.resolve("/media/123.png", entries[0]).type).toBe("file");
  expect(warnings).toEqual([
    expect.stringContaining("does not say which posts were drafts or private"),
    expect.stringContaining("not read: conversations/bob.xml"),
  ]);
});

test("posts.xml tells which posts were not public", async () => {
  const states = [
    'url-with-slug="https://ann.example/post/1/dusk"',
    'private="true"',
    'state="draft"',
    'state="queued"',
  ];
  const { entries } = await readFolder({
    "posts/posts.xml": `<tumblr><posts>${states.map((state, n) => `<post id="${n + 1}" ${state}/>`).join("")}</posts></tumblr>`,
    ...Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`posts/html/${n}.html`, post("<p>A</p>")])),
  });

  expect(entries.map(({ status }) => status)).toEqual(["published", "draft", "draft", "draft", "draft"]);
  expect(entries[0]).toMatchObject({
    addresses: ["/post/1", "/post/1/dusk"],
    feedId: "https://ann.example/post/1",
  });
});

test("posts that were unpacked and sorted count, and not the zip beside them", async () => {
  const { entries } = await readFolder({
    "posts.zip": zipOf({ "html/1.html": PHOTO, "html/2.html": PHOTO }),
    "posts/drafts/1.html": PHOTO,
  });

  expect(entries).toMatchObject([{ key: "tumblr:1", status: "draft" }]);
});

test("links lead straight to their pages, and pictures and videos to the export's files", async () => {
  const remote = (name) => `<p><img src="https://64.media.tumblr.com/${name}.jpg"/></p>`;
  const { entries } = await readFolder({
    "html/1.html": post(`<h1>Ann's boat</h1>${remote("a")}${remote("b")}`),
    "html/2.html": post(
      '<p><a href="https://ann.example/post/1/boat">Mine</a> <a href="https://href.li/?https://b.example/">B</a></p><embed src="../../media/2.mp4">',
    ),
    ...Object.fromEntries(["1_0.jpg", "1_1.jpg", "2.mp4"].map((name) => [`media/${name}`, name])),
  });

  expect(entries).toMatchObject([
    { title: "Ann's boat", slug: "boat", body: "![](/media/1_0.jpg)\n\n![](/media/1_1.jpg)" },
    { body: "[Mine](/post/1) [B](https://b.example/)\n\n```video\nsrc: /media/2.mp4\n```" },
  ]);
});

test("a picture that the export lacks is named, and not sought on the old host", async () => {
  const { entry, warnings } = await readFile(PHOTO, "123.html", { baseUrl: "https://ann.example/" });

  expect(entry.body).toBe("Dusk");
  expect(warnings[0]).toContain("The export has no media/123.jpg");
});

test("the inner zip is held to the limits of a zip", async () => {
  const outer = (inner) => readFile(zipOf({ "posts.zip": inner }));

  await expect(outer(zipOf({ "1.html": PHOTO }).subarray(0, 60))).rejects.toThrow("posts.zip is damaged");
  await expect(outer(zipOf({ "1.html": new Uint8Array(65 * 2 ** 20) }))).rejects.toThrow(
    "200 times its size",
  );
  expect((await outer(zipOf({ "1.html": PHOTO, "../2.html": PHOTO }))).entries).toHaveLength(1);
});
