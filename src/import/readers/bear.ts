import { type Row, streamCsv } from "../input/csv.ts";
import { firstText, flagOf, textOf } from "../input/fields.ts";
import { addressesOf, oldUrl } from "../links/addresses.ts";
import { editProse } from "../links/regions.ts";
import { rewriteLinks } from "../links/rewrite.ts";
import type { Note } from "../warnings.ts";
import { readDate } from "./dates.ts";
import { withoutDeadHtml } from "./dead-html.ts";
import { type Found, type FoundEntry, notebook, type Reading } from "./reader.ts";

export async function* readBear(reading: Reading): AsyncGenerator<Found> {
  yield {
    type: "site",
    feeds: ["/atom/", "/rss/", "/feed/atom/", "/feed/rss/", "/feed.xml", "/rss.xml"],
    spellings: { lists: ["/blog/"], categories: ["/blog/?q=:name"] },
  };
  for (const file of reading.documents) {
    for await (const row of streamCsv(file, "title", reading)) yield entryOf(row, reading);
  }
}

function entryOf(row: Row, { timezone, baseUrl }: Reading): FoundEntry {
  const { notes, note } = notebook();
  const title = textOf(row.title);
  const slug = textOf(row.slug).replace(/^\/|\/$/g, "");
  const isPublished = flagOf(row.publish);
  if (isPublished === undefined)
    note(`Its “publish” cell is “${textOf(row.publish)}”, not True or False, so it is a draft.`, "hidden");
  const paths = [slug, textOf(row.alias)].filter(Boolean).map((path) => `/${path}/`.replace(/\/+/g, "/"));
  return {
    type: "entry",
    key: `bear:${firstText(row.uid, slug, title)}`,
    feedId: slug && oldUrl(baseUrl, `/${slug}/`),
    kind: flagOf(row.ispage) ? "page" : "post",
    title,
    slug: slug.replace(/.*\//, ""),
    body: bodyOf(row.content ?? "", title, note),
    summary: textOf(row.metadescription),
    status: isPublished ? "published" : "draft",
    writtenDate: firstText(row.publisheddate, row.firstpublishedat),
    date: readDate(firstText(row.publisheddate, row.firstpublishedat), { timezone, note }),
    updated: readDate(textOf(row.lastmodified), { timezone, note }),
    categories: tagsOf(firstText(row.alltags, row.tags)),
    // The export lacks the navigation, which is the only way to a page on Bear.
    inNavigation: flagOf(row.ispage) ? isPublished === true : undefined,
    fields: {
      language: textOf(row.lang),
      canonical_url: textOf(row.canonicalurl),
      pinned: flagOf(row.pinned),
    },
    cover: textOf(row.metaimage) || undefined,
    addresses: addressesOf(paths),
    comments: [],
    notes,
  };
}

/** A JSON list, a Python list or names between commas. */
function tagsOf(cell: string): string[] {
  const quoted = cell.startsWith("[") ? cell.match(/"(?:[^"\\]|\\.)*"|'[^']*'/g) : null;
  const unescaped = (name: string) =>
    name
      .slice(1, -1)
      .replace(
        /\\(?:u([\da-f]{4})|(.))/gi,
        (_, code, other) => other ?? String.fromCharCode(Number(`0x${code}`)),
      );
  return quoted?.map(unescaped) ?? cell.replace(/^\[|\]$/g, "").split(",");
}

function bodyOf(content: string, title: string, note: Note): string {
  const filled = editProse(content, (prose) =>
    prose.replace(/\{\{\s*([\w-]+)[^{}]*\}\}/g, (all, name) => {
      if (name === "post_title") return title;
      note(`Bear's {{ ${name} }} has no counterpart, and stays as text.`, "text");
      return all;
    }),
  );
  // Bear opens `tab:` links in a new tab.
  return rewriteLinks(withoutDeadHtml(filled, note), (destination) => destination.replace(/^tab:/, ""));
}
