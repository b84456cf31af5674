import { plainKey } from "../input/fields.ts";
import type { Address } from "../items.ts";
import type { Reader } from "./reader.ts";

export type Format = "pressrun" | "wordpress" | "blogger" | "ghost" | "movable-type" | "bear" | "markdown";

interface FormatInfo {
  label: string;
  /** Where that software serves its feeds. */
  feeds?: Address[];
  /** Tells the format by the first few thousand characters of a file. */
  recognises(opening: string): boolean;
  load(): Promise<Reader>;
}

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
      /schemas\.google\.com\/blogger\/20|tag:blogger\.com,1999:/.test(opening),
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
    recognises: (opening) => opening.split("\n", 10).some(isBearHeader),
    load: async () => (await import("./bear.ts")).readBear,
  },
  markdown: {
    label: "Markdown",
    recognises: (opening) => /^(---(\w*)|\+\+\+|;;;)[ \t]*\n/.test(opening),
    load: async () => (await import("./markdown/read.ts")).readMarkdown,
  },
  pressrun: {
    label: "Pressrun exports",
    recognises: (opening) => /^\{\s*"format"\s*:\s*"pressrun"/.test(opening),
    load: async () => (await import("./pressrun/read.ts")).readExport,
  },
};

function isBearHeader(line: string): boolean {
  const columns = line
    .replaceAll('"', "")
    .split(/[,;\t|]/)
    .map(plainKey);
  const has = (name: string) => columns.includes(name);
  return has("content") && ["publish", "publisheddate", "ispage", "alltags"].some(has);
}
