import { commentText, summaryText, titleText } from "../../../markdown/from-html/text.ts";
import { numberOf } from "../../input/fields.ts";
import type { XmlElement } from "../../input/xml-builder.ts";
import type { Comment, Entry } from "../../items.ts";
import { addressesOf, percentDecoded } from "../../links/addresses.ts";
import type { Note } from "../../warnings.ts";
import { type DateRules, readDate } from "../dates.ts";
import { type FoundEntry, hiddenNote, notebook } from "../reader.ts";
import { bodyOf } from "./body.ts";
import { type Library, taxonomyOf } from "./library.ts";
import { fieldsFrom, metaOf, noteOtherFields, withLinkAndPlayers } from "./meta.ts";
import { MEMBERS_ONLY } from "./shortcodes.ts";

const PAYWALL = /<!-- wp:(premium-content\/|jetpack\/paywall)/i;

export function entryOf(
  item: XmlElement,
  kind: Entry["kind"],
  library: Library,
  timezone: string,
): FoundEntry {
  const { notes, note } = notebook();
  const rules = { timezone, note };
  const id = item.text("wp:post_id");
  const html = item.child("content:encoded")?.content ?? "";
  const date = dateOf(item, "wp:post_date", rules) ?? readDate(item.text("pubdate"), rules);
  const { baseUrl } = library.site;
  noteOtherFields(item, note);
  return {
    type: "entry",
    key: library.keyOf(id || item.text("guid") || item.text("link") || item.text("title")),
    feedId: item.text("guid"),
    kind,
    title: titleText(item.text("title")),
    slug: percentDecoded(item.text("wp:post_name")).replace(/__trashed(-\d+)?$/, ""),
    body: withLinkAndPlayers(
      bodyOf(html, { id, library, note, footnotes: metaOf(item, "footnotes")[0] }),
      item,
    ),
    summary: summaryText(item.text("excerpt:encoded")),
    status: statusOf(item, html, date, note),
    date,
    writtenDate: item.text("wp:post_date") || item.text("wp:post_date_gmt") || item.text("pubdate"),
    updated: dateOf(item, "wp:post_modified", rules),
    author: library.people.nameOf(item.text("dc:creator")) || undefined,
    categories: item.all("category").flatMap((term) => (taxonomyOf(term) ? titleText(term.text()) : [])),
    position: kind === "page" ? numberOf(item.text("wp:menu_order")) : undefined,
    inNavigation: kind === "page" ? isInMenu(item, library) : undefined,
    cover: coverOf(item, library, note),
    fields: fieldsFrom(item),
    addresses: addressesOf(oldUrls(item, kind), baseUrl),
    comments: item
      .all("wp:comment")
      .map((comment) => ({ ...commentOf(comment, rules), byMember: library.people.wrote(comment) })),
    notes,
  };
}

/** Drafts have a zero GMT date, and only the blog's local one. */
function dateOf(element: XmlElement, name: string, rules: DateRules): Date | undefined {
  return (
    readDate(element.text(`${name}_gmt`), { ...rules, timezone: "UTC" }) ??
    readDate(element.text(name), rules)
  );
}

function statusOf(item: XmlElement, html: string, date: Date | undefined, note: Note): Entry["status"] {
  const status = item.text("wp:status").toLowerCase();
  if (status === "trash") return "trash";
  if (status === "draft" || status === "auto-draft") return "draft";
  const access = metaOf(item, "_jetpack_newsletter_access")[0] ?? "";
  const reasons: [boolean, string][] = [
    [status === "future" && !(date && date > new Date()), "scheduled for a time that has passed"],
    [status !== "publish" && status !== "future", status ? `marked ${status}` : "without a status"],
    [item.text("wp:post_password") !== "", "protected by a password"],
    [
      access.includes("subscribers") || MEMBERS_ONLY.test(html) || PAYWALL.test(html),
      "wholly or partly for members only",
    ],
  ];
  const why = reasons.find(([applies]) => applies)?.[1];
  if (why) note(hiddenNote(why), "hidden");
  return why ? "draft" : "published";
}

/** Without a menu, WordPress themes list the top-level pages. */
function isInMenu(item: XmlElement, { menus }: Library): boolean | undefined {
  const isNested = Number(item.text("wp:post_parent")) > 0;
  if (menus.pages.size === 0) return isNested ? false : undefined;
  return !isNested && menus.pages.has(item.text("wp:post_id"));
}

function coverOf(item: XmlElement, library: Library, note: Note): string | undefined {
  const [id] = metaOf(item, "_thumbnail_id");
  const url = library.attachments.get(id ?? "")?.url;
  if (Number(id) > 0 && !url) note(`Its featured image (attachment ${id}) is not in the export.`, "missing");
  return url;
}

function oldUrls(item: XmlElement, kind: Entry["kind"]): string[] {
  const id = item.text("wp:post_id");
  const link = item.text("link").replace(/__trashed(-\d+)?/, "");
  const renamed = metaOf(item, "_wp_old_slug")
    .filter(Boolean)
    .map((slug) => {
      return !link || link.includes("?") ? `/${slug}/` : link.replace(/[^/]+?(?=(\.html?)?\/?$)/, () => slug);
    });
  const redated = metaOf(item, "_wp_old_date").map((day) =>
    link.replace(
      /\/\d{4}\/\d\d\/(\d\d\/)?/,
      (all) => `/${day.replaceAll("-", "/").slice(0, all.length - 2)}/`,
    ),
  );
  const byId = id ? [`/?p=${id}`, kind === "page" ? `/?page_id=${id}` : ""] : [];
  return [link, ...renamed, ...redated, ...byId];
}

function commentOf(comment: XmlElement, rules: DateRules): Comment {
  const text = (name: string) => comment.text(`wp:comment_${name}`);
  // Other types are editors' notes and plugins' records, which readers never saw.
  const isPublic = /^(|comment|pingback|trackback|webmention|mention|review)$/.test(text("type"));
  if (text("approved") === "trash") rules.note("Its trashed comments are among the spam.", "detail");
  const isApproved = isPublic && /^(1|approved?)$/.test(text("approved"));
  return {
    key: text("id"),
    parentKey: Number(text("parent")) > 0 ? text("parent") : undefined,
    author: titleText(text("author")),
    email: text("author_email"),
    url: text("author_url"),
    body: commentText(text("content")),
    date: dateOf(comment, "wp:comment_date", rules),
    status: isApproved ? "approved" : /^(spam|trash)$/.test(text("approved")) ? "spam" : "pending",
  };
}
