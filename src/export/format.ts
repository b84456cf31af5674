// The files of an export, as docs/reference/export-format.md describes them. Only their form is checked here:
// the values go through the same rules as those of the admin's forms.

import { z } from "zod";
import { MAIN_SECTION } from "../content/addresses.ts";
import { PublicName } from "../content/catalogue/bylines.ts";
import { KINDS, MENU_NAMES } from "../content/menus/menus.ts";
import { FormerPaging } from "../content/redirects/paging.ts";
import { Declarations, FIELD_LIMITS, FIELD_NAME, writeValues } from "../themes/custom-fields.ts";
import { LAYOUT_NAME } from "../themes/manifest.ts";

/** Raised whenever an older Pressrun would misread an export. An export states the lowest that holds all of it. */
export const VERSION = 3;

export const MANIFEST = "pressrun.json";
export const FILES = {
  entries: "entries.json",
  media: "media.json",
  redirects: "redirects.json",
  lost: "lost-media.txt",
} as const;

const instant = z.iso
  .datetime({ offset: true })
  .transform((text) => new Date(text).toISOString())
  .refine((text) => /^[0-9]{4}-/.test(text));
const fields = z.record(z.string(), z.unknown());

const MenuItem = z.object({
  kind: z.enum(KINDS),
  /** A page's guid, or the slug of a section or a category. None if that was deleted. */
  target: z.string().optional(),
  nested: z.boolean().default(false),
  label: z.string().default(""),
  url: z.string().default(""),
});

export const Manifest = z.object({
  guid: z.guid(),
  created_at: instant,
  settings: fields,
  theme: z.object({ name: z.string(), options: fields, custom_css: z.string() }),
  /** Files under these names are edits, and any others a whole theme. The first releases did not list them. */
  built_in_themes: z.array(z.string()).default(["simplecss", "magazine", "notes"]),
  sections: z.array(z.looseObject({ slug: z.string(), fields: Declarations.default([]) })),
  /** A slug. */
  main_section: z.string().default(MAIN_SECTION),
  former_paging: FormerPaging.default([]),
  page_fields: Declarations.default([]),
  categories: z.array(
    z.object({
      name: z.string(),
      slug: z.string(),
      description: z.string(),
      is_series: z.literal([0, 1, false, true]).optional(),
    }),
  ),
  authors: z.array(z.looseObject({ name: z.string().min(1), slug: z.string() })).default([]),
  /** A guid. */
  home_page: z.string().optional(),
  /** `file` is in the zip, where a name such as `.well-known` would be passed over. */
  root_files: z.array(z.object({ path: z.string(), file: z.string() })).default([]),
  friends: z.array(fields),
  /** Only those that were edited. */
  menus: z.partialRecord(z.enum(MENU_NAMES), z.array(MenuItem)).default({}),
});

export const FeedId = z
  .string()
  .max(2000)
  .regex(/^[^\s\p{C}]+$/u);

export const FrontMatter = z.looseObject({
  entry: z.enum(["post", "page"]),
  guid: z.string().min(1),
  feed_id: FeedId.optional(),
  slug: z.string(),
  url: z.string().optional(),
  /** The field `path`. Hugo takes that key for its own. */
  own_path: z.string().optional(),
  /** A guid. */
  translation_of: z.string().optional(),
  date: instant.optional(),
  lastmod: instant,
  draft: z.boolean().default(false),
  /** Only in the trash, where `draft` is always true. */
  trashed: z.object({ at: instant, draft: z.boolean() }).optional(),
  section: z.string().optional(),
  author: PublicName.optional(),
  author_slug: z.string().optional(),
  category_slugs: z.array(z.string()).default([]),
  weight: z.number().optional(),
  /** Custom fields, under the key where Hugo has them. A value need not fit its field, whose type may have changed. */
  params: z
    .record(
      z.string().regex(FIELD_NAME),
      z.union([z.string().max(FIELD_LIMITS.text), z.number(), z.boolean()]),
    )
    .refine(
      (values) =>
        Object.keys(values).length <= FIELD_LIMITS.values && writeValues(values).length <= FIELD_LIMITS.json,
      `may hold ${FIELD_LIMITS.values} values and ${FIELD_LIMITS.json} characters at most`,
    )
    .default({}),
  template: z.string().max(50).regex(LAYOUT_NAME).or(z.literal("")).default(""),
  review_requested: z.boolean().default(false),
});

export const Comments = z.array(
  z.looseObject({
    guid: z.string().regex(/^[\w-]{1,200}$/),
    parent: z.string().optional(),
    status: z.enum(["approved", "pending", "spam"]),
    by_member: z.boolean(),
    date: instant,
    author: z.string(),
    email: z.string(),
    url: z.string(),
    body: z.string(),
  }),
);

/** The entries' files, oldest record first, which is what orders posts of the same date. */
export const Entries = z.array(z.string());

export const Library = z.array(
  z.object({
    name: z.string(),
    alt: z.string(),
    variants: z.array(z.string()).nullable(),
  }),
);

export const Redirects = z.array(
  z.object({
    source: z.string(),
    /** A guid. */
    entry: z.string().optional(),
    section: z.string().optional(),
    category: z.string().optional(),
    author: z.string().optional(),
    url: z.string().optional(),
  }),
);

export function commentsPath(entryPath: string): string {
  return entryPath.replace(/^content\//, "comments/").replace(/\.md$/, ".json");
}
