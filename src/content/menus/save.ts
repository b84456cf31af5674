import { hash } from "node:crypto";
import type { Db, Tx } from "../../db/tables.ts";
import { Conflict, Invalid } from "../../errors.ts";
import { sectionAddress, siteUrl } from "../addresses.ts";
import { readInstallation } from "../installation.ts";
import { sourcesMatching } from "../redirects/addresses.ts";
import { sectionsOf } from "../sections/sections.ts";
import { editSite } from "../sites/edit.ts";
import type { SiteView } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { aboutItem, checkedItems, MAX_ITEMS } from "./input.ts";
import { automaticMenu, type MenuItem, type MenuName, menusOf, targetOf, withTarget } from "./menus.ts";
import { targetsOf } from "./targets.ts";

/** Differs whenever the items do. */
export function versionOf(items: MenuItem[]): string {
  const values = items.map((item) => [item.kind, targetOf(item), item.nested, item.label, item.url]);
  return hash("sha256", JSON.stringify(values), "base64url").slice(0, 16);
}

/**
 * Replaces a menu. One that is saved just as the automatic menu is, is automatic again.
 * With the `version` that a tab opened, it is refused if the menu has changed since.
 */
export async function saveMenu(
  db: Db,
  site: Site,
  name: MenuName,
  typed: MenuItem[],
  version?: string,
): Promise<void> {
  const items = checkedItems(typed, siteUrl(await readInstallation(db), site));
  await editSite(db, site, `Edited the ${name} menu`, async (tx, edit) => {
    edit.onlyCatalogue();
    const stored = versionOf((await menusOf(tx, site))[name].items);
    if (version !== undefined && version !== stored && versionOf(items) !== stored)
      throw new Conflict(
        "Nothing was saved, because this menu was changed somewhere else after you opened it.",
      );
    await requireTargets(tx, site, items);
    await storeMenu(tx, site, name, items);
  });
}

/** For the edit that first gives a site a home page: an edited main menu gains a link to the posts, if it has none. */
export async function linkPostsInMenu(tx: Tx, site: SiteView): Promise<void> {
  const { isEdited, items } = (await menusOf(tx, site)).main;
  const [posts] = await sectionsOf(tx, site);
  if (!isEdited || !posts || items.length === MAX_ITEMS) return;
  const paths = sourcesMatching({ address: sectionAddress(posts.slug), query: "" });
  if (items.some(({ section_id, url }) => section_id === posts.id || paths.includes(url))) return;
  // After the pages that lead the menu, as in the automatic one.
  const at = items.findIndex(({ kind, nested }) => !nested && !["home", "page", "pages"].includes(kind));
  const linked = items.toSpliced(at < 0 ? items.length : at, 0, withTarget("section", posts.id));
  await editSite(tx, site, "Added the posts to the main menu", () => storeMenu(tx, site, "main", linked));
}

async function storeMenu(tx: Tx, site: SiteView, name: MenuName, items: MenuItem[]): Promise<void> {
  await tx.deleteFrom("menu_items").where("site_id", "=", site.id).where("menu", "=", name).execute();
  await tx.deleteFrom("menus").where("site_id", "=", site.id).where("name", "=", name).execute();
  if (versionOf(items) === versionOf(await automaticMenu(tx, site, name))) return;
  await tx.insertInto("menus").values({ site_id: site.id, name }).execute();
  const rows = items.map((item, position) => ({ ...item, site_id: site.id, menu: name, position }));
  if (rows.length > 0) await tx.insertInto("menu_items").values(rows).execute();
}

async function requireTargets(tx: Tx, site: Site, items: MenuItem[]): Promise<void> {
  const targets = await targetsOf(tx, site, items);
  for (const [index, item] of items.entries()) {
    aboutItem(index, item.label, () => {
      if (targetOf(item) !== null && !targets.has(`${item.kind} ${targetOf(item)}`))
        throw new Invalid(`This site has no such ${item.kind}. It may have been deleted.`);
    });
  }
}
