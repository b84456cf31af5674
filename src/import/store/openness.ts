// Only a new site takes a source's settings, and only where its owner has not chosen.
import { isSettled } from "../../content/entries/imported.ts";
import type { Site } from "../../content/sites/site.ts";
import { unusedWelcome } from "../../content/sites/welcome.ts";
import type { Db } from "../../db/tables.ts";

export type Settings = Partial<Pick<Site, "title" | "description" | "language" | "timezone" | "permalink">>;

/** What a site is open to, as the import begins. */
export interface Openness {
  keepAddresses: boolean;
  /** It has no entries, but perhaps the welcome post and those that an undo kept. */
  isNew: boolean;
  unset: Record<keyof Settings, boolean>;
}

/** `welcomeId` does not count. Nor does what an undo kept, so that the import can be run again. */
export async function hasOwnEntries(db: Db, site: Site, welcomeId = 0): Promise<boolean> {
  const undone = db.selectFrom("imports").select("imports.id").where("undone_at", "is not", null);
  const entry = await db
    .selectFrom("entries")
    .select("id")
    .where("site_id", "=", site.id)
    .where("id", "!=", welcomeId)
    .where(isSettled)
    .where((row) => row("import_id", "is", null).or("import_id", "not in", undone))
    .limit(1)
    .executeTakeFirst();
  return entry !== undefined;
}

export async function opennessOf(db: Db, site: Site, keepAddresses: boolean): Promise<Openness> {
  const isNew = !(await hasOwnEntries(db, site, (await unusedWelcome(db, site))?.id));
  // A zone is part of a dated address.
  const mayMove = keepAddresses || !/:(year|month|day)/.test(site.permalink);
  const unset = {
    // `site add` without a title.
    title: isNew && site.title === site.slug,
    description: isNew && site.description === "",
    language: isNew && site.language === "en",
    timezone: isNew && mayMove && (site.timezone === "UTC" || (await hasFirstSettings(db, site))),
    permalink: isNew && site.permalink === "/:section/:slug/",
  };
  return { keepAddresses, isNew, unset };
}

/** Until its settings are first saved, a site's zone is only that of the browser in which it was made. */
async function hasFirstSettings(db: Db, site: Site): Promise<boolean> {
  const last = await db
    .selectFrom("activities")
    .select("what")
    .where("site_id", "=", site.id)
    .where("what", "in", ["Created the site", "Changed the settings"])
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
  return last?.what === "Created the site";
}
