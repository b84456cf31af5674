// Takes back what a finished import changed around its entries, except where someone has changed it since.
import { entryAddress } from "../../../content/addresses.ts";
import { setHomePage } from "../../../content/entries/home-page.ts";
import { automaticMenu, type MenuItem, menusOf, targetOf } from "../../../content/menus/menus.ts";
import { saveMenu } from "../../../content/menus/save.ts";
import { targetsOf } from "../../../content/menus/targets.ts";
import { movingAddresses } from "../../../content/redirects/moves.ts";
import { sectionsOf } from "../../../content/sections/sections.ts";
import { PICTURE_SETTINGS } from "../../../content/sites/fields.ts";
import { type Site, siteById } from "../../../content/sites/site.ts";
import type { Ref, Tx } from "../../../db/tables.ts";
import { isWebUrl } from "../../../fields.ts";
import { ALTERED, type Alteration, type Row, rowsOf, sumOf, themeSum, type WayBack } from "./way-back.ts";

/** What can be taken back. It is read before anything is deleted, which would look like a change. */
export interface Untouched extends Pick<WayBack, "altered" | "menus"> {
  /** Whether the site’s theme files are the import’s. */
  hasTheme: boolean;
  /** What the owner has put in a menu or made the home page: `page 12`, `section 2`, `category 7`. */
  chosen: Set<string>;
}

export async function untouched(tx: Tx, site: Site, way: WayBack): Promise<Untouched> {
  const rows = new Map<string, Row>();
  for (const table of ALTERED)
    for (const row of await rowsOf(tx, site, table)) rows.set(`${table} ${row.id}`, row);
  const setting = (name: string) => way.altered.find((one) => one.table === "sites" && one.column === name);
  // A theme, its options and its files go together.
  const keepsTheme =
    site.theme !== (setting("theme")?.after ?? site.theme) ||
    (way.theme !== undefined && way.theme !== (await themeSum(tx, site)));
  const hasTheme = way.theme !== undefined && !keepsTheme;
  const altered = way.altered.filter(
    ({ table, id, column, after }) =>
      rows.get(`${table} ${id}`)?.[column] === after && !(keepsTheme && column.startsWith("theme")),
  );

  const now = await menusOf(tx, site);
  const chosen = new Set(
    Object.values(now).flatMap(({ isEdited, items }) => (isEdited ? items.map(keyOf) : [])),
  );
  for (const { after } of way.menus) for (const item of after.items) chosen.delete(keyOf(item));
  if (site.home_page_id !== setting("home_page_id")?.after) chosen.add(`page ${site.home_page_id}`);
  const menus = way.menus.filter(
    ({ name, after }) => now[name].isEdited && isAsLeft(now[name].items, after.items),
  );
  return { altered, menus, hasTheme, chosen };
}

function keyOf(item: MenuItem): string {
  return `${item.kind} ${targetOf(item)}`;
}

/** Deleting a page or merging a category changes what an item leads to, and is no edit of the menu. */
function isAsLeft(items: MenuItem[], left: MenuItem[]): boolean {
  const wording = (some: MenuItem[]) =>
    JSON.stringify(some.map((one) => [one.kind, one.nested, one.label, one.url]));
  return (
    wording(items) === wording(left) &&
    items.every((item, index) => [null, targetOf(left[index] ?? item)].includes(targetOf(item)))
  );
}

/** The rows that the import added to a table, and that are as it left them. */
export async function unchangedRows(
  tx: Tx,
  site: Ref,
  way: WayBack,
  table: keyof WayBack["added"],
): Promise<Row[]> {
  const { columns = [], sums = {} } = way.added[table] ?? {};
  const rows = columns.length > 0 ? await rowsOf(tx, site, table) : [];
  return rows.filter((row) => row.id in sums && sums[row.id] === sumOf(row, columns));
}

/** The import's posts that stay keep their addresses. Others may move, and get redirects. */
export async function restoreValues(
  tx: Tx,
  site: Site,
  importId: number,
  { altered, hasTheme }: Untouched,
): Promise<void> {
  const home = altered.find(({ column }) => column === "home_page_id");
  if (home) await setHomePage(tx, site, null);
  // A section that stays may have the slug that the main one had.
  const slugs = new Set<unknown>((await sectionsOf(tx, site)).map(({ slug }) => slug));
  const isTaken = ({ table, column, before }: Alteration): boolean =>
    (column === "main_section" || (table === "sections" && column === "slug")) && slugs.has(before);
  await movingAddresses(tx, site, "permalink", async () => {
    for (const one of altered.filter((other) => other !== home && !isTaken(other))) {
      const value = (await isLostPicture(tx, site, one)) ? "" : one.before;
      await tx
        .updateTable(one.table)
        .set({ [one.column]: value })
        .where("id", "=", one.id)
        .execute();
    }
    await holdAddresses(tx, site, importId);
  });
  if (hasTheme) await tx.deleteFrom("theme_files").where("site_id", "=", site.id).execute();
}

/** Gives each published post of the import, as its own, the address that it had by the settings `before`. */
async function holdAddresses(tx: Tx, before: Site, importId: number): Promise<void> {
  const after = await siteById(tx, before.id);
  const posts = await tx
    .selectFrom("entries")
    .innerJoin("sections", "sections.id", "section_id")
    .select(["entries.id", "kind", "entries.slug", "path", "published_at", "sections.slug as section"])
    .where("import_id", "=", importId)
    .where("status", "=", "published")
    .execute();
  for (const post of posts) {
    const path = entryAddress(before, post, post.section);
    if (path !== entryAddress(after, post, post.section))
      await tx.updateTable("entries").set({ path }).where("id", "=", post.id).execute();
  }
}

/** A setting that named a missing file could not be saved again. */
async function isLostPicture(tx: Tx, site: Ref, { column, before }: Alteration): Promise<boolean> {
  if (!PICTURE_SETTINGS.some(({ name }) => name === column) || isWebUrl(String(before))) return false;
  const files = tx.selectFrom("media").select("id").where("site_id", "=", site.id);
  return !(await files.where("name", "=", String(before)).executeTakeFirst());
}

export async function restoreMenus(tx: Tx, { id }: Ref, { menus }: Untouched): Promise<void> {
  const site = await siteById(tx, id);
  for (const { name, before } of menus) {
    const targets = await targetsOf(tx, site, before.items);
    const items = before.items.filter((item) => targetOf(item) === null || targets.has(keyOf(item)));
    await saveMenu(tx, site, name, before.isEdited ? items : await automaticMenu(tx, site, name));
  }
}
