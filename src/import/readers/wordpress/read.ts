import { titleText } from "../../../markdown/from-html/text.ts";
import { streamXml } from "../../input/xml.ts";
import type { XmlElement } from "../../input/xml-builder.ts";
import type { SourceFile } from "../../items.ts";
import type { Found, Reading } from "../reader.ts";
import { entryOf } from "./entry.ts";
import { Library } from "./library.ts";

/** Items that are WordPress's or a plugin's own records, not something that an author wrote. */
const MACHINERY =
  /^(wp_|nav_menu_item|revision|custom_css|customize_|oembed_|acf|feedback|flamingo_|shop_|user_request)/;

export async function* readWordPress(reading: Reading): AsyncGenerator<Found> {
  for (const [library, files] of await blogsOf(reading)) {
    yield library.site;
    yield* library.categories();
    yield* library.media();
    const leftOut = new Map<string, number>();
    for (const file of files) {
      for await (const item of streamXml(file, "channel", reading)) {
        if (item.name !== "item") continue;
        const type = item.text("wp:post_type").toLowerCase() || "post";
        if (type === "post" || type === "page") yield entryOf(item, type, library, reading.timezone);
        else if (MACHINERY.test(type)) leftOut.set(type, (leftOut.get(type) ?? 0) + 1);
        else yield* otherItem(item, type);
      }
    }
    const counts = [...leftOut].map(([type, count]) => `${type} (${count})`).join(", ");
    if (counts) reading.warn(`WordPress's own records were not carried over: ${counts}.`);
  }
}

/** A large blog is exported as several files, which share their attachments and ids. */
async function blogsOf(reading: Reading): Promise<Map<Library, SourceFile[]>> {
  const byUrl = new Map<string, Library>();
  const blogs = new Map<Library, SourceFile[]>();
  for (const file of reading.documents) {
    let library = new Library();
    for await (const element of streamXml(file, "channel", reading)) {
      if (element.name === "link") {
        library = byUrl.get(element.text()) ?? library;
        byUrl.set(element.text(), library);
      }
      library.add(element);
    }
    blogs.set(library, [...(blogs.get(library) ?? []), file]);
  }
  return blogs;
}

function* otherItem(item: XmlElement, type: string): Generator<Found> {
  const name = `“${titleText(item.text("title")) || item.text("wp:post_id")}”`;
  const comments = item.all("wp:comment").length;
  if (type !== "attachment")
    yield {
      type: "warning",
      kind: "left-out",
      message: `${name} was left out: it is a ${type}, not a post or page.`,
    };
  else if (comments > 0)
    yield {
      type: "warning",
      kind: "left-out",
      message: `Comments on the file ${name} were left out (${comments}).`,
    };
}
