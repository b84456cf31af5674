import { posix } from "node:path";
import type { ChildNode, Element } from "domhandler";
import { findOne, removeElement } from "domutils";
import { htmlToMarkdown } from "../../../markdown/from-html/convert.ts";
import { hasClass, parseHtml } from "../../../markdown/from-html/dom.ts";
import { htmlOf } from "../../../markdown/from-html/raw.ts";
import { lineOf } from "../../../markdown/from-html/text.ts";
import { detached } from "../../input/text.ts";
import type { SourceFile } from "../../items.ts";
import { addressOf, baseUrlOf, webUrl } from "../../links/addresses.ts";
import { rewriteLinks } from "../../links/rewrite.ts";
import { every, first, opens, textIn } from "../clean-up.ts";
import { readDate } from "../dates.ts";
import { readPage, reportUnread } from "../pages.ts";
import { type Found, type FoundEntry, notebook, type Reading } from "../reader.ts";
import { dropIds, mediumHtml } from "./body.ts";

/** A story's id ends its file's name and each of its addresses. */
const ID = /(?:^|[-/])([\da-f]{8,12})(?:\.html?|\/)?$/;

export async function* readMedium(reading: Reading): AsyncGenerator<Found> {
  const ids = new Set(reading.documents.map(({ path }) => ID.exec(path)?.[1]));
  yield { type: "site", spellings: { lists: ["/latest", "/archive"] } };
  const profiles = new Set<string>();
  for (const file of reading.documents) {
    const html = await readPage(file, reading);
    if (html === undefined) continue;
    const page = parseHtml(html) ?? [];
    const story = field("body", page);
    if (!story) {
      reading.warn(`${file.path} was left out: no story could be read in it.`, "left-out");
      continue;
    }
    const profile = /\/@[\w.-]+$/.exec(first(".p-author", page)?.attribs.href ?? "")?.[0];
    if (profile) profiles.add(detached(profile));
    const entry = entryOf(file, page, story, reading.timezone);
    yield { ...entry, body: rewriteLinks(entry.body, (url) => ownStory(url, ids)) };
  }
  for (const profile of profiles)
    yield { type: "site", feeds: [`/feed${profile}`], spellings: { lists: [profile] } };
  reading.warn(
    "Medium’s export does not say which stories were unlisted or for members only, so those are published like the others.",
    "public",
  );
  reportUnread(reading, (path) => !/(^|\/)readme\.html$/i.test(path));
}

function field(name: string, page: ChildNode[]): Element | null {
  return findOne(({ attribs }) => attribs["data-field"] === name, page);
}

/** One story has had many addresses, as its author and its publications changed names. */
function ownStory(destination: string, ids: Set<string | undefined>): string | undefined {
  const id = ID.exec(webUrl(destination)?.pathname ?? "")?.[1];
  return id && ids.has(id) ? `/p/${id}${webUrl(destination)?.hash}` : undefined;
}

function entryOf(file: SourceFile, page: ChildNode[], story: Element, timezone: string): FoundEntry {
  const { notes, note } = notebook();
  const footer = every("footer", page).at(-1)?.children ?? [];
  const links = every("a", footer).map(({ attribs }) => detached(attribs.href ?? ""));
  const id = [...links.filter((url) => url.includes("/p/")), file.path]
    .map((each) => ID.exec(each)?.[1])
    .find(Boolean);
  const published = first(".dt-published", footer)?.attribs.datetime;
  const isDraft = !published || /^draft/i.test(posix.basename(file.path));
  const listed = textIn(".p-name", page);
  const isReply = seemsReply(story, listed);
  if (isReply && !isDraft) {
    note("It has no title, so it seems to be a reply to someone’s story, and is a draft.", "hidden");
  }
  const title = (isReply ? "" : takeTitle(story, listed)) || listed;
  const summary = summaryOf(page, story);
  const [address, ...others] = addressesAt(first(".p-canonical", footer)?.attribs.href ?? "");
  dropIds(story);
  return {
    type: "entry",
    key: `medium:${id ?? file.path}`,
    feedId: id && `https://medium.com/p/${id}`,
    kind: "post",
    title,
    slug: address?.slice(1).replace(ID, "") ?? "",
    body: htmlToMarkdown(mediumHtml(htmlOf(story.children), note), { note }),
    summary,
    status: isDraft || isReply ? "draft" : "published",
    writtenDate: published,
    date: readDate(published ?? "", { timezone, note }),
    author: textIn(".p-author", footer) || undefined,
    categories: every("a", first(".p-tags", page)?.children ?? []).map(({ children }) => lineOf(children)),
    fields: opens(listed, title) || listed.endsWith("…") ? undefined : { meta_title: listed },
    addresses: [address, ...others, id && `/p/${id}`].filter((each) => each !== undefined),
    comments: [],
    notes,
  };
}

/** On a domain of one's own a story was at `/slug-id`, and on medium.com under a name. */
function addressesAt(url: string): string[] {
  const address = addressOf(baseUrlOf(url)?.slice(0, -1) ?? "");
  return address ? [`/${posix.basename(address)}`, address] : [];
}

function openingOf(story: Element): Element | null {
  return findOne(
    (block) => hasClass(block, /\bgraf\b/) && !hasClass(block, /--(figure|empty)\b/),
    story.children,
  );
}

/** The export does not mark replies. Medium names one after its first sentence, and it has no heading. */
function seemsReply(story: Element, listed: string): boolean {
  const opening = openingOf(story);
  if (!opening || /^h\d$/.test(opening.name) || first(".graf--title", story.children)) return false;
  const text = lineOf(opening.children);
  if (!opens(text, listed)) return every(".graf", story.children).length === 1;
  // Some authors type their title as a plain first line, above a picture.
  const isTitle = opens(listed, text) && !/[^.]\.$/.test(text);
  return !isTitle || !findOne(({ name }) => /^(figure|h\d)$/.test(name), story.children);
}

/** Removes the title from the text. It may differ from the one in Medium's lists. */
function takeTitle(story: Element, listed: string): string {
  const marked = first(".graf--title", story.children);
  const heading = marked ?? openingOf(story);
  const text = lineOf(heading?.children ?? []);
  if (!heading || (!marked && !(opens(text, listed) && opens(listed, text)))) return "";
  removeElement(heading);
  return text;
}

/** Medium fills in the first words of a story where its author wrote no subtitle. */
function summaryOf(page: ChildNode[], story: Element): string {
  const [subtitle, description] = ["subtitle", "description"].map((name) =>
    lineOf(field(name, page)?.children ?? []),
  ) as [string, string];
  const isCopied = every(".graf", story.children)
    .slice(0, 5)
    .some((block) => opens(lineOf(block.children), subtitle));
  return textIn(".graf--subtitle", story.children) || (isCopied ? "" : subtitle) || description;
}
