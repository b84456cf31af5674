import { escapeUTF8 } from "entities";
import { Invalid } from "../../../errors.ts";
import {
  type Fields,
  fieldsOf,
  firstText,
  isFields,
  listOf,
  parsedJson,
  textOf,
  textsOf,
} from "../../input/fields.ts";
import { readText } from "../../input/text.ts";
import type { SourceFile } from "../../items.ts";
import { LIMITS } from "../../limits.ts";
import type { Reading } from "../reader.ts";
import type { FeedItem, Part } from "./parts.ts";

/** JSON Feed 1 and 1.1. */
export async function* jsonParts(file: SourceFile, reading: Reading): AsyncGenerator<Part> {
  const feed = parsedJson(await readText(file, reading, LIMITS.jsonBytes));
  if (!isFields(feed))
    throw new Invalid(`${file.path} is not valid JSON, and may be incomplete. Save it again.`);
  yield {
    type: "about",
    title: textOf(feed.title),
    description: textOf(feed.description),
    language: textOf(feed.language),
    link: textOf(feed.home_page_url),
    self: textOf(feed.feed_url),
    author: authorOf(feed),
  };
  for (const item of listOf(feed.items).filter(isFields)) yield itemOf(item);
}

function authorOf({ authors, author }: Fields): string {
  return firstText(fieldsOf(listOf(authors)[0]).name, fieldsOf(author).name, author);
}

function itemOf(item: Fields): FeedItem {
  return {
    type: "item",
    id: textOf(item.id),
    title: textOf(item.title),
    link: textOf(item.url),
    related: textOf(item.external_url),
    html: textOf(item.content_html) || escapeUTF8(textOf(item.content_text)),
    summaryHtml: escapeUTF8(textOf(item.summary)),
    date: textOf(item.date_published),
    updated: textOf(item.date_modified),
    author: authorOf(item),
    categories: textsOf(item.tags),
    picture: firstText(item.image, item.banner_image),
    attachments: listOf(item.attachments)
      .map(fieldsOf)
      .map((each) => ({
        url: textOf(each.url),
        mediaType: textOf(each.mime_type),
        title: textOf(each.title),
      })),
  };
}
