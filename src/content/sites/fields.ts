// A site's settings. The settings page, `site set`, the API, export and import, the media library and
// the build all follow this table. A setting's default is its column's, which old and new sites both take.
import type { Selectable } from "kysely";
import { z } from "zod";
import type { Tables } from "../../db/tables.ts";
import { canonicalLanguage, isWebUrl, line, requiredLine, wholeNumber, yesNo } from "../../fields.ts";
import { isTimeZone } from "../../time.ts";
import { RESERVED_FOLDERS } from "../addresses.ts";
import { type Field, listed, onOff, textLine, textLines } from "../fields.ts";
import { AUDIENCE_FIELDS } from "./audience-fields.ts";
import { DESIGN_FIELDS } from "./design-fields.ts";

type Row = Selectable<Tables["sites"]>;

/** The headings of the settings page, in its order. */
export const SETTING_GROUPS = {
  general: { title: "General", icon: "sliders", about: "Title, description, language and time zone" },
  features: { title: "Features", icon: "toggles", about: "Search, comments and how text is published" },
  audience: { title: "Audience", icon: "eye", about: "Who can read it, the newsletter and view counts" },
  lists: { title: "Lists of posts", icon: "list-ul", about: "How many posts readers see at once" },
  addresses: { title: "Web addresses", icon: "signpost", about: "What the links to your posts look like" },
  code: {
    title: "Your own code",
    icon: "code-slash",
    about: "For services that ask you to add code to your site",
  },
};

export interface Setting<Value = unknown> extends Field<Value> {
  /**
   * What a change makes a build do again. `site` is every template, and `text` is every entry's Markdown too.
   * `masthead` is only what read its `variable`, so nothing else in a build may read such a setting.
   * A build never reads `nothing`.
   */
  affects: "site" | "text" | "masthead" | "nothing";
  /** The Design page draws those of `design`, and the settings page the rest. */
  group: keyof typeof SETTING_GROUPS | "design";
  /** Whether the API shows it, which it does to every token of the site. */
  inApi: boolean;
}

const CODE = {
  rows: 4,
  attrs: { class: "form-control font-monospace", spellcheck: "false", autocapitalize: "none" },
};

export const SITE_SETTINGS = {
  title: {
    type: "text",
    label: "Title",
    parser: requiredLine("The title", 200),
    control: { attrs: { required: true, maxlength: 200 } },
    about: "The site’s name.",
    group: "general",
    affects: "masthead",
    variable: "Title",
    inApi: true,
  },
  description: {
    ...textLine("Description", 500),
    help: "A sentence about the site, for readers and search engines.",
    control: { rows: 2, attrs: { maxlength: 500 } },
    group: "general",
    affects: "masthead",
    variable: "Description",
    inApi: true,
  },
  url: {
    type: "text",
    label: "Site address (URL)",
    parser: line("The URL", 500)
      .refine((url) => url === "" || (isWebUrl(url) && /^\w+:\/\/[^?#@]*$/.test(url)), {
        error: "The URL must look like https://example.org/ or https://example.org/blog/.",
        abort: true,
      })
      .transform((url) => url && withOneSlash(new URL(url))),
    help: "Leave this blank unless another host serves the site. It may end in a folder, such as /blog/.",
    about: "Where readers find the site, if another host serves it. It may end in a folder.",
    group: "addresses",
    affects: "site",
    inApi: true,
  },
  language: {
    type: "text",
    label: "Language",
    parser: line("The language", 35)
      .transform(canonicalLanguage)
      .pipe(z.string("The language must be a code such as en, de or zh-CN.")),
    help: "The words and dates around your posts follow it.",
    about: "A code such as de or zh-CN. The theme’s words, dates and direction follow it.",
    group: "general",
    affects: "text",
    variable: "Language",
    inApi: true,
  },
  timezone: {
    type: "text",
    label: "Time zone",
    parser: line("The time zone", 64).refine(isTimeZone, {
      error: ({ input }) => `“${input}” is not a time zone. Use a name such as Europe/Berlin or UTC.`,
    }),
    help: "Dates are typed, shown and put in addresses in this zone.",
    about: "An IANA name. Dates are typed, shown and put in addresses in it.",
    group: "general",
    affects: "site",
    inApi: true,
  },
  slug_style: {
    type: "text",
    label: "Letters in addresses (slug style)",
    parser: z.enum(["ascii", "unicode"], "The slug style must be ascii or unicode."),
    help: "For addresses that are made from now on. Existing ones stay as they are.",
    control: {
      choices: [
        ["ascii", "Only a to z: cafe, chong-qing"],
        ["unicode", "Any letters: café, 重庆"],
      ],
    },
    about: "Whether new slugs are transliterated or keep their letters.",
    group: "addresses",
    affects: "site",
    inApi: false,
  },
  permalink: {
    type: "text",
    label: "Address of a post (permalink pattern)",
    parser: line("The permalink pattern", 100)
      .transform((pattern) => pattern.replace(/^\/?/, "/").replace(/(?<!\/|\.html)$/, "/"))
      .superRefine((pattern, context) => {
        const fault = permalinkFault(pattern);
        if (fault) context.addIssue(fault);
      }),
    help: "/:year/:slug/ gives /2027/my-trip/, where :slug is the post’s own part. You can also use :section, :month and :day. Links to the old addresses keep working.",
    control: { attrs: { required: true } },
    about: "A post’s address, made of :section, :year, :month, :day and :slug. It may end in .html.",
    group: "addresses",
    affects: "site",
    inApi: true,
  },
  posts_per_page: {
    type: "number",
    label: "Posts per page",
    parser: wholeNumber("Posts per page", 1, 100),
    help: "On the published site, from 1 to 100.",
    control: { type: "number", attrs: { required: true, min: 1, max: 100 } },
    group: "lists",
    affects: "site",
    variable: "Paginate",
    inApi: false,
  },
  paginate_path: {
    type: "text",
    label: "Word for later pages (pagination segment)",
    parser: line("The pagination segment", 40)
      .refine((segment) => /^(\p{L}[\p{L}\p{N}_-]*)?$/u.test(segment), {
        error: "The pagination segment must be one word, such as page, or empty.",
      })
      .refine((segment) => !RESERVED_FOLDERS.includes(segment), {
        error: ({ input }) => `Pressrun uses /${input}/ itself. Choose another pagination segment.`,
      }),
    help: "The “page” in /posts/page/2/. Left blank, that address is /posts/2/, and so a post there cannot have a plain number as its slug. Links to the old addresses keep working.",
    control: { attrs: { autocapitalize: "none", spellcheck: "false" } },
    about: "The word in /posts/page/2/. Empty gives /posts/2/.",
    group: "lists",
    affects: "site",
    variable: "PaginatePath",
    inApi: false,
  },
  search: {
    ...onOff("Search"),
    help: "Readers can search everything that you have published.",
    group: "features",
    affects: "site",
    inApi: false,
  },
  comments: {
    ...onOff("Comments"),
    help: "Readers can comment on posts and pages that allow it. You approve each one.",
    group: "features",
    affects: "site",
    inApi: false,
  },
  smart_punctuation: {
    ...onOff("Smart punctuation"),
    help: "Readers see your language’s own “quotes”, real dashes for -- and ---, and italics for *stars* in a title.",
    about: "Curly quotes, dashes, and emphasis in titles. The form for a new site turns it on.",
    group: "features",
    affects: "text",
    inApi: false,
  },
  clean_html: {
    ...onOff("Clean raw HTML"),
    parser: yesNo("Cleaning HTML"),
    help: "Takes scripts, which could harm readers, out of web code (HTML) in posts. Ordinary videos and maps stay. Switch it off only if you trust every member.",
    about: "Takes scripts out of the HTML in posts.",
    group: "features",
    affects: "text",
    inApi: false,
  },
  head_html: {
    ...textLines("Code in the head of every page", 50_000, 4),
    help: "HTML that goes inside <head>, such as a tag that proves the site is yours. Scripts in it run, so paste only what you trust.",
    control: CODE,
    about: "HTML for the head of every page, published as typed.",
    group: "code",
    affects: "site",
    inApi: false,
  },
  foot_html: {
    ...textLines("Code at the end of every page", 50_000, 4),
    help: "HTML that goes before </body>, such as a script that counts visits.",
    control: CODE,
    about: "HTML for the end of every page.",
    group: "code",
    affects: "site",
    inApi: false,
  },
  ...AUDIENCE_FIELDS,
  ...DESIGN_FIELDS,
} satisfies { [Name in SettingName]: Setting<Row[Name]> };

/** The columns that have code of their own. A column that is neither here nor above does not compile. */
type OtherColumn =
  | "id"
  | "guid"
  | "slug"
  | "folder"
  | "home_page_id"
  | "main_section"
  | "former_paging"
  | "page_fields"
  | "theme"
  | "theme_options"
  | "suspended_at"
  | "suspension_reason"
  | "max_storage_mb"
  | "created_at";

export type SettingName = Exclude<keyof Row, OtherColumn>;

export const SETTINGS = listed<SettingName, Setting>(SITE_SETTINGS);
export const SETTING_NAMES: string[] = Object.keys(SITE_SETTINGS);
/** `site set` and the form take these too, and `saveSettings` has code for each. */
export const OTHER_SETTINGS = [
  { name: "home_page_id", label: "The id of the page at /, or empty for the newest posts" },
  { name: "passphrase", label: "What readers of a private site must type" },
];
export const DESIGN_SETTINGS = SETTINGS.filter(({ group }) => group === "design");
export const PICTURE_SETTINGS = SETTINGS.filter(({ type }) => type === "picture");

function withOneSlash(url: URL): string {
  return url.origin + `${url.pathname}/`.replace(/\/+/g, "/");
}

function permalinkFault(pattern: string): string | undefined {
  const parts: string[] = pattern.match(/:[a-z]*/g) ?? [];
  const unknown = parts.find((part) => !/^:(section|year|month|day|slug)$/.test(part));
  if (unknown)
    return `The permalink pattern cannot use ${unknown}. It knows :section, :year, :month, :day and :slug.`;
  if (parts.filter((part) => part === ":slug").length !== 1)
    return "The permalink pattern needs :slug, once.";
  if (!/^(\/[a-z0-9:_-]+)+(\/|\.html)$/.test(pattern)) {
    return "The permalink pattern is lower-case words and slashes, such as /:year/:month/:slug/, and may end in .html.";
  }
  return undefined;
}
