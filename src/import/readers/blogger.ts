import { posix } from "node:path";
import { htmlToMarkdown } from "../../markdown/from-html/convert.ts";
import { commentText, titleText } from "../../markdown/from-html/text.ts";
import { streamCsv } from "../input/csv.ts";
import { detached } from "../input/text.ts";
import { streamXml } from "../input/xml.ts";
import type { XmlElement } from "../input/xml-builder.ts";
import type { Comment, Entry, SourceFile } from "../items.ts";
import { addressesOf, baseUrlOf, percentDecoded } from "../links/addresses.ts";
import type { Note } from "../warnings.ts";
import { readDate } from "./dates.ts";
import { type Found, type FoundEntry, hiddenNote, notebook, type Reading } from "./reader.ts";

/** Blogger's own settings by plain name, such as `blogname`. */
type Settings = Record<string, string | undefined>;

/** Reads both the classic export and Takeout's feed. Comments are entries of their own, in any order. */
export async function* readBlogger(reading: Reading): AsyncGenerator<Found> {
  const comments = new Map<string, Map<string, Comment>>();
  const blogs = new Map<SourceFile, Settings>();
  for (const file of reading.documents) {
    const settings = await takeoutSettings(file, reading);
    for await (const element of streamXml(file, "feed", reading)) {
      const kind = kindOf(element);
      if (element.name === "title") settings.blogname ??= element.text();
      else if (element.name === "link" && element.attributes.rel === "alternate")
        settings.url = element.attributes.href;
      else if (kind === "settings")
        settings[
          element
            .text("id")
            .replace(/.*\.|_/g, "")
            .toLowerCase()
        ] = element.text("content");
      else if (kind === "post" || kind === "page") blogs.set(file, settings);
      else if (kind === "comment") {
        const post = detached(
          element.child("thr:in-reply-to")?.attributes.ref ?? element.text("blogger:parent"),
        );
        const comment = commentOf(element, reading);
        comments.set(post, (comments.get(post) ?? new Map()).set(comment.key, comment));
      } else if (kind) reading.warn(`Blogger's ${kind} was not carried over.`);
    }
  }
  if (blogs.size > 1)
    reading.warn(
      `There are ${blogs.size} blogs in this export, and all were read. For one, import its own folder.`,
    );

  for (const [file, settings] of blogs) {
    const baseUrl = baseUrlOf(
      settings.url ?? (settings.blogsubdomain ? `https://${settings.blogsubdomain}.blogspot.com` : ""),
    );
    yield {
      type: "site",
      title: settings.blogname,
      description: settings.blogdescription || undefined,
      baseUrl,
    };
    for await (const element of streamXml(file, "feed", reading)) {
      const kind = kindOf(element);
      if (kind !== "post" && kind !== "page") continue;
      const id = element.text("id");
      yield {
        ...entryOf(element, settings, reading.timezone),
        kind,
        comments: [...(comments.get(id)?.values() ?? [])],
      };
      comments.delete(id);
    }
  }
  for (const [post, { size }] of comments)
    reading.warn(`${size} of the comments belong to ${post}, which is not in the export, and were left out.`);
}

async function takeoutSettings(feed: SourceFile, reading: Reading): Promise<Settings> {
  const file = reading.files.get(posix.join(posix.dirname(feed.path), "settings.csv"));
  if (file) for await (const row of streamCsv(file, "blog_name", reading)) return row;
  return {};
}

function kindOf(element: XmlElement): string {
  if (element.name !== "entry") return "";
  const classic = element.all("category").find(isKind)?.attributes.term?.replace(/.*#/, "");
  return (
    classic ??
    (element.text("blogger:type") || (element.child("thr:in-reply-to") ? "comment" : "post"))
  ).toLowerCase();
}

function isKind(category: XmlElement): boolean {
  return category.attributes.scheme?.endsWith("#kind") ?? false;
}

function linkOf(element: XmlElement, rel: string): string {
  return element.all("link").find(({ attributes }) => attributes.rel === rel)?.attributes.href ?? "";
}

function entryOf(
  element: XmlElement,
  settings: Settings,
  timezone: string,
): Omit<FoundEntry, "kind" | "comments"> {
  const { notes, note } = notebook();
  const addresses = addressesOf([element.text("blogger:filename") || linkOf(element, "alternate")]);
  const date = readDate(element.text("published") || element.text("blogger:created"), { timezone, note });
  const labels = element.all("category").filter((category) => !isKind(category));
  return {
    type: "entry",
    key: `blogger:${element.text("id").replace(/^tag:[^:]*:/, "")}`,
    feedId: element.text("id"),
    title: titleText(element.text("title")),
    slug: percentDecoded(posix.basename(addresses[0] ?? "", ".html")),
    body: htmlToMarkdown(element.text("content") || element.text("summary"), { note }),
    summary: element.text("blogger:metadescription"),
    status: statusOf(element, settings, date, note),
    date,
    updated: readDate(element.text("updated"), { timezone, note }),
    // Blogger's word for a profile that is hidden or gone.
    author:
      element
        .child("author")
        ?.text("name")
        .replace(/^Unknown$/, "") || undefined,
    categories: labels.map(({ attributes }) => detached(attributes.term ?? "")),
    addresses,
    notes,
  };
}

function statusOf(
  element: XmlElement,
  settings: Settings,
  date: Date | undefined,
  note: Note,
): Entry["status"] {
  const status = element.text("blogger:status").toUpperCase() || "LIVE";
  if (/TRASH|DELETED/.test(status) || element.text("blogger:trashed")) return "trash";
  const isDue = status === "LIVE" || (status === "SCHEDULED" && date !== undefined && date > new Date());
  if (!isDue || /yes|true/i.test(element.child("app:control")?.text("app:draft") ?? "")) return "draft";
  if (/^public$/i.test(settings.blogreadaccessmode || "public")) return "published";
  note(hiddenNote("on a private blog"));
  return "draft";
}

function commentOf(element: XmlElement, { timezone, warn }: Reading): Comment {
  const number = (id: string) => /\d+$/.exec(id)?.[0];
  const author = element.child("author");
  const status = element.text("blogger:status").toUpperCase() || "LIVE";
  const isRemoved = element
    .all("gd:extendedproperty")
    .some(({ attributes }) => attributes.name === "blogger.contentRemoved");
  const isLive =
    status === "LIVE" && !isRemoved && !element.text("blogger:trashed") && !element.child("app:control");
  return {
    key: number(element.text("id")) ?? element.text("id"),
    parentKey: number(element.text("blogger:inreplyto") || detached(linkOf(element, "related"))),
    author: author?.text("name") ?? "",
    email: author?.text("email").replace("noreply@blogger.com", "") ?? "",
    url: author?.text("uri") ?? "",
    body: commentText(element.text("content")),
    date: readDate(element.text("published"), { timezone, note: warn }),
    status: isLive ? "approved" : status.includes("SPAM") ? "spam" : "pending",
  };
}
