import type { Readable } from "node:stream";
import type { z } from "zod";
import type { AuthorFields } from "../content/catalogue/authors.ts";
import type { EntryRow } from "../content/entries/entry.ts";
import type { RootFile } from "../content/root-files/files.ts";
import type { Manifest, Redirects } from "../export/format.ts";
import type { ThemeFiles } from "../themes/built-in.ts";
import type { CustomField } from "../themes/custom-fields.ts";
import type { Manifest as ThemeManifest } from "../themes/manifest.ts";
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
  /** Entries stay at their old addresses, and their sections are made. Without it, all posts go to one section. */
  keepAddresses?: boolean;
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

export type Item = SiteFacts | Belongings | Author | Category | Media | Entry | Leftovers | Warning;

/**
 * May come several times and at any point, though `baseUrl` before the entries. The first value of each
 * field counts, while `feeds` and `spellings` add up. Only what the source states: no guesses.
 */
export interface SiteFacts {
  type: "site";
  /** Where the format alone does not tell it: `Hugo`. */
  software?: string;
  title?: string;
  description?: string;
  /** Absolute, with a trailing slash. */
  baseUrl?: string;
  /** A tag such as `pt-BR`. */
  language?: string;
  /**
   * An IANA zone, or an offset such as `-06:00` where no more is known. If the site takes it, the source is
   * read again with it as `SourceOptions.timezone`, so give it before the first entry if possible.
   */
  timezone?: string;
  menus?: { main?: MenuLink[]; footer?: MenuLink[] };
  /** The key of the page that was shown at `/` in place of the posts. */
  homePage?: string;
  /** Where subscribers fetch the posts: `/feed.xml`, `/?feed=rss2`. */
  feeds?: Address[];
  spellings?: Spellings;
}

export interface MenuLink {
  /** Empty for the name of what it leads to. */
  label: string;
  /** An old address or a full URL. Empty for a mere heading, or with `entry`. */
  url: string;
  /** The key of the entry that it leads to, where the source names that and not an address. */
  entry?: string;
  children?: Omit<MenuLink, "children">[];
}

/**
 * How the old software spelled the addresses that it generated. Each leads to the nearest thing here.
 * A list is `/`, one of `lists`, or the address of a section, a category, an author or a date.
 */
export interface Spellings {
  /** Other lists of all posts: `/blog/`, `/archive/`. */
  lists?: Address[];
  /** With `:year`, `:month`, `:i_month` (no leading zero) and `:day`: `/:year/:month/`, `/?m=:year:month`. */
  dates?: Address[];
  /** With `:slug` or `:name`, for the categories that have no `addresses`: `/tags/:slug/`. */
  categories?: Address[];
  /** The same for authors: `/author/:slug/`. */
  authors?: Address[];
  /** What follows a list's address for its later pages: `page/:n/`, `page:n/`. */
  listPages?: string[];
  /** What follows a list's address for its feed: `feed/`, `index.xml`. */
  listFeeds?: string[];
  /** What follows a post's address for its comments' feed, its later pages and the like: `feed/`, `:n/`. */
  postParts?: string[];
}

/** Someone whom the source describes. Entries name them by `name`, may name others, and may come first. */
export interface Author {
  type: "author";
  name: string;
  slug?: string;
  /** Plain text. */
  biography?: string;
  /** A destination, as for `Media`. */
  picture?: string;
  /** URLs of their website and profiles. */
  links?: string[];
  /** Of their list of posts: `/author/ann/`, `/?author=2`. */
  addresses: Address[];
}

/** A folder of posts, or a post type, that the old site listed apart. */
export interface Section {
  /** As the source spells it. */
  slug: string;
  title: string;
  /** Of its list. */
  address?: Address;
}

/** What Pressrun's own export holds beside entries and categories. The values are yet to be checked. */
export interface Belongings {
  type: "belongings";
  guid: string;
  created_at: Instant;
  settings: Record<string, unknown>;
  theme: { name: string; options: object; custom_css: string; installed: Map<string, ThemeFiles> };
  sections: { slug: string; fields: CustomField[]; introduction?: unknown }[];
  /** A slug. */
  main_section: string;
  former_paging: z.output<typeof Manifest>["former_paging"];
  page_fields: CustomField[];
  /** Those that its theme declares. */
  themeFields: ThemeManifest["fields"];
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
  /** Of its list: `/category/news/`, `/?cat=19`. */
  addresses: Address[];
}

/** A file in the old site's library, whether or not an entry uses it. */
export interface Media {
  type: "media";
  /** For `Links.resolve`, which tells whether it is in the source or still on the old host. */
  destination: string;
  alt: string;
  addresses: Address[];
  /** The rest of its host may be other people's, as for a podcast's recording. */
  isHostedApart?: boolean;
}

export interface Entry {
  type: "entry";
  /** Unique in the source, and the same in a later export of the same blog. */
  key: string;
  kind: "post" | "page";
  /** Plain text on one line. May be empty. */
  title: string;
  /** What an earlier release took for the title of this file, by which a second import knows it. */
  formerTitle?: string;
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
  /** Absent for a post of the main blog. Heeded only with `keepAddresses`. */
  section?: Section;
  /** The key of the entry that it translates, with `fields.language`. Heeded only with `keepAddresses`. */
  translationOf?: string;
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
  /** The permalink first, if it is known. Then former addresses and short links, such as `/?p=12`. */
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

/** The front matter that the reader has no use for, by the entries' keys. It follows them all. */
export interface Leftovers {
  type: "leftovers";
  /** `values` has the keys as the source spells them. `layout` is the template that the entry asks for, or empty. */
  entries: Map<string, { file?: string; values: [string, unknown][]; layout: string }>;
}

/** Something that was changed, guessed or left behind. One about an entry follows that entry. */
export interface Warning {
  type: "warning";
  kind: WarningKind;
  message: string;
  entry?: { key: string; title: string };
}
