// What the tests of a site's shape do to a blog, and read from it.
import { load } from "cheerio";
import { saveEntry } from "../../src/content/entries/save.ts";
import { siteById } from "../../src/content/sites/site.ts";

export async function changeEntry(blog, { kind, id }, fields) {
  return saveEntry(blog.db, await siteById(blog.db, blog.site.id), { kind, id, authorId: null }, fields);
}

async function textsIn(blog, path, selector) {
  const $ = load(await blog.read(path), { xml: true });
  return [...$(selector)].map((element) => $(element).text());
}

export function feedTitles(blog, path) {
  return textsIn(blog, path, "item > title");
}

export async function sitemapOf(blog) {
  return (await textsIn(blog, "/sitemap.xml", "loc")).map((url) => new URL(url).pathname);
}

export async function movedTo(blog, path) {
  return (await blog.visit(path)).headers.location;
}
