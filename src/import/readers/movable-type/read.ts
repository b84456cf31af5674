import { posix } from "node:path";
import { htmlToMarkdown } from "../../../markdown/from-html/convert.ts";
import { commentText, summaryText, titleText } from "../../../markdown/from-html/text.ts";
import { MORE } from "../../../markdown/write.ts";
import type { Comment, Entry, SiteFacts } from "../../items.ts";
import { addressesOf, baseUrlOf, webUrl } from "../../links/addresses.ts";
import type { Note } from "../../warnings.ts";
import { type DateRules, readDate } from "../dates.ts";
import { withoutDeadHtml } from "../dead-html.ts";
import { withTodaysSyntax } from "../old-markdown.ts";
import { type Found, type FoundEntry, hiddenNote, notebook, type Reading } from "../reader.ts";
import { type Section, splitFields, streamRecords } from "./records.ts";

const CARRIED = /^(|BODY|EXTENDED BODY|EXCERPT|COMMENT|PING)$/;

export async function* readMovableType(reading: Reading): AsyncGenerator<Found> {
  const origins = new Set<string>();
  let permalink: string | undefined;
  for (const file of reading.documents) {
    for await (const sections of streamRecords(file, reading)) {
      const { fields } = splitFields(sections[0]?.text ?? "", /^/);
      const origin = webUrl(fields.get("UNIQUE URL")?.[0] ?? "")?.origin;
      if (origin && !origins.has(origin)) yield { type: "site", baseUrl: baseUrlOf(origin) };
      if (origin) origins.add(origin);
      const entry = await entryOf(fields, sections, reading.timezone);
      permalink ??= entry.addresses[0];
      yield entry;
    }
  }
  if (permalink) yield usualLists(permalink);
}

/** The defaults of Hatena, or else of Movable Type and TypePad, whose blog may be in a folder. */
function usualLists(permalink: string): SiteFacts {
  if (permalink.startsWith("/entry/")) {
    const dates = ["/archive/:year", "/archive/:year/:month"];
    const spellings = { lists: ["/archive"], dates, categories: ["/archive/category/:name"] };
    return { type: "site", feeds: ["/feed", "/rss"], spellings };
  }
  const root = /^(.*?\/)\d{4}\/\d\d\//.exec(permalink)?.[1] ?? "/";
  return {
    type: "site",
    feeds: ["atom.xml", "index.xml", "index.rdf", "rss.xml"].map((name) => root + name),
    spellings: {
      lists: [`${root}archives.html`, ...(root === "/" ? [] : [root])],
      dates: [`${root}:year/:month/`],
      categories: [`${root}:slug/`],
    },
  };
}

async function entryOf(
  fields: Map<string, string[]>,
  sections: Section[],
  timezone: string,
): Promise<FoundEntry> {
  const { notes, note } = notebook();
  const rules = { timezone, note, monthFirst: true };
  const field = (key: string) => fields.get(key)?.[0] ?? "";
  const section = (name: string) =>
    sections
      .flatMap((each) => (each.name === name ? each.text : []))
      .join("\n")
      .trimEnd();
  for (const { name, text } of sections) {
    if (!CARRIED.test(name) && text.trim())
      note(`Its ${name} (“${text.trim().slice(0, 100)}”) has no place here, and was left out.`, "detail");
  }
  const texts = [section("BODY"), section("EXTENDED BODY")].filter((text) => text.trim());
  const parts = await Promise.all(texts.map((text) => toMarkdown(text, field("CONVERT BREAKS"), note)));
  const writtenDate = field("DATE");
  const date = readDate(writtenDate, rules);
  const basename = field("BASENAME");
  const tags = (field("TAGS").match(/\s*"[^"]*"|[^,]+/g) ?? []).map((tag) =>
    tag.trim().replace(/^"|"$/g, ""),
  );
  const privateTags = tags.filter((tag) => tag.startsWith("@"));
  if (privateTags.length > 0) note(`Its private tags were left out: ${privateTags.join(", ")}.`, "detail");
  const categories = [field("PRIMARY CATEGORY"), ...(fields.get("CATEGORY") ?? []), ...tags];
  return {
    type: "entry",
    key: `movable-type:${date?.toLocaleDateString("sv", { timeZone: timezone }) ?? ""}/${basename || field("TITLE")}`,
    kind: "post",
    title: titleText(field("TITLE")),
    // Hatena's basenames are a date and a time, which make no slug.
    slug: /^[\d/]+$/.test(basename) ? "" : posix.basename(basename, ".html"),
    body: parts.join(`\n\n${MORE}\n\n`),
    summary: summaryText(section("EXCERPT")),
    status: statusOf(field("STATUS").toLowerCase(), date, note),
    writtenDate,
    date,
    author: titleText(field("AUTHOR")) || undefined,
    categories: categories.filter((name) => !privateTags.includes(name)).map(titleText),
    cover: field("IMAGE") || undefined,
    addresses: addressesOf(
      field("UNIQUE URL") ? [field("UNIQUE URL")] : usualPaths(basename, date, timezone),
    ),
    comments: sections
      .filter(({ name }) => /^(COMMENT|PING)$/.test(name))
      .map((each, index) => commentOf(each, index, rules)),
    notes,
  };
}

async function toMarkdown(text: string, mode: string, note: Note): Promise<string> {
  if (/commonmark|gfm/i.test(mode)) return withoutDeadHtml(text, note);
  if (/markdown/i.test(mode)) return withoutDeadHtml(withTodaysSyntax(text), note);
  if (/textile/i.test(mode)) return htmlToMarkdown((await import("textile-js")).default(text), { note });
  const isHtml = /^(0|richtext|wysiwyg|blockeditor|block_editor|none)$/i.test(mode);
  if (!isHtml && !/^(1|__default__|)$/i.test(mode))
    note(`Its text format “${mode}” is unknown, and was read as HTML with line breaks.`, "reading");
  return htmlToMarkdown(text, { note, lineBreaks: !isHtml });
}

function statusOf(status: string, date: Date | undefined, note: Note): Entry["status"] {
  if (/^(publish(ed)?|2|)$/.test(status) || (status === "future" && date && date > new Date()))
    return "published";
  if (/^(junk|spam)$/.test(status)) return "trash";
  if (status !== "draft") note(hiddenNote(`marked “${status}”`), "hidden");
  return "draft";
}

/** The export has no addresses, so these are the defaults of Movable Type and of Hatena. */
function usualPaths(basename: string, date: Date | undefined, timezone: string): string[] {
  if (basename.includes("/")) return [`/entry/${basename}/`];
  if (!basename || !date) return [];
  const month = date.toLocaleDateString("sv", { timeZone: timezone }).slice(0, 7).replace("-", "/");
  return [basename.replaceAll("_", "-"), basename].map(
    (name) => `/${month}/${name.replace(/\.html$/, "")}.html`,
  );
}

function commentOf({ name, text }: Section, index: number, rules: DateRules): Comment {
  const keys =
    name === "PING" ? /^(TITLE|URL|IP|DATE|BLOG NAME)$/ : /^(AUTHOR|EMAIL|URL|IP|DATE|STATUS|VISIBLE)$/;
  const { fields, rest } = splitFields(text, keys);
  const field = (key: string) => fields.get(key)?.[0] ?? "";
  const state = field("STATUS") || field("VISIBLE");
  return {
    key: String(index + 1),
    author: titleText(field("AUTHOR") || field("BLOG NAME")),
    email: field("EMAIL"),
    url: field("URL"),
    body: commentText(`${field("TITLE")}\n\n${rest}`),
    date: readDate(field("DATE"), rules),
    status: /^(|1|publish\w*|approved)$/i.test(state)
      ? "approved"
      : /spam|junk/i.test(state)
        ? "spam"
        : "pending",
  };
}
