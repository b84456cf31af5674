// Undoes a finished import. Readers have seen it, so all of it goes in one transaction and one publish.
import { setImmediate as breathe } from "node:timers/promises";
import type { Selectable } from "kysely";
import { MEDIA } from "../../../content/addresses.ts";
import type { EntryRow } from "../../../content/entries/entry.ts";
import { addRedirects, isUnedited } from "../../../content/entries/imported.ts";
import { handOverTranslations } from "../../../content/entries/translations.ts";
import { postCounts } from "../../../content/sections/sections.ts";
import { editSite } from "../../../content/sites/edit.ts";
import { type Site, siteById } from "../../../content/sites/site.ts";
import { countOf, inChunks, inSite } from "../../../db/query.ts";
import type { Ref, Tables, Tx } from "../../../db/tables.ts";
import { Conflict } from "../../../errors.ts";
import { sweepFiles } from "../../../media/remove.ts";
import { MediaStore } from "../../../media/store.ts";
import { tryLock } from "../../../queue/locks.ts";
import { now } from "../../../time.ts";
import type { Stores } from "../context.ts";
import { additionsOf } from "../writer.ts";
import { restoreMenus, restoreValues, unchangedRows, untouched } from "./take-back.ts";
import { removeChoices, removeMedia } from "./unfinished.ts";
import type { WayBack } from "./way-back.ts";

const COUNTED = [
  "comments",
  "categories",
  "bylines",
  "media",
  "sections",
  "friends",
  "root_files",
  "redirects",
] as const;

export type Amounts = Partial<Record<"post" | "page" | (typeof COUNTED)[number], number>>;

export interface Undone {
  gone: Amounts;
  /** Edited since, or in use. */
  kept: Amounts;
  keptEntries: Pick<EntryRow, "id" | "kind" | "title" | "slug">[];
  /** Columns of the site, and `main menu` or `footer menu`. */
  settings: { restored: string[]; kept: string[] };
}

export async function undoImport({ db, config, storage }: Stores, site: Site, id: number): Promise<Undone> {
  // A running import counts on the categories and files that it found.
  const lock = await tryLock(config, "import", site.id);
  if (!lock) throw new Conflict("Another import into this site is running. Try again when it is done.");
  try {
    const store = new MediaStore(storage, site);
    const undone = await db.transaction().execute((tx) => undoIn(tx, site, store, id));
    await sweepFiles(db, store);
    return undone;
  } finally {
    await lock.release();
  }
}

/** Does it all and takes it back, so that what it tells is what would happen. */
export async function rehearseUndo({ db, storage }: Stores, site: Site, id: number): Promise<Undone> {
  const tx = await db.startTransaction().execute();
  try {
    return await undoIn(tx, site, new MediaStore(storage, site), id);
  } finally {
    await tx.rollback().execute();
  }
}

function undoIn(outer: Tx, site: Site, store: MediaStore, id: number): Promise<Undone> {
  return editSite(outer, site, "Undid an import", async (tx, edit) => {
    const own = tx.selectFrom("imports").select(["name", "way_back"]).where("site_id", "=", site.id);
    const found = await own.where("id", "=", id).executeTakeFirst();
    if (!found?.way_back) throw new Conflict("This import has been undone already.");
    edit.describe(`Undid the import of ${found.name}`);

    const before = await amountsIn(tx, site);
    const stays = await remove(tx, await siteById(tx, site.id), store, id, JSON.parse(found.way_back));
    const after = await amountsIn(tx, site);

    const guids = tx.selectFrom("entries").select("guid").where("import_id", "=", id);
    await tx
      .deleteFrom("import_originals")
      .where("import_id", "=", id)
      .where("guid", "not in", guids)
      .execute();
    await tx.deleteFrom("import_additions").where("import_id", "=", id).execute();
    await tx.updateTable("imports").set({ undone_at: now(), way_back: null }).where("id", "=", id).execute();
    const gone = Object.fromEntries(
      [...before].map(([what, count]) => [what, count - (after.get(what) ?? 0)]),
    );
    return { gone, ...stays };
  });
}

async function remove(
  tx: Tx,
  site: Site,
  store: MediaStore,
  id: number,
  way: WayBack,
): Promise<Omit<Undone, "gone">> {
  const free = await untouched(tx, site, way);
  // These would count as uses of their files. Those that lead to something that stays come back below.
  const redirects = (await unchangedRows(tx, site, way, "redirects")) as Selectable<Tables["redirects"]>[];
  await removeRows(tx, site, "redirects", redirects);
  for (const table of ["friends", "root_files"] as const)
    await removeRows(tx, site, table, await unchangedRows(tx, site, way, table));

  const entries = (await uneditedEntries(tx, id, way)).filter((one) => !free.chosen.has(`page ${one.id}`));
  await handOverTranslations(
    tx,
    site,
    entries.map((one) => one.id),
  );
  await removeRows(tx, site, "entries", entries);

  const posts = await postCounts(tx, site);
  const sections = (await unchangedRows(tx, site, way, "sections")).filter(
    (one) => !posts.has(one.id) && !free.chosen.has(`section ${one.id}`),
  );
  await removeRows(tx, site, "sections", sections);
  await restoreValues(tx, site, id, free);
  await restoreMenus(tx, site, free);

  for (const kind of ["category", "byline"] as const) {
    const added = (await additionsOf(tx, id, kind).execute()).map(({ record_id }) => record_id);
    for (const some of inChunks(added.filter((one) => !free.chosen.has(`${kind} ${one}`))))
      await removeChoices(tx, site, id, kind, some);
  }
  await removeMedia(tx, store, id);

  const { kept, keptEntries, isKept } = await whatStays(tx, site, id, way);
  await addRedirects(
    tx,
    site,
    redirects.filter(isKept).map(({ id, ...move }) => move),
  );
  const restored = settingsIn(free);
  return {
    kept,
    keptEntries,
    settings: { restored, kept: settingsIn(way).filter((one) => !restored.includes(one)) },
  };
}

/** Trashing an entry, moderating its comments or placing it by hand sets `changed`. A reader's comment counts too. */
async function uneditedEntries(tx: Tx, id: number, way: WayBack): Promise<Ref[]> {
  const entries = await tx
    .selectFrom("entries")
    .select("id")
    .where("import_id", "=", id)
    .where(isUnedited)
    .where("changed", "<=", way.request)
    .where(({ not, exists, selectFrom }) => {
      const comments = selectFrom("comments").select("entry_id").whereRef("entry_id", "=", "entries.id");
      return not(
        exists(comments.where("comments.id", ">", way.lastComment).where("comments.status", "!=", "spam")),
      );
    })
    .execute();
  const workedOn = new Set(way.workedOn);
  return entries.filter((entry) => !workedOn.has(entry.id));
}

async function whatStays(tx: Tx, site: Ref, id: number, way: WayBack) {
  const entries = tx
    .selectFrom("entries")
    .select(["id", "kind", "title", "slug"])
    .where("import_id", "=", id);
  const keptEntries = await entries.orderBy("id").execute();
  const left = (table: "categories" | "bylines" | "media", kind: Tables["import_additions"]["kind"]) =>
    tx
      .selectFrom(table)
      .select(["id", "name"])
      .where("id", "in", additionsOf(tx, id, kind))
      .execute();
  const idsOf = (rows: Ref[]) => new Set<number | null>(rows.map((row) => row.id));
  const entryIds = idsOf(keptEntries);
  const categories = idsOf(await left("categories", "category"));
  const bylines = idsOf(await left("bylines", "byline"));
  const files = new Set<string | null>((await left("media", "media")).map(({ name }) => MEDIA + name));
  const sections = idsOf(
    await tx.selectFrom("sections").select("id").where("site_id", "=", site.id).execute(),
  );
  const ownSections = [...sections].filter((one) => way.added.sections?.sums[one ?? 0] !== undefined);

  const isKept = ({ entry_id, category_id, section_id, byline_id, url }: Selectable<Tables["redirects"]>) =>
    category_id
      ? categories.has(category_id) && sections.has(section_id)
      : entryIds.has(entry_id) ||
        bylines.has(byline_id) ||
        files.has(url) ||
        ownSections.includes(section_id);
  const kept = {
    categories: categories.size,
    bylines: bylines.size,
    media: files.size,
    sections: ownSections.length,
  };
  return { kept, keptEntries, isKept };
}

function settingsIn({ altered, menus }: Pick<WayBack, "altered" | "menus">): string[] {
  const columns = altered.filter(({ table }) => table === "sites").map(({ column }) => column);
  return [...columns, ...menus.map(({ name }) => `${name} menu`)];
}

/** SQLite's statements hold up the process, so readers are served in between. */
async function removeRows(
  tx: Tx,
  site: Ref,
  table: keyof WayBack["added"] | "entries",
  rows: Ref[],
): Promise<void> {
  for (const some of inChunks(rows.map(({ id }) => id))) {
    await tx.deleteFrom(table).where(inSite(site.id)).where("id", "in", some).execute();
    await breathe();
  }
}

async function amountsIn(tx: Tx, site: Ref): Promise<Map<keyof Amounts, number>> {
  const amounts = new Map<keyof Amounts, number>();
  const entries = tx.selectFrom("entries").where("site_id", "=", site.id);
  for (const kind of ["post", "page"] as const)
    amounts.set(kind, await countOf(entries.where("kind", "=", kind)));
  for (const table of COUNTED)
    amounts.set(table, await countOf(tx.selectFrom(table).where("site_id", "=", site.id)));
  return amounts;
}
