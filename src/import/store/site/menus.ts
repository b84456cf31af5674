import { MEDIA } from "../../../content/addresses.ts";
import { MENU_NAMES, withTarget } from "../../../content/menus/menus.ts";
import { saveMenu } from "../../../content/menus/save.ts";
import { sectionsOf } from "../../../content/sections/sections.ts";
import type { Site } from "../../../content/sites/site.ts";
import type { Tx } from "../../../db/tables.ts";
import { flag } from "../../../fields.ts";
import type { Belongings } from "../../items.ts";
import { naming } from "../../readers/pressrun/files.ts";
import type { Layout } from "../media/relink.ts";

/** Gives an export's menus the ids that their pages, sections and categories have here. */
export async function storeMenus(tx: Tx, site: Site, { menus }: Belongings, layout: Layout): Promise<void> {
  const { survey, categories, library } = layout;
  const sections = await sectionsOf(tx, site);
  const pages = await tx
    .selectFrom("entries")
    .select(["id", "guid"])
    .where("site_id", "=", site.id)
    .where("kind", "=", "page")
    .execute();
  const idOf = (kind: string, target: string): number | undefined => {
    if (kind === "category") return categories.idsOf([target])[0];
    if (kind === "section") return sections.find(({ slug }) => slug === target)?.id;
    const outline = survey.outlines.find(({ key }) => key === target);
    return pages.find(({ guid }) => guid === outline?.guid)?.id;
  };
  for (const name of MENU_NAMES) {
    const items = menus[name]?.map(({ kind, target = "", nested, label, url }) => ({
      ...withTarget(kind, idOf(kind, target) ?? null),
      nested: flag(nested),
      label,
      url: url.startsWith(MEDIA) ? MEDIA + library.newNameOf(url.slice(MEDIA.length)) : url,
    }));
    if (items) await naming(`The export’s ${name} menu`, () => saveMenu(tx, site, name, items));
  }
}
