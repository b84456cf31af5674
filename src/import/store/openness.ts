// Only a new site takes a source's settings, and only where its owner has not chosen.
import { isSettled } from "../../content/entries/imported.ts";
import type { Site } from "../../content/sites/site.ts";
import { unusedWelcome } from "../../content/sites/welcome.ts";
import type { Db } from "../../db/tables.ts";

export type Settings = Partial<Pick<Site, "title" | "description" | "language" | "timezone" | "permalink">>;

/** What a site is open to, as the import begins. */
export interface Openness {
  keepAddresses: boolean;
  /** It has no entries, but perhaps the welcome post. */
  isNew: boolean;
  unset: Record<keyof Settings, boolean>;
}

export async function opennessOf(db: Db, site: Site, keepAddresses: boolean): Promise<Openness> {
  const entry = await db
    .selectFrom("entries")
    .select("id")
    .where("site_id", "=", site.id)
    .where("id", "!=", (await unusedWelcome(db, site))?.id ?? 0)
    .where(isSettled)
    .limit(1)
    .executeTakeFirst();
  const isNew = !entry;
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
