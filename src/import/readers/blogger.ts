import { posix } from "node:path";
import { htmlToMarkdown } from "../../markdown/from-html/convert.ts";
import { commentText, titleText } from "../../markdown/from-html/text.ts";
import { streamCsv } from "../input/csv.ts";
import { detached, readText } from "../input/text.ts";
import { streamXml } from "../input/xml.ts";
import type { XmlElement } from "../input/xml-builder.ts";
import type { Comment, Entry, SourceFile } from "../items.ts";
import { LIMITS } from "../limits.ts";
import { addressesOf, percentDecoded } from "../links/addresses.ts";
import type { Note } from "../warnings.ts";
import { factsOf, menuIn, type Settings, withVideoLinks } from "./blogger-site.ts";
import { readDate } from "./dates.ts";
import { type Found, type FoundEntry, hiddenNote, notebook, type Reading } from "./reader.ts";
import { zoneOfDates } from "./zone.ts";

/** Reads both the classic export and Takeout's feed. Comments are entries of their own, in any order. */
export async function* readBlogger(reading: Reading): AsyncGenerator<Found> {
  const comments = new Map<string, Map<string, Comment>>();
  /** Who wrote the posts, by profile. */
  const authors = new Map<string, string>();
  const profiles = new Map<Comment, string>();
  const blogs = new Map<SourceFile, Settings>();
  for (const file of reading.documents) {
    const settings = await takeoutSettings(file, reading);
    const dates: string[] = [];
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
      else if (kind === "post" || kind === "page") {
        blogs.set(file, settings);
        dates.push(detached(element.text("published")));
        authors.set(profileOf(element), authorOf(element));
      } else if (kind === "comment") {
        const post = detached(
          element.child("thr:in-reply-to")?.attributes.ref ?? element.text("blogger:parent"),
        );
        const comment = commentOf(element, reading);
        profiles.set(comment, profileOf(element));
        comments.set(post, (comments.get(post) ?? new Map()).set(comment.key, comment));
      } else if (kind) {
        if (kind === "template") settings.template = element.text("content");
        reading.warn(`Blogger's ${kind} was not carried over.`, "detail");
      }
    }
    settings.blogtimezone ||= zoneOfDates(dates);
  }
  if (blogs.size > 1)
    reading.warn(
      `There are ${blogs.size} blogs in this export, and all were read. For one, import its own folder.`,
      "reading",
    );
  for (const [comment, profile] of profiles) comment.byMember = profile !== "" && authors.has(profile);
  for (const [profile, name] of authors)
    if (name && profile.startsWith("http")) yield { type: "author", name, links: [profile], addresses: [] };

  for (const [file, settings] of blogs) {
    yield factsOf(settings, menuIn(settings.template ?? (await takeoutTheme(file, reading))));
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
    reading.warn(
      `${size} of the comments belong to ${post}, which is not in the export, and were left out.`,
      "left-out",
    );
}

async function takeoutSettings(feed: SourceFile, reading: Reading): Promise<Settings> {
  const file = reading.files.get(posix.join(posix.dirname(feed.path), "settings.csv"));
  if (file) for await (const row of streamCsv(file, "blog_name", reading)) return row;
  return {};
}

async function takeoutTheme(feed: SourceFile, reading: Reading): Promise<string> {
  const file = reading.files.get(posix.join(posix.dirname(feed.path), "theme-layouts.xml"));
  return file && file.size() < LIMITS.recordCharacters
    ? readText(file, reading, LIMITS.recordCharacters)
    : "";
}

function authorOf(element: XmlElement): string {
  // Blogger's word for a profile that is hidden or gone.
  return (
    element
      .child("author")
      ?.text("name")
      .replace(/^Unknown$/, "") ?? ""
  );
}

/** Empty for someone who was not signed in, and so could type any name and address. */
function profileOf(element: XmlElement): string {
  const author = element.child("author");
  if (author?.child("blogger:type") && author.text("blogger:type") !== "BLOGGER") return "";
  const uri = author?.text("uri").replace(/^http:/, "https:") ?? "";
  if (/^https:\/\/(www|draft)\.blogger\.com\/profile\//.test(uri)) return uri;
  return author?.child("blogger:type") ? authorOf(element) : "";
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
  const writtenDate = element.text("published") || element.text("blogger:created");
  const date = readDate(writtenDate, { timezone, note });
  const labels = element.all("category").filter((category) => !isKind(category));
  return {
    type: "entry",
    key: `blogger:${element.text("id").replace(/^tag:[^:]*:/, "")}`,
    feedId: element.text("id"),
    title: titleText(element.text("title")),
    slug: percentDecoded(posix.basename(addresses[0] ?? "", ".html")),
    body: htmlToMarkdown(withVideoLinks(element.text("content") || element.text("summary"), note), { note }),
    summary: element.text("blogger:metadescription"),
    status: statusOf(element, settings, date, note),
    writtenDate,
    date,
    updated: readDate(element.text("updated"), { timezone, note }),
    author: authorOf(element) || undefined,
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
  note(hiddenNote("on a private blog"), "hidden");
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
