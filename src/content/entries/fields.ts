// An entry's plain fields. The editor, the API, export and import, the media library and the build
// all follow this table.
import type { Selectable } from "kysely";
import { z } from "zod";
import type { Tables } from "../../db/tables.ts";
import { canonicalLanguage, isWebUrl, line, webUrl } from "../../fields.ts";
import { byName, type Field, listed, onOff, picture, SHARING_IMAGE, textLine } from "../fields.ts";
import type { SettingName } from "../sites/fields.ts";
import { MAX_PATH, TypedPath } from "./typed-path.ts";

type Row = Selectable<Tables["entries"]>;

/**
 * What a change makes a build do again. `place` decides which lists an entry is in, and where.
 * `card` is what else a list may show of it. `text` changes with every save. A build never reads `nothing`.
 */
export type Affects = "place" | "card" | "text" | "nothing";

export interface EntryField<Value = unknown> extends Field<Value> {
  affects: Affects;
  /** The editor and the API offer it for this kind alone. */
  only?: Row["kind"];
  /** The editor offers it while this setting is on. */
  needs?: SettingName;
  /** What a new entry of each kind has. Without it, a switch is off and the rest are empty. */
  initial?: Record<Row["kind"], Value>;
  /** The editor shows it under "Search engines and sharing". */
  group?: "sharing";
}

export const ENTRY_FIELDS = {
  cover: {
    ...picture("Cover image"),
    // An old blog's host may have no https.
    parser: line("The cover image", 2000).refine(
      (image) => !/^\w+:/.test(image) || isWebUrl(image),
      "The cover image must be in the media library, or at an address that starts with https://.",
    ),
    mayBeUrl: true,
    affects: "card",
    variable: "Cover",
    about: "The name of an image in the library, the URL of one elsewhere, or empty.",
  },
  pinned: {
    ...onOff("Pin to the top"),
    affects: "place",
    only: "post",
    byHand: true,
    variable: "Pinned",
    help: "Keeps it above newer posts.",
    about: "Whether it leads its section’s list.",
  },
  unlisted: {
    ...onOff("Unlisted"),
    affects: "place",
    byHand: true,
    variable: "Unlisted",
    help: "Anyone with the link can read it, but lists, feeds and search leave it out.",
    about: "Whether it is left out of lists, feeds, search and the sitemap.",
  },
  path: {
    type: "text",
    label: "Its own address",
    parser: TypedPath,
    max: MAX_PATH,
    affects: "place",
    byHand: true,
    help: "The whole address after your site’s name, such as /about/team/. Left blank, the slug gives it one.",
    about: "An address of its own from the site’s root, such as /2019/03/notes.html, or empty.",
  },
  language: {
    type: "text",
    label: "Language",
    parser: line("The language", 35)
      .transform((code) => code && canonicalLanguage(code))
      .pipe(z.string("The language must be a code such as en, de or zh-CN.")),
    max: 35,
    affects: "card",
    byHand: true,
    about: "A code such as de or zh-CN, or empty for its section’s language, or else the site’s.",
  },
  meta_title: {
    ...textLine("Title for search engines", 300),
    control: { attrs: { maxlength: 300, dir: "auto" } },
    affects: "card",
    group: "sharing",
    variable: "MetaTitle",
    help: "Shown in search results, shared links and the browser’s tab. Left blank, it is the title.",
    about: "The title for search engines and sharing, or empty.",
  },
  og_image: {
    ...SHARING_IMAGE,
    affects: "card",
    group: "sharing",
    help: "Shown when a link is shared. Left empty, it is the cover.",
    about: "Like cover, for sharing. A URL must be https.",
  },
  canonical_url: {
    type: "text",
    label: "First published at (canonical URL)",
    parser: webUrl("The address where it was first published", 2000),
    max: 2000,
    control: {
      attrs: { maxlength: 2000, inputmode: "url", autocapitalize: "none", placeholder: "https://" },
    },
    // It decides whether the sitemap has the entry.
    affects: "place",
    group: "sharing",
    variable: "CanonicalURL",
    help: "Only if the original is on another site. Search engines then send readers there.",
    about: "The http or https URL of the original, or empty.",
  },
  show_in_nav: { ...onOff("Show in navigation"), affects: "place", only: "page", byHand: true },
  show_toc: { ...onOff("Show table of contents"), affects: "card", variable: "ShowToc" },
  show_updated: { ...onOff("Show updated date"), affects: "card", variable: "ShowUpdated" },
  show_friends: {
    ...onOff("Show friends"),
    about: "Whether it lists the site’s friends.",
    affects: "card",
    only: "page",
    variable: "ShowFriends",
  },
  show_contact_form: {
    ...onOff("Show a contact form"),
    affects: "card",
    only: "page",
    help: "Readers can write to you without learning your address.",
    about: "Whether it has a contact form.",
  },
  allow_comments: {
    ...onOff("Allow comments"),
    affects: "card",
    needs: "comments",
    initial: { post: 1, page: 0 },
  },
} satisfies { [Name in FieldName]: EntryField<Row[Name]> };

/** The columns that have code of their own. A column in neither table does not compile. */
export const OTHER_COLUMNS = {
  id: "place",
  kind: "place",
  section_id: "place",
  byline_id: "place",
  slug: "place",
  translation_of: "place",
  published_at: "place",
  position: "place",
  guid: "card",
  feed_id: "card",
  title: "card",
  fields: "card",
  template: "card",
  summary: "text",
  updated_at: "text",
  version: "text",
  // A build reads the body apart from the row, and only filters by some of the others.
  body: "nothing",
  site_id: "nothing",
  author_id: "nothing",
  status: "nothing",
  deleted_at: "nothing",
  listed_at: "nothing",
  changed: "nothing",
  page_type: "nothing",
  import_id: "nothing",
  review_requested: "nothing",
} satisfies { [Name in keyof Row]?: Affects };

export type FieldName = Exclude<keyof Row, keyof typeof OTHER_COLUMNS>;

export const FIELDS = listed<FieldName, EntryField>(ENTRY_FIELDS);
export const PICTURES = FIELDS.filter(({ type }) => type === "picture");

/** What the editor and the API offer: the fields of both kinds, and then the kind's own. */
export function fieldsFor(kind: Row["kind"]): typeof FIELDS {
  return [...FIELDS.filter(({ only }) => !only), ...FIELDS.filter(({ only }) => only === kind)];
}

export function emptyValue({ type }: Field): 0 | "" {
  return type === "switch" || type === "number" ? 0 : "";
}

export function initialFields(kind: Row["kind"]): Pick<Row, FieldName> {
  return byName(FIELDS, (field) => field.initial?.[kind] ?? emptyValue(field)) as Pick<Row, FieldName>;
}
