import { posix } from "node:path";
import { escapeUTF8 } from "entities";
import { Invalid } from "../../../errors.ts";
import { htmlToMarkdown } from "../../../markdown/from-html/convert.ts";
import { titleText } from "../../../markdown/from-html/text.ts";
import { playerFence } from "../../../markdown/write.ts";
import { type Row, streamCsv } from "../../input/csv.ts";
import { textOf } from "../../input/fields.ts";
import { cellDates, cellFlag } from "../../input/spreadsheet.ts";
import { detached } from "../../input/text.ts";
import type { SourceFile } from "../../items.ts";
import { checkCount, LIMITS } from "../../limits.ts";
import { oldUrl, webUrl } from "../../links/addresses.ts";
import type { Note } from "../../warnings.ts";
import { readDate } from "../dates.ts";
import { commonest, readPage, reportUnread } from "../pages.ts";
import { type Found, type FoundEntry, hiddenNote, notebook, type Reading } from "../reader.ts";
import { substackHtml } from "./body.ts";

const POST_FILE = /(?:^|\/)(\d+)\.[^/]*html$/;
const AUDIENCES: Record<string, string> = {
  only_paid: "for paying readers",
  founding: "for founding members",
  only_free: "for free subscribers only",
};

/** `posts.csv` lists the posts, and `posts/123.slug.html` holds the text of each. */
export async function* readSubstack(reading: Reading): AsyncGenerator<Found> {
  for (const list of reading.documents) {
    const texts = textsBeside(list, reading);
    const baseUrl = reading.baseUrl ?? (await addressOfSite(texts, reading));
    const spellings = { lists: ["/archive"], postParts: ["comments"] };
    yield { type: "site", baseUrl: reading.baseUrl ? undefined : baseUrl, spellings };
    for (const row of await rowsOf(list, texts, reading)) {
      const file = texts.get(idOf(row));
      const html = file && (await readPage(file, reading));
      if (file && webUrl(textOf(row.podcasturl)))
        yield {
          type: "media",
          destination: textOf(row.podcasturl),
          alt: "",
          addresses: [],
          isHostedApart: true,
        };
      if (file && html !== undefined) yield entryOf(row, file, html, baseUrl);
      else if (!file) {
        const name = titleText(textOf(row.title)) || textOf(row.postid);
        reading.warn(`“${name}” is in ${list.path}, but its text is not in the export.`, "left-out");
      }
    }
  }
  reportUnread(reading, (path) => !POST_FILE.test(path));
}

function idOf(row: Row): string {
  return /^\d+/.exec(textOf(row.postid))?.[0] ?? "";
}

function textsBeside(list: SourceFile, { files }: Reading): Map<string, SourceFile> {
  const folder = posix.dirname(list.path);
  const texts = new Map<string, SourceFile>();
  for (const path of [...files.keys()].sort()) {
    const id = POST_FILE.exec(path)?.[1];
    const isBeside = [folder, posix.join(folder, "posts")].includes(posix.dirname(path));
    if (id && isBeside) texts.set(id, files.get(path) as SourceFile);
  }
  if (texts.size > 0) return texts;
  throw new Invalid(
    `${list.path} is only the list of a Substack’s posts, without their text. Import the whole zip, which has the “posts” folder too.`,
  );
}

/** With a row for each text that the list lacks, as it does when someone has deleted lines. */
async function rowsOf(list: SourceFile, texts: Map<string, SourceFile>, reading: Reading): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const row of streamCsv(list, "post_id", reading)) {
    checkCount("entries", rows.push(row), LIMITS.entries);
  }
  const dates = cellDates(rows.map((row) => textOf(row.postdate)));
  const listed = new Set(rows.map(idOf));
  return [
    ...rows.map((row, index) => ({ ...row, postdate: dates[index] })),
    ...[...texts.keys()].filter((id) => !listed.has(id)).map((id) => ({ postid: id })),
  ];
}

/** The subscribe buttons lead to it, and the list of subscribers is named after it. */
async function addressOfSite(texts: Map<string, SourceFile>, reading: Reading): Promise<string | undefined> {
  const origins: string[] = [];
  for (const file of texts.values()) {
    const html = (await readPage(file, reading)) ?? "";
    const origin = /data-attrs=["']\{[^:]{1,20}:[^h]{1,8}(https:\/\/[\w.-]+\/)subscribe\?/.exec(html)?.[1];
    if (origin) origins.push(detached(origin));
  }
  const name = [...reading.files.keys()].map((path) => /email_list\.([\w-]+)\.csv$/.exec(path)).find(Boolean);
  return commonest(origins) ?? (name ? `https://${name[1]}.substack.com/` : undefined);
}

function entryOf(row: Row, file: SourceFile, html: string, baseUrl: string | undefined): FoundEntry {
  const { notes, note } = notebook();
  // The file's name has not been through a spreadsheet.
  const slug = posix.basename(file.path).replace(/^\d+\.|\.?html$/g, "");
  const subtitle = titleText(textOf(row.subtitle));
  const opening = subtitle && `<p><em>${escapeUTF8(subtitle)}</em></p>`;
  const episode = textOf(row.podcasturl);
  if (!episode && /^(podcast|video)$/i.test(textOf(row.type))) {
    note("Its recording is not in Substack’s export. Download it there, and add it here.", "missing");
  }
  const blocks = [
    htmlToMarkdown(opening, { note }),
    episode && playerFence("audio", episode),
    htmlToMarkdown(substackHtml(html, note), { note }),
  ];
  return {
    type: "entry",
    key: `substack:${idOf(row)}`,
    feedId: slug && oldUrl(baseUrl, `/p/${slug}`),
    kind: /^page$/i.test(textOf(row.type)) ? "page" : "post",
    title: row.title === undefined ? slug : titleText(row.title),
    slug,
    body: blocks.filter(Boolean).join("\n\n"),
    summary: subtitle,
    status: isPublic(row, html, note) ? "published" : "draft",
    writtenDate: textOf(row.postdate),
    date: readDate(textOf(row.postdate), { timezone: "UTC", note }),
    categories: [],
    inNavigation: /^about\b/.test(slug) || undefined,
    addresses: slug ? [`/p/${slug}`] : [],
    comments: [],
    notes,
  };
}

function isPublic(row: Row, html: string, note: Note): boolean {
  const why = whyHidden(row, html);
  if (why) note(why, "hidden");
  return !why && cellFlag(row.ispublished) === true;
}

function whyHidden(row: Row, html: string): string | undefined {
  const audience = textOf(row.audience).toLowerCase();
  if (!("ispublished" in row)) return "It has no row in the list of posts, so it is a draft.";
  if (cellFlag(row.ispublished) === false) return undefined;
  if (!cellFlag(row.ispublished)) {
    return `Its “is_published” cell is “${textOf(row.ispublished)}”, not true or false, so it is a draft.`;
  }
  if (!audience) return "The list of posts does not say who could read it, so it is a draft.";
  if (audience !== "everyone") return hiddenNote(AUDIENCES[audience] ?? `for the audience “${audience}”`);
  if (/class=["']paywall-jump/.test(html)) return hiddenNote("partly for paying readers");
  return /^adhoc.?email$/i.test(textOf(row.type)) ? hiddenNote("sent only by e-mail") : undefined;
}
