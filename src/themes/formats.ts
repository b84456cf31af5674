import { extname } from "node:path";
import { type Escaping, escapingOf } from "./escaping.ts";
import type { DeclaredFormat, Manifest, PageKind } from "./manifest.ts";

export interface Format extends DeclaredFormat {
  escaping: Escaping;
}

const FEEDS: DeclaredFormat[] = [
  {
    name: "rss",
    file: "index.xml",
    mediaType: "application/rss+xml",
    for: ["home", "section", "term", "author"],
  },
  { name: "atom", file: "atom.xml", mediaType: "application/atom+xml", for: ["home"], template: "atom.xml" },
  {
    name: "json",
    file: "feed.json",
    mediaType: "application/feed+json",
    for: ["home"],
    template: "feed.json",
  },
];

/** The formats beside HTML. A theme's format replaces a built-in one that has the same file name. */
export function formatsOf(manifest: Manifest): Format[] {
  const declared = manifest.formats ?? [];
  const feeds = FEEDS.filter((feed) => !declared.some((format) => format.file === feed.file));
  return [...feeds, ...declared].map((format) => ({ ...format, escaping: escapingOf(format.mediaType) }));
}

export const HTML_TEMPLATES: Record<PageKind, string[]> = {
  home: ["home.html", "list.html"],
  section: ["list.html"],
  term: ["term.html", "list.html"],
  taxonomy: ["terms.html"],
  author: ["author.html", "list.html"],
  single: ["single.html"],
  archive: ["archive.html"],
  search: ["search.html"],
  404: ["404.html"],
};

/** The templates that may render a page in a format, best first. */
export function templateNames(kind: PageKind, format: Format | undefined): string[] {
  if (!format) return HTML_TEMPLATES[kind];
  return [format.template ?? `${kind === "single" ? "single" : "list"}${extname(format.file)}`];
}
