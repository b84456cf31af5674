// What an import's last transaction changed, kept so that the finished import can be undone. It is found by
// comparing rows, so no step of an import has to remember to tell.
import { crc32 } from "node:zlib";
import { MENU_NAMES, type Menu, type MenuName, menusOf } from "../../../content/menus/menus.ts";
import { requestsOf } from "../../../content/sites/edit.ts";
import type { Ref, Tx } from "../../../db/tables.ts";

export const ALTERED = ["sites", "sections", "bylines"] as const;
const ADDED = ["sections", "friends", "root_files", "redirects"] as const;

export type Row = Ref & Record<string, unknown>;

/** One value of a row that the site already had. */
export interface Alteration {
  table: (typeof ALTERED)[number];
  id: number;
  column: string;
  before: unknown;
  after: unknown;
}

/** Each new row's checksum, by id. The columns are named, since a later release may have more. */
export interface Additions {
  columns: string[];
  sums: Record<number, number>;
}

export interface WayBack {
  /** The publish request that showed the import. An entry that changed in a later one was worked on. */
  request: number;
  /** The entries that were worked on while it ran. */
  workedOn: number[];
  /** Comments with higher ids came afterwards. */
  lastComment: number;
  altered: Alteration[];
  added: Partial<Record<(typeof ADDED)[number], Additions>>;
  menus: { name: MenuName; before: Menu; after: Menu }[];
  /** `themeSum`, if the import brought the site's first theme files. */
  theme?: number;
}

export async function withWayBack(
  tx: Tx,
  site: Ref,
  importId: number,
  change: () => Promise<void>,
): Promise<WayBack> {
  const entries = tx.selectFrom("entries").select("id").where("import_id", "=", importId);
  const workedOn = (await entries.where("changed", ">", 0).execute()).map(({ id }) => id);
  const [menusBefore, themeBefore] = [await menusOf(tx, site), await themeSum(tx, site)];
  const rowsBefore = new Map<Alteration["table"], Row[]>();
  for (const table of ALTERED) rowsBefore.set(table, await rowsOf(tx, site, table));
  const lastIds = new Map<(typeof ADDED)[number], number>();
  for (const table of ADDED) lastIds.set(table, await lastId(tx, site, table));

  await change();

  const altered: Alteration[] = [];
  for (const [table, rows] of rowsBefore)
    altered.push(...alterations(table, rows, await rowsOf(tx, site, table)));
  const added: WayBack["added"] = {};
  for (const [table, id] of lastIds) {
    const rows = await rowsOf(tx, site, table, id);
    const columns = Object.keys(rows[0] ?? {});
    if (rows.length > 0)
      added[table] = { columns, sums: Object.fromEntries(rows.map((row) => [row.id, sumOf(row, columns)])) };
  }
  const menusAfter = await menusOf(tx, site);
  return {
    request: (await requestsOf(tx, site.id)).requested + 1,
    workedOn,
    lastComment: await lastId(tx, site, "comments"),
    altered,
    added,
    menus: MENU_NAMES.map((name) => ({ name, before: menusBefore[name], after: menusAfter[name] })).filter(
      ({ before, after }) => after.isEdited && JSON.stringify(before) !== JSON.stringify(after),
    ),
    theme: (themeBefore === 0 && (await themeSum(tx, site))) || undefined,
  };
}

export function rowsOf(
  tx: Tx,
  site: Ref,
  table: (typeof ALTERED | typeof ADDED)[number],
  afterId = 0,
): Promise<Row[]> {
  const rows = tx.selectFrom(table).selectAll().where("id", ">", afterId);
  return rows.where(table === "sites" ? "id" : "site_id", "=", site.id).execute();
}

export function sumOf(row: Row, columns: string[]): number {
  return crc32(JSON.stringify(columns.map((column) => row[column])));
}

/** Of the site's own theme files, drafts too. 0 if it has none. */
export async function themeSum(tx: Tx, site: Ref): Promise<number> {
  const files = tx.selectFrom("theme_files").selectAll().where("site_id", "=", site.id);
  return (await files.orderBy("theme").orderBy("path").orderBy("draft").execute()).reduce(
    (sum, { theme, path, draft, content }) => crc32(content, crc32(`${theme} ${path} ${draft}`, sum)),
    0,
  );
}

function alterations(table: Alteration["table"], before: Row[], after: Row[]): Alteration[] {
  const byId = new Map(after.map((row) => [row.id, row]));
  return before.flatMap((old) =>
    Object.entries(byId.get(old.id) ?? {})
      // What outlasts an undo must not become public by it.
      .filter(([column, value]) => value !== old[column] && column !== "visibility")
      .map(([column, value]) => ({ table, id: old.id, column, before: old[column], after: value })),
  );
}

async function lastId(tx: Tx, site: Ref, table: (typeof ADDED)[number] | "comments"): Promise<number> {
  const rows = tx.selectFrom(table).where("site_id", "=", site.id);
  return (await rows.select(({ fn }) => fn.max("id").as("id")).executeTakeFirst())?.id ?? 0;
}
