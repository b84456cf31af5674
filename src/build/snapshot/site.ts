// A whole site as a build reads it, at one moment.

import type { Selectable } from "kysely";
import type { Category } from "../../content/catalogue/categories.ts";
import { type Installation, readInstallation } from "../../content/installation.ts";
import { type Menus, menusOf } from "../../content/menus/menus.ts";
import type { Section } from "../../content/sections/sections.ts";
import { type Site, siteById } from "../../content/sites/site.ts";
import type { Db, Tables } from "../../db/tables.ts";
import type { Instant } from "../../time.ts";
import { allEntries, type Entries } from "./entries.ts";
import { type Introductions, renderIntroductions } from "./introductions.ts";
import type { PreviewedEntries } from "./previewed.ts";

const BYLINE_COLUMNS = ["id", "name", "slug", "biography", "picture", "links"] as const;

export type PublicByline = Pick<Selectable<Tables["bylines"]>, (typeof BYLINE_COLUMNS)[number]> & {
  slug: string;
};
export type MediaFile = Selectable<Tables["media"]> & { lost?: "file" | "copy" };
export type Friend = Selectable<Tables["friends"]>;
export type Redirect = Selectable<Tables["redirects"]>;

/** What an edit that says `onlyCatalogue` may change. */
export interface Catalogue {
  categories: Category[];
  /** Only those with a name. */
  bylines: PublicByline[];
  menus: Menus;
  redirects: Redirect[];
}

export interface Snapshot extends Entries, Catalogue {
  installation: Installation;
  site: Site;
  introductions: Introductions;
  themeFiles: Map<string, Buffer>;
  rootFiles: { path: string; content: Buffer }[];
  sections: Section[];
  media: MediaFile[];
  /** Where their bytes are. A preview reads none. */
  mediaFolder?: string;
  friends: Friend[];
}

/** How a preview's snapshot differs from a build's. */
interface Departures {
  /** A theme to read in place of the site's. */
  theme?: string;
  /** Whether its draft files lie over the others. */
  withDrafts?: boolean;
  remembered?: PreviewedEntries;
}

export function readMedia(db: Db, siteId: number): Promise<MediaFile[]> {
  return db.selectFrom("media").selectAll().where("site_id", "=", siteId).orderBy("name").execute();
}

/** It differs after any edit that says `onlyNewMedia`. */
export async function mediaCounts(db: Db, siteId: number): Promise<string> {
  const counts = await db
    .selectFrom("media")
    .select(({ fn }) => [
      fn.countAll().as("files"),
      fn.count("variants").as("sized"),
      fn.count("sharing").as("shared"),
    ])
    .where("site_id", "=", siteId)
    .executeTakeFirstOrThrow();
  return Object.values(counts).join();
}

export async function readSnapshot(
  db: Db,
  siteId: number,
  now: Instant,
  { theme, withDrafts, remembered }: Departures = {},
): Promise<Snapshot> {
  const stored = await siteById(db, siteId);
  const site = { ...stored, theme: theme ?? stored.theme };
  const themeFiles = await db
    .selectFrom("theme_files")
    .select(["path", "content"])
    .where("site_id", "=", siteId)
    .where("theme", "=", site.theme)
    .where("draft", "<=", withDrafts ? 1 : 0)
    .orderBy("draft")
    .orderBy("path")
    .execute();
  const sections = await db
    .selectFrom("sections")
    .selectAll()
    .where("site_id", "=", siteId)
    .orderBy("id")
    .execute();
  return {
    installation: await readInstallation(db),
    site,
    introductions: await renderIntroductions(site, sections),
    themeFiles: new Map(themeFiles.map((file) => [file.path, file.content])),
    rootFiles: await db
      .selectFrom("root_files")
      .select(["path", "content"])
      .where("site_id", "=", siteId)
      .orderBy("path")
      .execute(),
    sections,
    media: await readMedia(db, siteId),
    friends: await db
      .selectFrom("friends")
      .selectAll()
      .where("site_id", "=", siteId)
      .orderBy("position")
      .orderBy("id")
      .execute(),
    ...(await readCatalogue(db, site)),
    ...(await (remembered ? remembered.read(db, site, now) : allEntries(db, siteId, now))),
  };
}

export async function readCatalogue(db: Db, site: Site): Promise<Catalogue> {
  return {
    categories: await db
      .selectFrom("categories")
      .selectAll()
      .where("site_id", "=", site.id)
      .orderBy("slug")
      .execute(),
    bylines: await db
      .selectFrom("bylines")
      .select(BYLINE_COLUMNS)
      .where("site_id", "=", site.id)
      .where("name", "!=", "")
      .$narrowType<{ slug: string }>()
      .execute(),
    menus: await menusOf(db, site),
    redirects: await db
      .selectFrom("redirects")
      .selectAll()
      .where("site_id", "=", site.id)
      .orderBy("source")
      .execute(),
  };
}
