import { posix } from "node:path";
import { crc32 } from "node:zlib";
import { counted } from "../../../amounts.ts";
import { detached, readOpening, withoutControls } from "../../input/text.ts";
import type { Address, SiteFacts, SourceFile } from "../../items.ts";
import { addressOf, baseUrlOf, webUrl } from "../../links/addresses.ts";
import { readDate } from "../dates.ts";
import { type Found, type FoundEntry, hiddenNote, notebook, type Reading } from "../reader.ts";
import { zoneOfDates } from "../zone.ts";
import { bodyOf, isPicture, summaryOf } from "./body.ts";
import { jsonParts } from "./json.ts";
import type { About, FeedItem, Part } from "./parts.ts";
import { xmlParts } from "./xml.ts";

/** Hosts on which most pages are other people's. */
const SHARED_HOST =
  /^(medium\.com|dev\.to|youtube\.com|vimeo\.com|soundcloud\.com|github\.com|.*\.spotify\.com)$/;

interface Feed extends About {
  /** A URL on the host that served the posts. */
  home: URL | undefined;
  timezone: string | undefined;
}

export async function* readFeeds(reading: Reading): AsyncGenerator<Found> {
  const seen = new Set<string>();
  // A built site has a feed for each tag too, deeper than its main one.
  const depth = ({ path }: SourceFile) => path.split("/").length;
  for (const file of reading.documents.toSorted((a, b) => depth(a) - depth(b))) {
    const feed = await feedOf(file, reading);
    const keys: string[] = [];
    let comments = 0;
    yield factsOf(feed, reading);
    for await (const item of partsOf(file, reading)) {
      if (item.type !== "item") continue;
      if (/#comment-?\d+$|[?&]showComment=/.test(item.link)) comments++;
      else if (!seen.has(keyOf(item, feed))) {
        keys.push(keyOf(item, feed));
        yield entryOf(item, feed, reading);
      }
    }
    for (const key of keys) seen.add(key);
    if (comments > 0) {
      reading.warn(
        `${file.path} holds ${counted(comments, "comment")}, and only posts are read from a feed.`,
        "left-out",
      );
    }
  }
  reading.warn(
    "A feed often holds only the latest posts, and no pages or comments. If your old blog has a full export, import that instead.",
    "reading",
  );
}

async function* partsOf(file: SourceFile, reading: Reading): AsyncGenerator<Part> {
  const opening = await readOpening(file);
  yield* opening.startsWith("{") ? jsonParts(file, reading) : xmlParts(file, opening, reading);
}

function hostOf(url: URL | undefined): string | undefined {
  return url?.host.replace(/^www\./, "");
}

/** The posts may all be on another host than the feed names, as after a move. A link blog's are on many. */
async function feedOf(file: SourceFile, reading: Reading): Promise<Feed> {
  const about: About = { type: "about" };
  const hosts = new Map<string | undefined, URL>();
  const dates: string[] = [];
  let links = 0;
  for await (const part of partsOf(file, reading)) {
    const url = part.type === "item" ? webUrl(part.link) : undefined;
    if (url) hosts.set(hostOf(url), url);
    if (url) links++;
    if (part.type === "item") dates.push(detached(part.date || part.updated));
    if (part.type === "about")
      Object.assign(about, Object.fromEntries(Object.entries(part).filter(([, value]) => value)));
  }
  const stated = webUrl(about.link ?? "");
  const isMoved = hosts.size === 1 && (links > 1 || !stated);
  const home = isMoved ? [...hosts.values()][0] : (stated ?? webUrl(about.self ?? ""));
  return { ...about, home, timezone: zoneOfDates(dates) };
}

/** From the host's root, since a feed's home page may be a mere section, unless the user has named the site. */
function ownAddress(location: string | undefined, { home }: Feed, { baseUrl }: Reading): Address | undefined {
  const url = location ? webUrl(location, home?.href ?? "http://old.invalid/") : undefined;
  const hosts = [hostOf(home), hostOf(webUrl(baseUrl ?? "")), "old.invalid"];
  if (!url || !hosts.includes(hostOf(url))) return undefined;
  const query = url.search.replace(/[?&](utm_\w+|source|ref)=[^&]*/g, "").replace(/^&/, "?");
  return addressOf(url.pathname + query, baseUrlOf(baseUrl ?? ""));
}

function factsOf(feed: Feed, reading: Reading): SiteFacts {
  const line = (text = "") => withoutControls(text).replace(/\s+/g, " ") || undefined;
  const [self, list] = [feed.self, feed.link].map((url) => ownAddress(url, feed, reading));
  return {
    type: "site",
    title: line(feed.title),
    description: line(feed.description),
    language: feed.language,
    timezone: feed.timezone,
    baseUrl: feed.home && !SHARED_HOST.test(hostOf(feed.home) ?? "") ? `${feed.home.origin}/` : undefined,
    feeds: self && self !== list ? [self] : [],
    spellings: { lists: list && list !== "/" ? [list] : [] },
  };
}

/** An id such as `12` is only unique in its own feed. */
function keyOf({ id, link, title, date, html, summaryHtml }: FeedItem, { home }: Feed): string {
  const own = id || link || `${title} ${date || crc32(html + summaryHtml)}`;
  return own.includes(":") ? `feed:${own}` : `feed:${hostOf(home)}:${own}`;
}

function entryOf(item: FeedItem, feed: Feed, reading: Reading): FoundEntry {
  const { notes, note } = notebook();
  const rules = { timezone: reading.timezone, note };
  const permalink = ownAddress(item.link, feed, reading);
  // A link blog's feed leads to the page elsewhere, and names the post only in its id or as related.
  const others = [item.id, item.related].map((url) => webUrl(url) && ownAddress(url, feed, reading));
  const addresses = [permalink, ...(permalink ? others.slice(0, 1) : others)].filter(
    (each) => each !== undefined,
  );
  const isVideo = hostOf(feed.home) === "youtube.com";
  const elsewhere = isVideo || (!permalink && item.attachments.length === 0) ? item.link : item.related;
  const body = bodyOf(item, feed.generator ?? "", webUrl(elsewhere) ? elsewhere : "", note);
  const picture = item.picture || item.attachments.find(isPicture)?.url || "";
  const hidden = whyHidden(item, feed);
  if (hidden) note(hiddenNote(hidden), "hidden");
  const updated = readDate(item.updated, rules);
  if (!item.date && !item.updated)
    note("The feed gives it no date, so it has the date of the import.", "date");
  return {
    type: "entry",
    key: keyOf(item, feed),
    feedId: item.id || item.link,
    kind: "post",
    title: item.title,
    slug: slugOf(addresses[0] ?? "", item.title),
    body,
    summary: summaryOf(item),
    status: hidden ? "draft" : "published",
    date: item.date ? readDate(item.date, rules) : updated,
    writtenDate: item.date || item.updated,
    updated,
    author: item.author || feed.author,
    categories: item.categories,
    cover: picture && !body.includes(posix.basename(picture)) ? picture : undefined,
    addresses,
    comments: [],
    notes,
  };
}

function whyHidden(item: FeedItem, feed: Feed): string | undefined {
  if (item.isDraft) return "marked as not public";
  if (item.isReply) return "a reply";
  if (feed.isPrivate) return "in a private podcast feed";
  return /action=postpass|post-password-form/.test(item.html) ? "protected by a password" : undefined;
}

/** A title makes a better one than a number or a script's name does. */
function slugOf(address: Address, title: string): string {
  const name = posix.basename(address.replace(/(\/index)?\.(html?|php|aspx?)$/, ""));
  return address.includes("?") || (title && /^\d+$/.test(name)) ? "" : name;
}
