import { z } from "zod";
import type { Db } from "../../db/tables.ts";
import { id, orNone, parse } from "../../fields.ts";
import { setMark } from "../../storage/marks.ts";
import { setHomePage } from "../entries/home-page.ts";
import { parsersOf } from "../fields.ts";
import { requireImages } from "../pictures.ts";
import { movingAddresses } from "../redirects/moves.ts";
import { keepingLaterPages } from "../redirects/paging.ts";
import { requireFreeNumbers } from "../sections/clashes.ts";
import { editSite } from "./edit.ts";
import { PICTURE_SETTINGS, SITE_SETTINGS } from "./fields.ts";
import {
  hostsHaveNoticed,
  newPassphrase,
  privacyCause,
  requirePassphrase,
  storePassphrase,
  TypedPassphrase,
} from "./privacy.ts";
import { requireRole, type SiteView } from "./roles.ts";
import { type Site, siteById } from "./site.ts";

const Settings = z.object(parsersOf(SITE_SETTINGS)).partial();
/** These are no rows of `SITE_SETTINGS`, since neither belongs in an export or in another site. */
const WholeForm = Settings.extend({
  home_page_id: orNone(id("The home page’s id")).optional(),
  passphrase: TypedPassphrase.optional(),
});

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

/**
 * Changes the settings that are given and keeps the rest. A caller that may change the visibility gives
 * `dataDir`, where a private site is marked as such.
 */
export async function saveSettings(db: Db, site: SiteView, input: unknown, dataDir?: string): Promise<Site> {
  const { home_page_id, passphrase: typed, ...changes } = parse(WholeForm, input);
  const passphrase = typed ? await newPassphrase(typed) : undefined;
  const { before, after } = await editSite(db, site, "Changed the settings", async (tx, edit) => {
    const before = await siteById(tx, site.id);
    await checkSettings(tx, site, before, changes);
    if (passphrase) await storePassphrase(tx, site, passphrase);
    else if (changes.visibility === "private") await requirePassphrase(tx, site);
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
    const after = await siteById(tx, site.id);
    const cause = privacyCause(before, after, passphrase !== undefined);
    if (cause) edit.describe(cause);
    if (dataDir) setMark(dataDir, after.slug, "private", after.visibility === "private");
    return { before, after };
  });
  const isNewlyPrivate = after.visibility === "private" && before.visibility !== "private";
  if (isNewlyPrivate && !db.isTransaction) await hostsHaveNoticed();
  return after;
}
