import { basename } from "node:path";
import { setImmediate } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { IANAZone } from "luxon";
import { Invalid } from "../errors.ts";
import { FeedId } from "../export/format.ts";
import { checkEncoding } from "./input/encoding.ts";
import { listFiles } from "./input/files.ts";
import { detached, hasControls, withoutControls } from "./input/text.ts";
import type { Comment, Entry, Item, SourceFile, SourceOptions } from "./items.ts";
import { checkCount, LIMITS } from "./limits.ts";
import { baseUrlOf, webUrl } from "./links/addresses.ts";
import { withoutDeadHtml } from "./readers/dead-html.ts";
import { detect, mediaOf } from "./readers/detect.ts";
import type { Format } from "./readers/formats.ts";
import { FORMATS } from "./readers/formats.ts";
import { type Found, type FoundEntry, notebook, type Reader, type Reading } from "./readers/reader.ts";
import { withDates } from "./readers/redating.ts";
import type { Note, WarningKind } from "./warnings.ts";

/** An export of another blog, whatever wrote it. */
export interface Source {
  format: Format;
  /** The files of the folder or zip, by path. */
  files: ReadonlyMap<string, SourceFile>;
  /** Reads from the start on every call, and gives the same items in the same order. */
  items(timezone?: string): AsyncIterable<Item>;
  close(): Promise<void>;
}

/** Opens a file, folder or zip. This and `items` throw `Invalid` for a source that cannot be read. */
export async function openSource(path: string, options: SourceOptions): Promise<Source> {
  if (options.timezone !== "UTC" && !IANAZone.isValidZone(options.timezone)) {
    throw new Invalid(`“${options.timezone}” is not a time zone.`, "timezone");
  }
  if (options.encoding) checkEncoding(options.encoding);
  if (options.baseUrl && !baseUrlOf(options.baseUrl)) {
    throw new Invalid("The old site's address must start with https:// or http://.", "baseUrl");
  }
  const name = basename(options.name ?? path);
  const { files, warnings, close } = await listFiles(path, name);
  try {
    const sorted = [...files.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
    const { format, documents, warnings: unread } = await detect(sorted, name);
    const reader = await FORMATS[format].load();
    const reading = { ...options, name, documents, files };
    const items = (timezone = options.timezone) =>
      read(reader, { ...reading, timezone }, [...warnings.sort(), ...unread]);
    return { format, files: mediaOf(format, files), close, items };
  } catch (error) {
    await close();
    throw error;
  }
}

async function* read(reader: Reader, reading: Omit<Reading, "warn">, known: string[]): AsyncGenerator<Item> {
  const { notes, note } = notebook(new Map(known.map((message) => [message, "left-out"])));
  if (reading.baseUrl) yield { type: "site", baseUrl: baseUrlOf(reading.baseUrl) };
  yield* finishItems(withDates(reader({ ...reading, warn: note }), reading.timezone));
  for (const [message, kind] of notes) yield { type: "warning", kind, message };
}

/** Makes what any reader found keep the promises of `items.ts` and the limits of an entry. */
export async function* finishItems(found: AsyncIterable<Found>): AsyncGenerator<Item> {
  const seen = new Map<string, number>();
  const feedIds = new Set<string>();
  let lastPause = performance.now();
  for await (const item of found) {
    if (item.type === "entry" && item.exact) seen.set(item.key, 0);
    if (item.type === "entry" && !item.exact)
      yield* finishEntry({ ...item, feedId: claimFeedId(item, feedIds) }, seen);
    else yield item;
    // Reading may never wait for I/O, and a server has other requests to answer.
    if (performance.now() - lastPause > 20) {
      await setImmediate();
      lastPause = performance.now();
    }
  }
  if (seen.size === 0) yield { type: "warning", kind: "reading", message: "No posts or pages were found." };
}

/** Only a published post was in a feed. Of two with one id, feed readers would show only the first. */
function claimFeedId({ kind, status, feedId = "" }: Entry, taken: Set<string>): string | undefined {
  if (kind !== "post" || status !== "published" || taken.has(feedId) || !FeedId.safeParse(feedId).success)
    return undefined;
  taken.add(detached(feedId));
  return feedId;
}

function finishEntry({ notes, ...entry }: FoundEntry, seen: Map<string, number>): Item[] {
  const { note } = notebook(notes);
  if (entry.file) entry.body = withoutDeadHtml(entry.body, note);
  tidy(entry, note);
  const about = (message: string, kind: WarningKind): Item => {
    return { type: "warning", kind, message, entry: { key: entry.key, title: entry.title || entry.slug } };
  };
  if (entry.body.length > LIMITS.body) {
    return [
      about(`It was left out: its text is over ${LIMITS.body.toLocaleString("en")} characters.`, "left-out"),
    ];
  }
  // Overlapping exports repeat an entry, while hand-edited ones reuse an id for another.
  const likeness = crc32(entry.body, crc32(`${entry.date?.getTime()} ${entry.title}`));
  if (seen.has(entry.key) && seen.get(entry.key) !== likeness) entry.key += `#${likeness}`;
  if (seen.has(entry.key)) return [about("It is in the source twice, and was read once.", "reading")];
  seen.set(entry.key, likeness);
  checkCount("entries", seen.size, LIMITS.entries);
  return [entry, ...[...notes].map(([message, kind]) => about(message, kind))];
}

function tidy(entry: Entry, note: Note): void {
  const texts = [entry.title, entry.summary, entry.body, ...entry.comments.map(({ body }) => body)];
  if (texts.some(hasControls)) {
    note("Control characters, which XML forbids, were removed from it.", "reading");
    entry.body = withoutControls(entry.body);
  }
  entry.title = shortened("title", entry.title, LIMITS[`${entry.kind}Title`], note);
  entry.summary = shortened("summary", entry.summary, LIMITS.summary, note);
  entry.body = entry.body.replace(/^\s*\n/, "").trimEnd();
  entry.slug = oneLine(entry.slug);
  entry.author &&= oneLine(entry.author);
  entry.addresses = [...new Set(entry.addresses)].filter((address) => address !== "/");
  entry.comments = threaded(entry.comments.map(tidyComment));
  const names = entry.categories.map(oneLine).filter(Boolean);
  entry.categories = [...firstSpellings(names).values()];
}

function firstSpellings(names: string[]): Map<string, string> {
  const spellings = new Map<string, string>();
  for (const name of names) if (!spellings.has(name.toLowerCase())) spellings.set(name.toLowerCase(), name);
  return spellings;
}

function oneLine(text: string): string {
  return withoutControls(text)
    .replace(/[ \t\r\n]+/g, " ")
    .trim()
    .normalize();
}

function shortened(field: string, written: string, limit: number, note: Note): string {
  const text = oneLine(written);
  if (text.length <= limit) return text;
  note(`Its ${field} was cut to ${limit} characters.`, "detail");
  return `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

function tidyComment(comment: Comment): Comment {
  return {
    ...comment,
    author: oneLine(comment.author) || "Anonymous",
    url: webUrl(comment.url) ? comment.url : "",
    body: withoutControls(comment.body).trim(),
  };
}

/** Puts parents first. A reply whose parent is missing, or is its own descendant, starts a thread. */
function threaded(comments: Comment[]): Comment[] {
  const byKey = new Map<string, Comment>();
  for (const [index, comment] of comments.entries()) {
    if (!comment.key || byKey.has(comment.key)) comment.key += `#${index + 1}`;
    byKey.set(comment.key, comment);
  }
  const placed = new Set<Comment>();
  for (const comment of comments) {
    const line = new Set<Comment>();
    for (let next: Comment | undefined = comment; next && !placed.has(next); ) {
      line.add(next);
      const parent = byKey.get(next.parentKey ?? "");
      if (!parent || line.has(parent)) next.parentKey = undefined;
      next = next.parentKey ? parent : undefined;
    }
    for (const ancestor of [...line].reverse()) placed.add(ancestor);
  }
  return [...placed];
}
