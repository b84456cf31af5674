import { createHash } from "node:crypto";
import { symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { Invalid } from "../../src/errors.ts";
import { fileOf, fixture, folderOf, read, readFile, readFolder, wxr, zipOf } from "./sources.ts";

const NAMES = ["wordpress.xml", "takeout.atom", "ghost.json", "movable-type.txt", "bear.csv", "post.md"];
const western = (text) => Buffer.from(text.replaceAll("“", "\x93").replaceAll("”", "\x94"), "latin1");
const refusal = async (reading) => {
  const error = await reading.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Invalid);
  return error.message;
};

describe.each(NAMES)("%s", (name) => {
  test.each([
    ["a byte-order mark and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["CR", (text) => text.replaceAll("\n", "\r")],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16 and no mark", (text) => Buffer.from(text, "utf16le").swap16()],
    ["Windows-1252", western],
    ["macOS's zip", (text) => zipOf({ [name]: text, [`__MACOSX/._${name}`]: "\0\0", ".DS_Store": "\0" })],
  ])("reads the same with %s", async (_, save) => {
    const { entries } = await readFile(fixture(name), name);

    expect((await readFile(save(fixture(name)), name)).entries).toEqual(entries);
  });

  test("is known by its content, and reads the same twice", async () => {
    const { source, items } = await readFile(fixture(name), "upload.bin");
    const again = [];
    for await (const item of source.items()) again.push(item);

    expect(source.format).toBe((await readFile(fixture(name), name)).source.format);
    expect(again).toEqual(items);
  });
});

test("a legacy encoding is declared, named, or guessed with a warning", async () => {
  const japanese = Buffer.from(
    "82b182f182c982bf82cd814190a28a4581428da193fa82cd82a282a293568b4382c582b7",
    "hex",
  );
  const [before, after] = wxr({ body: "@" }).split("@");
  const xml = (start) => Buffer.concat([Buffer.from(start), japanese, Buffer.from(after)]);
  const results = [
    await readFile(xml(before.replace("?>", ' encoding="Shift_JIS"?>'))),
    await readFile(xml(before), "a.xml", { encoding: "shift_jis" }),
    await readFile(xml(before), "a.xml"),
  ];

  for (const { entry } of results) expect(entry.body).toBe("こんにちは、世界。今日はいい天気です");
  expect(results.map(({ warnings }) => warnings)).toEqual([
    [],
    [],
    [expect.stringContaining("read as shift_jis")],
  ]);
});

test("a stray byte does not spoil a UTF-8 file", async () => {
  const { entry, warnings } = await readFile(
    Buffer.concat([Buffer.from("naïve café "), western("“")]),
    "a.md",
  );

  expect(entry.body).toBe("naïve café “");
  expect(warnings).toEqual([expect.stringContaining("bytes that are not UTF-8")]);
});

test("no link leads out of a folder", async () => {
  const outside = folderOf({ "secret.md": "Secret", "secret.png": "png", "blog/a.md": "Text" });
  symlinkSync(join(outside, "secret.md"), join(outside, "blog/b.md"));
  symlinkSync(outside, join(outside, "blog/up"));
  const { entries, links, warnings } = await read(join(outside, "blog"));

  expect(entries.map(({ body }) => body)).toEqual(["Text"]);
  expect(warnings).toHaveLength(2);
  for (const path of ["../secret.png", "up/secret.png", join(outside, "secret.png")]) {
    expect(links.resolve(path, entries[0])).toEqual({ type: "missing" });
  }
});

test("no path or link leads out of a zip", async () => {
  const link = [Buffer.from("../secret.md"), { os: 3, attrs: 0o120777 << 16 }];
  const { source, warnings } = await readFile(
    zipOf({ "a.md": "A", "../b.md": "B", "/c.md": "C", "..\\d.md": "D", "e.md": link }),
  );

  expect([...source.files.keys()]).toEqual(["a.md"]);
  expect(warnings).toHaveLength(4);
});

test("no alias leads out of the site", async () => {
  const { entry } = await readFile(
    "---\naliases: [/../a/, /b/%2e%2e%2f%2e%2e/c/, 'javascript:d']\n---\n",
    "a.md",
  );

  expect(entry.addresses).toEqual(["/a/"]);
});

test("XML entities are neither fetched nor expanded", async () => {
  const secret = fileOf("Secret");
  const doctype = `<!DOCTYPE rss [<!ENTITY a SYSTEM "file://${secret}"><!ENTITY b "&a;&a;">]>`;
  const { entry, warnings } = await readFile(wxr({ title: "&a; &b;" }).replace("<rss", `${doctype}<rss`));

  expect(entry.title).toBe("&a; &b;");
  expect(warnings).toEqual(["export declares XML entities, which were not expanded."]);
});

test("a site folder wins over the export that it was made from, and an export over its README", async () => {
  const site = await readFolder({ "a.md": "A", "b.md": "B", "old.xml": wxr({}) });
  const exported = await readFolder({ "README.md": "A", "old.xml": wxr({}) });

  expect([site.source.format, exported.source.format]).toEqual(["markdown", "wordpress"]);
  expect(site.warnings).toEqual([expect.stringContaining("old.xml (WordPress WXR) was not read")]);
});

test.each([
  ["an empty file", () => "", /is empty/],
  ["a sign-in page", () => "<!DOCTYPE html><title>Log in</title>", /web page, not an export/],
  ["other JSON", () => '{ "name": "x" }', /not a blog export. Pressrun reads WordPress/],
  ["half an XML export", () => fixture("wordpress.xml").slice(0, 2500), /incomplete/],
  ["half a JSON export", () => fixture("ghost.json").slice(0, 500), /not valid JSON/],
  ["half a zip", () => zipOf({ "a.md": "A" }).subarray(0, 60), /damaged or incomplete/],
  ["a zip of zeros", () => zipOf({ "a.md": new Uint8Array(65 * 2 ** 20) }), /over 200 times its size/],
  ["deep folders", () => zipOf({ [`${"a/".repeat(40)}a.md`]: "A" }), /more than 40 folders deep/],
  ["deep XML", () => wxr({ extra: "<a>".repeat(200) }), /more than 200 deep/],
  ["an endless entry", () => wxr({ body: "x".repeat(34 * 2 ** 20) }), /An entry in export is over 32 MB/],
])("%s is refused with its cause", async (_, content, message) => {
  expect(await refusal(readFile(content()))).toMatch(message);
});

test.each([0, 6])(
  "large files in a zip at level %i can be opened one after another, and left",
  async (level) => {
    const parts = Array.from({ length: 8 }, (_, n) => {
      const extra = `<!-- ${createHash("shake256", { outputLength: 200_000 }).update(`${n}`).digest("hex")} -->`;
      return [`part-${n}.xml`, Buffer.from(wxr({ post_id: n + 1, extra }))];
    });

    const { entries } = await readFile(zipSync(Object.fromEntries(parts), { level }));

    expect(entries).toHaveLength(8);
  },
);

test("a file over its limit is refused before it is read", async () => {
  const path = fileOf(fixture("ghost.json"));
  truncateSync(path, 257 * 2 ** 20);

  expect(await refusal(read(path))).toBe("export is 257 MB, and the limit is 256 MB.");
});

test("a missing path and wrong options are refused", async () => {
  expect(await refusal(read(join(folderOf({}), "gone")))).toMatch(/no file or folder/);
  expect(await refusal(readFile("A", "a.md", { timezone: "Mars" }))).toMatch(/not a time zone/);
  expect(await refusal(readFile("A", "a.md", { encoding: "klingon" }))).toMatch(/not an encoding/);
});
