// What a preview shows. Working it out changes nothing.

import type { Selectable } from "kysely";
import { lockSite } from "../../db/locks.ts";
import type { Db, Tables } from "../../db/tables.ts";
import { type Instant, now } from "../../time.ts";
import { type Category, categoriesOf } from "../catalogue/categories.ts";
import { workingCopyOf } from "../entries/current.ts";
import { blankEntry, type Entry, findEntry, type NewEntry, type Save, storedFor } from "../entries/entry.ts";
import { readFormFor } from "../entries/form.ts";
import { applyForm } from "../entries/save.ts";
import type { Site } from "../sites/site.ts";
import { DRAFT, manifestOf, type ThemeRef } from "../themes/files.ts";
import { optionsCarriedTo } from "../themes/options.ts";

export type PreviewLink = Selectable<Tables["preview_links"]>;

export interface EntrySubject {
  /** One that has never been saved has the id 0. */
  entry: Entry & { published_at: Instant };
  /** Those that the form names and the site does not have yet. */
  categories: Category[];
  /** The addresses of media files that its page may not name, such as the copies for mail. */
  files?: string[];
  /** Those that an import would give the site. */
  settings?: Partial<Site>;
  /** It is from a file that is not imported yet, so its page runs no script and loads nothing from other hosts. */
  isSealed?: boolean;
}

export interface ThemeSubject {
  theme: string;
  settings: Partial<Site>;
  withoutDrafts?: boolean;
  /** Whether it is shown inside the Design page, which keeps changing its settings but never its theme. */
  isFramed?: boolean;
}

export type Subject = EntrySubject | ThemeSubject;

/** The entry as saving this form would leave it. */
export async function entryInForm(db: Db, site: Site, save: Save, input: unknown): Promise<EntrySubject> {
  const form = await readFormFor(db, site, save.kind, input);
  const tx = await db.startTransaction().execute();
  try {
    await lockSite(tx, site);
    const stored = await storedFor(tx, site, save, form.guid);
    const known = new Set((await categoriesOf(tx, site)).map(({ id }) => id));
    const entry = await applyForm(tx, site, stored ?? blankEntry(site, save, form.guid), form);
    const categories = (await categoriesOf(tx, site)).filter(({ id }) => !known.has(id));
    return { entry: asIfPublished(entry, now()), categories };
  } finally {
    await tx.rollback().execute();
  }
}

/** The site as it would be with this theme chosen and its drafts published. */
export async function siteInTheme(db: Db, site: Site, ref: ThemeRef): Promise<ThemeSubject> {
  const theme_options = await optionsCarriedTo(db, site, await manifestOf(db, ref, DRAFT));
  return { theme: ref.theme, settings: { theme_options } };
}

/** None once a shared entry is in the trash. */
export async function subjectOf(db: Db, site: Site, link: PreviewLink): Promise<Subject | undefined> {
  if (link.subject) return JSON.parse(link.subject);
  const found = await db
    .selectFrom("entries")
    .select(["id", "kind"])
    .where((row) => row.and({ site_id: site.id, id: link.entry_id ?? 0 }))
    .where("deleted_at", "is", null)
    .executeTakeFirst();
  if (!found) return undefined;
  const entry = await workingCopyOf(db, site, await findEntry(db, site, found.kind, found.id));
  return { entry: asIfPublished(entry, entry.updated_at), categories: [] };
}

function asIfPublished(entry: NewEntry, date: Instant): EntrySubject["entry"] {
  return { ...entry, id: entry.id ?? 0, published_at: entry.published_at ?? date };
}
