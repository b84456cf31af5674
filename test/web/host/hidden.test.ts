import { load } from "cheerio";
import { expect, test } from "vitest";
import { withNoIndex } from "../../../src/build/steps/no-index.ts";
import { editSite } from "../../../src/content/sites/edit.ts";
import { startBlog } from "../../support/blog.ts";

const TAG = '<meta name="robots" content="noindex, nofollow">';

test("a hidden site asks search engines to stay away, in any theme, until it is public again", async () => {
  const blog = await startBlog({ posts: 1 });
  const page = "<!DOCTYPE html><html><head><title>Mine</title></head><body>Text</body></html>";
  await blog.useTheme({
    "_default/single.html": page,
    "_default/list.html": page,
    "static/robots.txt": "Theme",
  });
  await blog.submit("/settings", { visibility: "hidden" });
  expect(await blog.read("/robots.txt")).toBe("User-agent: *\nDisallow: /\n");
  const content = Buffer.from("User-agent: *\nAllow: /\n");
  await editSite(blog.db, blog.site, "Added a root file", (tx) =>
    tx.insertInto("root_files").values({ site_id: blog.site.id, path: "robots.txt", content }).execute(),
  );

  expect(await blog.read("/robots.txt")).toBe("User-agent: *\nDisallow: /\n");
  expect(await blog.filesWith(TAG)).toEqual((await blog.files()).filter((file) => file.endsWith(".html")));
  for (const path of ["/", "/index.xml", "/none/"])
    expect((await blog.visit(path)).headers["x-robots-tag"]).toBe("noindex, nofollow");

  await blog.submit("/settings", { visibility: "public" });
  expect(await blog.read("/robots.txt")).toBe(String(content));
  expect(await blog.filesWith(TAG)).toEqual([]);
  expect((await blog.visit("/")).headers["x-robots-tag"]).toBeUndefined();
});

test.each([
  '<!doctype html>\n<html lang="de">\n<head prefix="og">\n<title>A</title></head><body>B',
  '<!DOCTYPE html><!-- <head> --><HTML lang="de"><HEAD><title>A</title>',
  '<!DOCTYPE html><html lang="de"><header>No head</header>',
  '<?xml version="1.0"?><!DOCTYPE html><html lang="de"><body>B',
])("the tag lands in the head of %j, and the doctype stays first", (html) => {
  const marked = withNoIndex(html);
  expect(load(marked)("html[lang=de] > head > meta[name=robots]")).toHaveLength(1);
  expect(marked.indexOf(TAG)).toBeGreaterThan(marked.search(/<html/i));
  expect(marked.replace(TAG, "")).toBe(html);
});
