import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { picture } from "./importing.ts";
import { readFile, readFolder, zipOf } from "./sources.ts";

const FEED = "<rss><channel><item><title>A</title></item></channel></rss>";

test.each([
  ["a PDF", () => "%PDF-1.7\n"],
  ["a Word file", () => zipOf({ "[Content_Types].xml": "<Types/>", "word/document.xml": "<w:document/>" })],
  ["a picture", picture],
  ["a video", () => Buffer.from("\0\0\0\x18ftypmp42\0\0\0\0mp42isom")],
  ["a SQL dump", () => "-- MySQL dump 10.13\nCREATE TABLE wp_posts ();"],
  ["a .wpress backup", () => "package.json".padEnd(4377, "\0")],
  ["a list of subscribers", () => "Name;Email Address\r\nAnn;ann@mail.example"],
  ["an OPML list", () => '<?xml version="1.0"?>\n<!-- a > b --><opml><body/></opml>'],
  ["a sitemap", () => '<?xml version="1.0"?><urlset/>'],
  ["a .gz archive", () => gzipSync("a")],
  ["a Twitter (X) archive", () => zipOf({ "Your archive.html": "<html>", "data/tweets.js": "[]" })],
  ["a web page", () => `<!DOCTYPE html>\n<html><pre>${FEED}</pre>`],
  ["part of a Substack export", () => zipOf({ "posts/1.a.html": "<p>A", "posts/2.b.html": "<p>B" })],
])("%s is named, with what is read", async (what, content) => {
  const error = await readFile(await content(), "upload").catch((thrown) => thrown);

  expect(error.message).toContain(`upload is ${what}`);
  expect(error.message).toContain("Pressrun reads WordPress");
});

test("a site folder with built feeds is a Markdown folder", async () => {
  const { source, warnings } = await readFolder({
    "content/a.md": "---\ndate: 2020-01-01\n---\nA",
    "public/index.xml": FEED,
    "public/tags/a/index.xml": FEED,
    "feed.xml": "<feed><title>{{ title }}</title></feed>",
  });

  expect(source.format).toBe("markdown");
  expect(warnings.join()).not.toContain(".xml");
});

test.each([
  ["post.md", "title,publish,content\nA,True,Text\n"],
  ["post.txt", "---\ntitle: My export\n---\n```\ntitle,publish,content\nA,True,Text\n```\n"],
  ["pelican.txt", "Title: Tides\nDate: 2020-01-01\n\nText\n"],
])("%s is one Markdown post", async (name, text) => {
  const { source, entries } = await readFile(text, name);

  expect([source.format, entries.length]).toEqual(["markdown", 1]);
});

test("of a vault's hidden folders, only its settings are listed", async () => {
  const { source } = await readFolder({
    "Harbour.md": "A",
    ".obsidian/app.json": "{}",
    ".obsidian/plugins/sync/data.json": "{}",
    ".trash/Old.md": "B",
  });

  expect([...source.files.keys()].sort()).toEqual([".obsidian/app.json", "Harbour.md"]);
});
