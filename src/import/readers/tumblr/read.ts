import { posix } from "node:path";
import { htmlToMarkdown } from "../../../markdown/from-html/convert.ts";
import { parseHtml } from "../../../markdown/from-html/dom.ts";
import { lineOf, titleText } from "../../../markdown/from-html/text.ts";
import { flagOf } from "../../input/fields.ts";
import { detached } from "../../input/text.ts";
import { streamXml } from "../../input/xml.ts";
import type { SourceFile } from "../../items.ts";
import { oldUrl, percentDecoded, webUrl } from "../../links/addresses.ts";
import { rewriteLinks } from "../../links/rewrite.ts";
import { every, textIn } from "../clean-up.ts";
import { readDate } from "../dates.ts";
import { commonest, readPage, reportUnread } from "../pages.ts";
import { type Found, type FoundEntry, hiddenNote, notebook, type Reading } from "../reader.ts";
import { MediaFolder, tumblrHtml } from "./body.ts";

const POST_URL = /(https?:\/\/[\w.-]+\/)post\/(\d+)(?:\/([^\s"'<>/?#]+))?/g;
const FOOTER = /<div\s+id=["']?footer\b/gi;
const POSTS_XML = /(^|\/)posts\.xml$/;

/** What a post's own file does not say. */
interface Facts {
  slug?: string;
  /** Why readers could not see it. */
  hidden?: string;
  timestamp?: string;
}

interface Blog {
  posts: Map<string, Facts>;
  baseUrl: string | undefined;
  /** Only some exports say which posts were public. */
  hasStates: boolean;
  media: MediaFolder;
}

export async function* readTumblr(reading: Reading): AsyncGenerator<Found> {
  const blog = await blogOf(reading);
  const spellings = {
    lists: ["/archive"],
    dates: ["/archive/:year/:month", "/archive/:year/:i_month", "/day/:year/:month/:day"],
    categories: ["/tagged/:slug", "/tagged/:name"],
    listPages: ["page/:n"],
    listFeeds: ["rss"],
    postParts: [":slug"],
  };
  yield { type: "site", baseUrl: blog.baseUrl, spellings };
  for (const file of reading.documents) {
    const html = await readPage(file, reading);
    if (html !== undefined) yield entryOf(file, html, blog, reading);
  }
  if (!blog.hasStates) {
    reading.warn(
      "This Tumblr export does not say which posts were drafts or private, so those are published like the others.",
      "public",
    );
  }
  reportUnread(
    reading,
    (path) => !/(^|\/)(media\/[^/]+|style\.css|posts_index\.html|posts\.xml)$/.test(path),
  );
}

function idOf({ path }: SourceFile): string {
  return posix.parse(path).name;
}

/** Links between the posts tell the blog's address and some slugs, if there is no `posts.xml`. */
async function blogOf(reading: Reading): Promise<Blog> {
  const posts = new Map<string, Facts>(reading.documents.map((file) => [idOf(file), {}]));
  const origins: string[] = [];
  const learn = (text: string) => {
    for (const [, origin = "", id = "", slug] of text.matchAll(POST_URL)) {
      const facts = posts.get(id);
      if (facts) origins.push(detached(origin));
      if (facts && slug) facts.slug ??= detached(percentDecoded(slug).replace(/[^\p{L}\p{M}\p{N}-].*/u, ""));
    }
  };
  const lists = [...reading.files.values()].filter(({ path }) => POSTS_XML.test(path));
  for (const facts of lists.length > 0 ? posts.values() : []) facts.hidden = "not in the list of posts";
  for (const list of lists) {
    for await (const { attributes } of streamXml(list, "posts", reading)) {
      const { id = "", state = "published" } = attributes;
      const facts = posts.get(id);
      if (!facts) continue;
      learn(attributes["url-with-slug"] ?? attributes.url ?? "");
      facts.timestamp = attributes["unix-timestamp"];
      if (flagOf(attributes.private) || state === "private") facts.hidden = "private";
      else facts.hidden = state === "published" ? undefined : "not yet published";
    }
  }
  for (const file of reading.documents) learn((await readPage(file, reading)) ?? "");
  const media = new MediaFolder([...reading.files.keys()]);
  return { posts, baseUrl: commonest(origins), hasStates: lists.length > 0, media };
}

function entryOf(file: SourceFile, html: string, blog: Blog, reading: Reading): FoundEntry {
  const { notes, note } = notebook();
  const id = idOf(file);
  const facts = blog.posts.get(id) ?? {};
  // By position, since an unclosed tag in the post would swallow the footer.
  const end = [...html.matchAll(FOOTER)].at(-1)?.index ?? html.length;
  const footer = parseHtml(html.slice(end)) ?? [];
  const content = html.slice(0, end).replace(/^.*?<body[^>]*>/is, "");
  const [heading = "", written = ""] = /^\s*<h1>(.*?)<\/h1>/is.exec(content) ?? [];
  const title = titleText(written);
  // A link post's title is its link.
  const text = /<(a|img)\s/i.test(written) ? `<p>${written}</p>` : "";
  const cleaned = tumblrHtml(blog.media.linked(text + content.slice(heading.length), id, note), note);
  const timestamp = facts.timestamp ?? textIn("span", footer);
  const date = readDate(timestamp, { timezone: reading.timezone, note });
  const folder = /(?:^|\/)(drafts?|private|queue)\/(?:html\/)?[^/]+$/i.exec(file.path)?.[1];
  const hidden = facts.hidden ?? (folder && `in the folder “${folder}”`) ?? (timestamp ? "" : "never dated");
  if (hidden) note(hiddenNote(hidden), "hidden");
  const slug = facts.slug ?? slugOf(title);
  return {
    type: "entry",
    key: `tumblr:${id}`,
    feedId: oldUrl(reading.baseUrl ?? blog.baseUrl, `/post/${id}`),
    kind: "post",
    title,
    slug: slug || id,
    body: rewriteLinks(htmlToMarkdown(cleaned, { note }), (url) => ownPost(url, blog)),
    summary: "",
    status: hidden ? "draft" : "published",
    date,
    writtenDate: timestamp,
    categories: every(".tag", footer).map(({ children }) => lineOf(children).replace(/^#/, "")),
    addresses: [`/post/${id}`, ...(slug ? [`/post/${id}/${slug}`] : [])],
    comments: [],
    notes,
  };
}

/** As Tumblr makes one, from a title's first eight words. */
function slugOf(title: string): string {
  const words = title.toLowerCase().replace(/[^\p{L}\p{N}\s-]/gu, "");
  return words
    .split(/[\s-]+/)
    .filter(Boolean)
    .slice(0, 8)
    .join("-");
}

/** Tumblr knew a post by its number, whatever the host and the slug. */
function ownPost(destination: string, { posts }: Blog): string | undefined {
  const url = webUrl(destination);
  const pattern = url?.hostname === "www.tumblr.com" ? /^\/[\w-]+\/(\d+)/ : /^\/post\/(\d+)/;
  const id = pattern.exec(url?.pathname ?? "")?.[1];
  return id && posts.has(id) ? `/post/${id}` : undefined;
}
