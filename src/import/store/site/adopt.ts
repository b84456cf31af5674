// Stores what a site takes from another program's blog. Readers would see it at once, so it is in the last transaction.
import { setHomePage } from "../../../content/entries/home-page.ts";
import { moveImported } from "../../../content/entries/imported.ts";
import { type MenuName, menusOf, withTarget } from "../../../content/menus/menus.ts";
import { saveMenu } from "../../../content/menus/save.ts";
import { sectionsOf } from "../../../content/sections/sections.ts";
import { saveSettings } from "../../../content/sites/settings.ts";
import { type Site, siteById } from "../../../content/sites/site.ts";
import type { Tx } from "../../../db/tables.ts";
import type { Layout } from "../media/relink.ts";
import type { Settings } from "../openness.ts";
import type { Survey } from "../survey.ts";
import type { Adoption } from "./adoption.ts";
import type { PlannedItem, PlannedMenu } from "./old-menus.ts";
import { addSection } from "./sections.ts";

/** What the owner has set while the import ran stays too. */
export async function adopt(
  tx: Tx,
  site: Site,
  layout: Layout,
  { sections, settings, home, isNew }: Adoption,
  menus: PlannedMenu[],
): Promise<void> {
  const current = await siteById(tx, site.id);
  const before = await sectionsOf(tx, site);
  for (const planned of sections.filter((section) => section.isNew)) {
    const section = before.find(({ slug }) => slug === planned.slug) ?? (await addSection(tx, site, planned));
    await fillSection(tx, site, layout.survey, section);
  }
  const changes = Object.entries(settings.after).filter(
    ([name]) => current[name as keyof Settings] === settings.before[name as keyof Settings],
  );
  if (changes.length > 0) await saveSettings(tx, site, Object.fromEntries(changes));
  await layout.bylines.storeProfiles(tx, isNew, (name) => name);

  const pages = await pageIds(tx, site);
  const own = await menusOf(tx, site);
  for (const [name, items] of menus)
    if (items.length > 0 && !own[name].isEdited) await storeMenu(tx, site, layout, pages, name, items);
  const homeId = pages.get(home?.guid ?? "");
  if (homeId && current.home_page_id === null) await setHomePage(tx, site, homeId);
}

/** Its posts have waited in the main section, since readers would have seen a new one. */
export function fillSection(
  tx: Tx,
  site: Site,
  { outlines }: Survey,
  { id, slug }: { id: number; slug: string },
): Promise<void> {
  const posts = outlines.filter((one) => one.isNew && one.kind === "post" && one.section === slug);
  const guids = posts.map(({ guid }) => guid);
  return moveImported(tx, site, guids, id);
}

async function pageIds(tx: Tx, site: Site): Promise<Map<string, number>> {
  const pages = await tx
    .selectFrom("entries")
    .select(["id", "guid"])
    .where((row) => row.and({ site_id: site.id, kind: "page" }))
    .execute();
  return new Map(pages.map(({ guid, id }) => [guid, id]));
}

async function storeMenu(
  tx: Tx,
  site: Site,
  { categories }: Layout,
  pages: Map<string, number>,
  name: MenuName,
  planned: PlannedItem[],
): Promise<void> {
  const sections = await sectionsOf(tx, site);
  const items = planned.map(({ target = "", kind, nested, label, url }) => {
    const id =
      kind === "page"
        ? pages.get(target)
        : kind === "category"
          ? categories.idsOf([target])[0]
          : sections.find(({ slug }) => slug === target)?.id;
    return { ...withTarget(kind, id ?? null), nested, label, url };
  });
  await saveMenu(tx, site, name, items);
}
