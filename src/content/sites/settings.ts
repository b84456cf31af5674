import { z } from "zod";
import type { Db } from "../../db/tables.ts";
import { id, orNone, parse } from "../../fields.ts";
import { setHomePage } from "../entries/home-page.ts";
import { parsersOf } from "../fields.ts";
import { requireImages } from "../pictures.ts";
import { movingAddresses } from "../redirects/moves.ts";
import { keepingLaterPages } from "../redirects/paging.ts";
import { requireFreeNumbers } from "../sections/clashes.ts";
import { editSite } from "./edit.ts";
import { PICTURE_SETTINGS, SITE_SETTINGS } from "./fields.ts";
import { requireRole, type SiteView } from "./roles.ts";
import { type Site, siteById } from "./site.ts";

const Settings = z.object(parsersOf(SITE_SETTINGS)).partial();
/** It is no row of `SITE_SETTINGS`, since an id means nothing in an export or in another site. */
const WithHomePage = Settings.extend({ home_page_id: orNone(id("The home page’s id")).optional() });

/** The rules that a setting's parser cannot know. */
export async function checkSettings(
  db: Db,
  site: SiteView,
  before: Site,
  changes: z.output<typeof Settings>,
): Promise<void> {
  if ((["head_html", "foot_html"] as const).some((name) => (changes[name] ?? before[name]) !== before[name]))
    requireRole(site, "owner", "Adding code to every page");
  await requireImages(db, site, PICTURE_SETTINGS, before, changes);
}

/** Changes the settings that are given and keeps the rest. */
export async function saveSettings(db: Db, site: SiteView, input: unknown): Promise<Site> {
  const { home_page_id, ...changes } = parse(WithHomePage, input);
  return editSite(db, site, "Changed the settings", async (tx) => {
    const before = await siteById(tx, site.id);
    await checkSettings(tx, site, before, changes);
    const save = () =>
      tx
        .updateTable("sites")
        .set({ title: before.title, ...changes })
        .where("id", "=", site.id)
        .execute();
    const field = (["permalink", "paginate_path", "timezone"] as const).find(
      (name) => (changes[name] ?? before[name]) !== before[name],
    );
    await keepingLaterPages(tx, site, () => (field ? movingAddresses(tx, site, field, save) : save()));
    if (changes.paginate_path === "" && before.paginate_path !== "") await requireFreeNumbers(tx, site);
    if (home_page_id !== undefined) await setHomePage(tx, site, home_page_id);
    return siteById(tx, site.id);
  });
}
