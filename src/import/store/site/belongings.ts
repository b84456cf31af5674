// What Pressrun's own export holds beside its entries. Readers would see each of these at once,
// so all are stored in the import's last transaction.

import { byName, isElsewhere } from "../../../content/fields.ts";
import { createFriend, friendsOf } from "../../../content/friends.ts";
import { storeFormerPaging } from "../../../content/redirects/paging.ts";
import { createSection, sectionsOf, updateSection } from "../../../content/sections/sections.ts";
import { PICTURE_SETTINGS, SETTING_NAMES } from "../../../content/sites/fields.ts";
import { saveSettings } from "../../../content/sites/settings.ts";
import { type Site, siteById } from "../../../content/sites/site.ts";
import { importTheme } from "../../../content/themes/import.ts";
import { installTheme } from "../../../content/themes/themes.ts";
import { lockSite } from "../../../db/locks.ts";
import type { Db, Tx } from "../../../db/tables.ts";
import { isWebUrl } from "../../../fields.ts";
import { checkSyntax } from "../../../themes/check.ts";
import type { Belongings } from "../../items.ts";
import { naming } from "../../readers/pressrun/files.ts";
import { named } from "../../report.ts";
import type { Note } from "../../warnings.ts";
import { declare, declaredBy } from "../custom/declare.ts";
import { hasOwnEntries } from "../openness.ts";
import type { Outline } from "../survey.ts";
import { storeRootFiles } from "./root-files.ts";
import { takeVisibility } from "./visibility.ts";

export interface Arrangement {
  belongings: Belongings;
  /** Only a site with no entries and no theme files of its own takes the export's settings and theme. */
  isBlank: boolean;
  /** The welcome post of such a site, which makes way for the export. */
  welcomeId?: number;
  /** A library image's name in this site. Empty if it is not there. */
  imageName(exported: string): string;
}

/** `welcomeId` is an entry that does not count. */
export async function isBlank(db: Db, site: Site, welcomeId = 0): Promise<boolean> {
  const themeFiles = db.selectFrom("theme_files").select("path").where("site_id", "=", site.id);
  return !(await hasOwnEntries(db, site, welcomeId)) && !(await themeFiles.limit(1).executeTakeFirst());
}

/** Stores it all and takes it back: a broken rule is found early, and the site's coming settings are known. */
export async function rehearse(db: Db, site: Site, arrangement: Arrangement, warn: Note): Promise<Site> {
  // Before the transaction, for which every writer waits.
  for (const files of arrangement.isBlank ? arrangement.belongings.theme.installed.values() : [])
    await naming("The export’s theme", async () => checkSyntax(files));
  const tx = await db.startTransaction().execute();
  try {
    await lockSite(tx, site);
    return await storeBelongings(tx, site, arrangement, warn);
  } finally {
    await tx.rollback().execute();
  }
}

export function storeBelongings(tx: Tx, site: Site, arrangement: Arrangement, warn: Note): Promise<Site> {
  const { belongings, isBlank, imageName } = arrangement;
  return naming("The export’s settings, sections, friends or theme", async () => {
    await takeVisibility(tx, site, belongings.settings, isBlank, warn);
    const current = await siteById(tx, site.id);
    const next = isBlank ? await takeOver(tx, current, arrangement, warn) : current;
    if (!isBlank) tellDifferences(current, belongings, warn);

    // An exported slug stays as it is, though the style for new ones may have changed since.
    const keepingSlugs: Site = { ...next, slug_style: "unicode" };
    if (isBlank) await renameMain(tx, keepingSlugs, belongings.main_section);
    const sections = await sectionsOf(tx, next);
    for (const { fields, ...section } of belongings.sections) {
      const stored = sections.find(({ slug }) => slug === section.slug);
      if (!stored) await createSection(tx, keepingSlugs, section);
      else if (isBlank) await updateSection(tx, keepingSlugs, stored.id, section);
    }
    if (isBlank) await storeFormerPaging(tx, next, belongings.former_paging);
    await declare(tx, next, declaredBy(belongings), warn);

    const known = new Set<unknown>((await friendsOf(tx, next)).map(({ url }) => url));
    for (const { picture = "", ...friend } of belongings.friends.filter(({ url }) => !known.has(url))) {
      const written = String(picture);
      await createFriend(tx, next, { ...friend, picture: isWebUrl(written) ? written : imageName(written) });
    }
    await storeRootFiles(tx, next, belongings.rootFiles, warn);
    return siteById(tx, site.id);
  });
}

async function renameMain(tx: Tx, site: Site, slug: string): Promise<void> {
  const sections = await sectionsOf(tx, site);
  const [main] = sections;
  if (main && !sections.some((one) => one.slug === slug)) await updateSection(tx, site, main.id, { slug });
}

/** A site that keeps its own settings takes the export's main section into its own, whatever each is called. */
export async function joinMainSections(
  db: Db,
  site: Site,
  belongings: Belongings,
  outlines: Outline[],
): Promise<Belongings> {
  const [from, to] = [belongings.main_section, site.main_section];
  const isKnown = (await sectionsOf(db, site)).some(({ slug }) => slug === from);
  if (isKnown || belongings.sections.some(({ slug }) => slug === to)) return belongings;
  for (const outline of outlines) if (outline.section === from) outline.section = to;
  const sections = belongings.sections.map((one) => (one.slug === from ? { ...one, slug: to } : one));
  return { ...belongings, sections };
}

async function takeOver(
  tx: Tx,
  site: Site,
  { belongings, imageName }: Arrangement,
  warn: Note,
): Promise<Site> {
  const { guid, created_at, settings, theme } = belongings;
  const url = await urlFor(tx, site, settings.url, warn);
  if (settings.clean_html === 0 && site.clean_html) {
    warn("The export switches off the cleaning of raw HTML, so scripts in its entries will run.");
  }
  // Feeds name the site by these, so subscribers see the same feed.
  await tx.updateTable("sites").set({ guid, created_at }).where("id", "=", site.id).execute();
  const pictures = byName(PICTURE_SETTINGS, (field) => {
    const picture = settings[field.name];
    return !picture || isElsewhere(field, picture) ? picture : imageName(String(picture));
  });
  // An export that lacks the setting is of a site that was published without it.
  const smart_punctuation = settings.smart_punctuation ?? false;
  // An id would name some other page here.
  const changes = { ...settings, ...pictures, smart_punctuation, url, home_page_id: undefined };
  const next = await saveSettings(tx, site, { ...changes, visibility: undefined, passphrase: undefined });
  for (const [name, files] of theme.installed)
    if (name !== theme.name) await installTheme(tx, next, name, files);
  await importTheme(tx, next, { ...theme, files: theme.installed.get(theme.name) ?? new Map() });
  return siteById(tx, site.id);
}

/** A copy with its original's URL would lead every reader to the original. */
async function urlFor(tx: Tx, site: Site, exported: unknown, warn: Note): Promise<unknown> {
  if (!exported || exported === site.url) return site.url;
  const owner = tx.selectFrom("sites").select("id").where("url", "=", String(exported)).limit(1);
  if (site.url) warn(`This site keeps its URL. The export’s was ${exported}.`);
  else if (await owner.executeTakeFirst()) {
    warn(
      `Another site on this server has the export’s URL, ${exported}, so this one keeps its own address. You can change that in Settings.`,
    );
  } else return exported;
  return site.url;
}

function tellDifferences(site: Site, { guid, settings, theme, menus }: Belongings, warn: Note): void {
  if (Object.keys(menus).length > 0 && guid !== site.guid)
    warn("This site is not empty, so it keeps its menus. The export’s were not imported.");
  const own: Record<string, unknown> = site;
  const others = SETTING_NAMES.filter((name) => name in settings && settings[name] !== own[name]);
  if (others.length > 0) {
    const values = others.map((name) => {
      const value = JSON.stringify(settings[name]);
      return value.length > 600 ? `another ${name}` : `${name}=${value}`;
    });
    warn(`This site is not empty, so it keeps its settings. The export has ${named(values, values.length)}.`);
  }
  const look = JSON.stringify([theme.name, theme.options, theme.custom_css]);
  const isSame = look === JSON.stringify([site.theme, JSON.parse(site.theme_options), site.custom_css]);
  if (!isSame || (theme.installed.size > 0 && guid !== site.guid)) {
    warn(`This site is not empty, so it keeps its theme. The export’s, ${theme.name}, was not imported.`);
  }
}
