import type { Readable } from "node:stream";
import type { z } from "zod";
import type { AuthorFields } from "../content/authors.ts";
import type { EntryRow } from "../content/entries/entry.ts";
import type { RootFile } from "../content/root-files.ts";
import type { Manifest, Redirects } from "../export/format.ts";
import type { ThemeFiles } from "../themes/built-in.ts";
import type { Instant } from "../time.ts";
import type { WarningKind } from "./warnings.ts";

export interface SourceOptions {
  /** The IANA zone in which dates without one are read. */
  timezone: string;
  /** The encoding of files that are not Unicode. Without it, one is guessed, with a warning. */
  encoding?: string;
  /** The old site's URL, for sources that do not state it, so that links to it are known as its own. */
  baseUrl?: string;
  /** What the file was called, when it is an upload stored under another name. */
  name?: string;
}

export interface SourceFile {
  /** Inside the folder or zip, with forward slashes. */
  path: string;
  size(): number;
  open(): Promise<Readable>;
  /** Refuses a file of more than `limit` bytes. */
  read(limit: number): Promise<Buffer>;
}

/**
 * Where something was on the old site: from the site's base URL, with a leading slash and
 * percent-decoded. `/2020/05/café/`, `/about.html`, `/?p=12`.
 */
export type Address = string;

export type Item = SiteFacts | Belongings | Category | Media | Entry | Warning;

/** Comes before the entries that it describes, once for each file of a split export. */
export interface SiteFacts {
  type: "site";
  title?: string;
  description?: string;
  /** Absolute, with a trailing slash. */
  baseUrl?: string;
  /** Where subscribers fetch the posts. */
  feeds?: Address[];
}

/** What Pressrun's own export holds beside entries and categories. The values are yet to be checked. */
export interface Belongings {
  type: "belongings";
  guid: string;
  created_at: Instant;
  settings: Record<string, unknown>;
  theme: { name: string; options: object; custom_css: string; installed: Map<string, ThemeFiles> };
  sections: { slug: string; introduction?: unknown }[];
  /** These two have been checked. */
  authors: (z.output<typeof AuthorFields> & { name: string; slug: string })[];
  rootFiles: RootFile[];
  home?: { guid: string; oldAddresses: Address[] };
  friends: Record<string, unknown>[];
  menus: z.output<typeof Manifest>["menus"];
  /** Those that lead to entries are among the entries' addresses. */
  redirects: Omit<z.output<typeof Redirects>[number], "entry">[];
  library: { name: string; alt: string; file: SourceFile; variants?: SourceFile[] }[];
}

/** A category or tag that the source declares. Entries may name others, and may come first. */
export interface Category {
  type: "category";
  /** What entries call it, where names may repeat. */
  key?: string;
  name: string;
  slug?: string;
  /** Plain text. */
  description: string;
  is_series?: boolean | number;
  addresses: Address[];
}

/** A file in the old site's library, whether or not an entry uses it. */
export interface Media {
  type: "media";
  /** For `Links.resolve`, which tells whether it is in the source or still on the old host. */
  destination: string;
  alt: string;
  addresses: Address[];
}

export interface Entry {
  type: "entry";
  /** Unique in the source, and the same in a later export of the same blog. */
  key: string;
  kind: "post" | "page";
  /** Plain text on one line. May be empty. */
  title: string;
  /** As the source spells it, so not yet a valid or unique slug. May be empty. */
  slug: string;
  /** Markdown, with links as the source wrote them: see `rewriteLinks` and `Links`. */
  body: string;
  /** Plain text. Empty unless the author wrote one. */
  summary: string;
  /** A scheduled entry is `published`, with a date in the future. */
  status: "published" | "draft" | "trash";
  date?: Date;
  updated?: Date;
  /** The name that its byline showed. */
  author?: string;
  /** Names of categories and tags. */
  categories: string[];
  /** Orders pages, and the posts of a section that is ordered by hand, lowest first. */
  position?: number;
  /** Whether the old site's menu links to this page. Absent when the source has no menu. */
  inNavigation?: boolean;
  /** A destination, like those in the body. */
  cover?: string;
  /** Those of an entry's plain fields that the source has, yet to be checked. */
  fields?: Partial<
    Record<"pinned" | "unlisted", boolean> & Record<"meta_title" | "canonical_url" | "language", string>
  >;
  /** The permalink first, if it is known. */
  addresses: Address[];
  /** A parent comes before its replies. */
  comments: Comment[];
  /** Its id in the old site's feed, by which feed readers know that they have shown it. */
  feedId?: string;
  /** The entry's own file in the source, from which its relative links start. */
  file?: string;
  /** From Pressrun's own export, whose text and links are kept to the byte. */
  exact?: {
    guid: string;
    section?: string;
    authorSlug?: string;
    /** A guid. */
    translationOf?: string;
    /** Its pictures are addresses in the export, not yet names in this site's library. */
    columns: Partial<EntryRow>;
  };
}

export interface Comment {
  /** Unique in its entry. */
  key: string;
  parentKey?: string;
  author: string;
  email: string;
  /** Empty, or an http(s) URL. */
  url: string;
  /** Plain text. */
  body: string;
  date?: Date;
  status: "approved" | "pending" | "spam";
  /** A reply written in the admin. */
  byMember?: boolean;
}

/** Something that was changed, guessed or left behind. One about an entry follows that entry. */
export interface Warning {
  type: "warning";
  kind: WarningKind;
  message: string;
  entry?: { key: string; title: string };
}
