import { plainKey } from "../input/fields.ts";
import type { Address } from "../items.ts";
import type { Reader } from "./reader.ts";

export type Format =
  | "pressrun"
  | "wordpress"
  | "blogger"
  | "ghost"
  | "movable-type"
  | "bear"
  | "substack"
  | "medium"
  | "tumblr"
  | "feed"
  | "markdown";

interface FormatInfo {
  label: string;
  /** Where that software serves its feeds. */
  feeds?: Address[];
  /** The only files that links may lead to, where an export holds private ones too. */
  media?: RegExp | "none";
  /** Tells the format by the first few thousand characters of a file. */
  recognises(opening: string): boolean;
  load(): Promise<Reader>;
}

const FRONT_MATTER = /^(---(\w*)|\+\+\+|;;;)[ \t]*\n/;

/** The first that recognises a file wins. */
export const FORMATS: Record<Format, FormatInfo> = {
  wordpress: {
    label: "WordPress WXR",
    feeds: ["/feed/"],
    recognises: (opening) =>
      /<rss[^>]*wordpress\.org\/export\/|<wp:wxr_version/i.test(opening) &&
      /^(<|(php )?(warning|notice|deprecated))/i.test(opening),
    load: async () => (await import("./wordpress/read.ts")).readWordPress,
  },
  blogger: {
    label: "Blogger Atom",
    feeds: ["/feeds/posts/default"],
    recognises: (opening) =>
      /^(<[?!][^>]*>\s*)*<(\w+:)?feed\s/i.test(opening) &&
      /schemas\.google\.com\/blogger\/20|tag:blogger\.com,1999:/.test(opening) &&
      // Its public feed may have summaries only, of which the feeds' reader warns.
      (!opening.includes("<summary") || opening.includes("<content")),
    load: async () => (await import("./blogger.ts")).readBlogger,
  },
  ghost: {
    label: "Ghost JSON",
    feeds: ["/rss/"],
    recognises: (opening) =>
      /^[[\s]*\{\s*"(db"\s*:\s*\[|(meta|data|posts)")/.test(opening) &&
      /"exported_on"|"data"\s*:\s*\{\s*"(posts|tags|users)"|"(mobiledoc|lexical)"|^\{\s*"db"/.test(opening),
    load: async () => (await import("./ghost/read.ts")).readGhost,
  },
  "movable-type": {
    label: "Movable Type",
    recognises: (opening) => /^(-{8}\s+)?[a-z ]+:/i.test(opening) && /^-{5}[ \t]*\n\s*BODY:/im.test(opening),
    load: async () => (await import("./movable-type/read.ts")).readMovableType,
  },
  bear: {
    label: "Bear Blog CSV",
    feeds: ["/feed/"],
    recognises: (opening) =>
      hasColumns(opening, "content", ["publish", "publisheddate", "ispage", "alltags"]),
    load: async () => (await import("./bear.ts")).readBear,
  },
  substack: {
    label: "Substack",
    feeds: ["/feed"],
    media: "none",
    recognises: (opening) => hasColumns(opening, "postid", ["ispublished"]),
    load: async () => (await import("./substack/read.ts")).readSubstack,
  },
  medium: {
    label: "Medium",
    feeds: ["/feed"],
    media: "none",
    recognises: (opening) => isPage(opening) && /<section\s+data-field="body"/.test(opening),
    load: async () => (await import("./medium/read.ts")).readMedium,
  },
  tumblr: {
    label: "Tumblr",
    feeds: ["/rss"],
    media: /(^|\/)media\/[^/]+$/,
    recognises: (opening) =>
      isPage(opening) &&
      /<div id="footer">\s*<span id="timestamp">|<head>\s*<meta[^>]*>\s*<link[^>]*"\.\.\/style\.css"[^>]*>\s*<\/head>/.test(
        opening,
      ),
    load: async () => (await import("./tumblr/read.ts")).readTumblr,
  },
  feed: {
    label: "RSS, Atom or JSON Feed",
    recognises: (opening) => isFeed(opening) && !isTemplate(opening),
    load: async () => (await import("./feed/read.ts")).readFeeds,
  },
  markdown: {
    label: "Markdown",
    recognises: (opening) => FRONT_MATTER.test(opening) || isPelican(opening),
    load: async () => (await import("./markdown/read.ts")).readMarkdown,
  },
  pressrun: {
    label: "Pressrun exports",
    recognises: (opening) => /^\{\s*"format"\s*:\s*"pressrun"/.test(opening),
    load: async () => (await import("./pressrun/read.ts")).readExport,
  },
};

/** A spreadsheet may have put lines above the header. A post that only quotes one has a fence there. */
function hasColumns(opening: string, needed: string, oneOf: string[]): boolean {
  const lines = opening.split("\n", 10);
  const header = lines.findIndex((line) => {
    const columns = line
      .replaceAll('"', "")
      .split(/[,;\t|]/)
      .map(plainKey);
    return columns.includes(needed) && oneOf.some((name) => columns.includes(name));
  });
  return (
    header >= 0 &&
    !FRONT_MATTER.test(opening) &&
    !lines.slice(0, header).some((line) => /^\s*(```|~~~)/.test(line))
  );
}

/** The name of the first element in HTML or XML, after any declarations and comments. */
export function rootOf(opening: string): string {
  const prolog = /\s*(?:<!--.*?-->|<\?.*?\?>|<!doctype[^>[]*(?:\[.*?\]\s*)?>)/isy;
  let end = 0;
  while (prolog.test(opening)) end = prolog.lastIndex;
  return /^\s*<([\w:-]+)/.exec(opening.slice(end))?.[1]?.toLowerCase() ?? "";
}

function isPage(opening: string): boolean {
  return /^(html|body)$/.test(rootOf(opening));
}

function isFeed(opening: string): boolean {
  if (opening.startsWith("{")) {
    return (
      /"version"\s*:\s*"https?:[\\/]+jsonfeed\.org/.test(opening) ||
      (/"items"\s*:\s*\[/.test(opening) && /"content_(html|text)"\s*:/.test(opening))
    );
  }
  // A browser shows this line above a feed, and it is copied with the rest.
  const root = rootOf(opening.replace(/^This XML file does not appear.*/, ""));
  return /^(rss|(\w+:)?feed)$/.test(root) || (root.endsWith(":rdf") && /<channel\b/.test(opening));
}

/** A theme's feed has template tags before its first post. */
function isTemplate(opening: string): boolean {
  return /\{%|\{\{|<%/.test(opening.split(/<(?:item|entry)\b|"items"/, 1)[0] ?? "");
}

/** Pelican's metadata is lines such as `Title: Hello`, with no fences. */
function isPelican(opening: string): boolean {
  const head = /^(\w+:.*\n)+/.exec(opening)?.[0] ?? "";
  return /^title:/im.test(head) && /^(date|slug|category|tags|status|authors?):/im.test(head);
}
