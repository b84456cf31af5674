import { titleText } from "../../../markdown/from-html/text.ts";
import { streamXml } from "../../input/xml.ts";
import type { XmlElement } from "../../input/xml-builder.ts";
import type { SourceFile } from "../../items.ts";
import type { Found, Reading } from "../reader.ts";
import { entryOf } from "./entry.ts";
import { Library, typeOf } from "./library.ts";
import { MACHINERY, Shape } from "./shape.ts";

export async function* readWordPress(reading: Reading): AsyncGenerator<Found> {
  for (const [library, files] of await blogsOf(reading)) {
    const { sections, postsPage } = reading.keepAddresses ? library.shape : new Shape();
    yield library.facts(reading);
    yield* library.people.authors();
    yield* library.categories();
    yield* library.media();
    const leftOut = new Map<string, number>();
    for (const file of files) {
      for await (const item of streamXml(file, "channel", reading)) {
        if (item.name !== "item") continue;
        const type = typeOf(item);
        const section = sections.get(type);
        if (type === "page" && item.text("wp:post_id") === postsPage?.id)
          reading.warn(
            `The empty page ${postsPage.address} stood for the list of posts, and now leads there.`,
            "site",
          );
        else if (section) yield { ...entryOf(item, "post", library, reading.timezone), section };
        else if (type === "post" || type === "page") yield entryOf(item, type, library, reading.timezone);
        else if (/^(nav_menu_item|wp_navigation)$/.test(type)) continue;
        else if (MACHINERY.test(type)) leftOut.set(type, (leftOut.get(type) ?? 0) + 1);
        else yield* otherItem(item, type);
      }
    }
    const counts = [...leftOut].map(([type, count]) => `${type} (${count})`).join(", ");
    if (counts) reading.warn(`WordPress's own records were not carried over: ${counts}.`, "detail");
    for (const [type, { title }] of sections)
      reading.warn(
        `The post type ${type} became the section “${title}”. See that it was meant for readers.`,
        "site",
      );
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
