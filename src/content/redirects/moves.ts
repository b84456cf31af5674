// When something that readers could see gets a new address, the old one is kept as a redirect.

import type { Insertable } from "kysely";
import { inChunks } from "../../db/query.ts";
import type { Db, Ref, Tables, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { now } from "../../time.ts";
import { authorAddress, categoryAddress, entryAddress, isGenerated, sectionAddress } from "../addresses.ts";
import { isPublic, nameOf } from "../entries/entry.ts";
import { requireSeparateAddresses } from "../entries/paths.ts";
import { editSite } from "../sites/edit.ts";
import { siteById } from "../sites/site.ts";

export type Move = Omit<Insertable<Tables["redirects"]>, "id" | "site_id" | "created_at">;

export const NO_TARGET = { entry_id: null, section_id: null, category_id: null, byline_id: null, url: null };

/** The latest owner of an address keeps it. `/` always has a page, so it is never kept. */
export async function recordMoves(tx: Tx, site: Ref, all: Move[]): Promise<void> {
  const moves = all.filter(({ source }) => source !== "/");
  if (moves.length === 0) return;
  const blank = { site_id: site.id, ...NO_TARGET, created_at: now() };
  // One statement may not write a row twice.
  const latest = [...new Map(moves.map((move) => [move.source, move])).values()];
  // An edit of its own, since the one around it may say that it stays within an entry.
  await editSite(tx, site, "Kept old addresses", async (_, edit) => {
    edit.onlyCatalogue();
    for (const some of inChunks(latest)) {
      await tx
        .insertInto("redirects")
        .values(some.map((move) => ({ ...blank, ...move })))
        .onConflict((conflict) =>
          conflict.columns(["site_id", "source"]).doUpdateSet((row) => ({
            entry_id: row.ref("excluded.entry_id"),
            section_id: row.ref("excluded.section_id"),
            category_id: row.ref("excluded.category_id"),
            byline_id: row.ref("excluded.byline_id"),
            url: row.ref("excluded.url"),
          })),
        )
        .execute();
    }
  });
}

/**
 * Runs a change that may move many entries and lists at once, such as a new permalink pattern.
 * It is refused, naming `field`, if a post would land on a generated address, or on another entry's path.
 */
export async function movingAddresses<T>(
  tx: Tx,
  site: Ref,
  field: string,
  change: () => Promise<T>,
): Promise<T> {
  const before = await addressesOf(tx, site);
  const result = await change();
  const after = await addressesOf(tx, site);
  if (after.misplaced) throw new Invalid(after.misplaced, field);
  // Not for a new section, which moves nothing: an import adds one while its posts wait in the main section.
  if (after.all.join() !== before.all.join()) await requireSeparateAddresses(tx, site, field);
  const kept = new Set(after.visible.map(identity));
  await recordMoves(
    tx,
    site,
    before.visible.filter((move) => !kept.has(identity(move))),
  );
  return result;
}

function identity({ source, entry_id, section_id, category_id, byline_id }: Move): string {
  return [source, entry_id, section_id, category_id, byline_id].join(" ");
}

interface Addresses {
  /** Of every entry, public or not. */
  all: string[];
  visible: Move[];
  misplaced?: string;
}

async function addressesOf(tx: Tx, { id }: Ref): Promise<Addresses> {
  const site = await siteById(tx, id);
  const sections = await tx
    .selectFrom("sections")
    .select(["id", "slug"])
    .where("site_id", "=", id)
    .orderBy("id")
    .execute();
  const slugs = sections.map((section) => section.slug);
  const entries = await tx
    .selectFrom("entries")
    .select(["id", "kind", "title", "slug", "path", "published_at", "section_id"])
    .select((row) => row.case().when(isPublic()(row)).then(1).else(0).end().as("visible"))
    .where("site_id", "=", id)
    .orderBy("id")
    .execute();

  const visible: Move[] = sections.map((section) => ({
    source: sectionAddress(section.slug),
    section_id: section.id,
  }));
  const all: string[] = [];
  for (const entry of entries) {
    const source = entryAddress(site, entry, sections.find(({ id }) => id === entry.section_id)?.slug);
    if (entry.kind === "post" && isGenerated(source, site, slugs)) {
      const part = entry.path ? "address" : "slug";
      return {
        all,
        visible,
        misplaced: `The post “${nameOf(entry)}” would be at ${source}, where Pressrun puts a list. Change its ${part} first.`,
      };
    }
    all.push(source);
    if (entry.visible) visible.push({ source, entry_id: entry.id });
  }
  return { all, visible: visible.concat(await categoryLists(tx, site), await authorLists(tx, site)) };
}

/** The authors' lists that are public now: all of them, or one author's. */
export async function authorLists(db: Db, site: Ref, only?: number): Promise<Move[]> {
  const posts = db.selectFrom("entries").select("entries.id").where("unlisted", "=", 0).where(isPublic());
  const authors = await db
    .selectFrom("bylines")
    .select(["id", "slug"])
    .where("site_id", "=", site.id)
    .where("name", "!=", "")
    .$if(only !== undefined, (query) => query.where("id", "=", only ?? 0))
    .where((row) => row.exists(posts.where("byline_id", "=", row.ref("bylines.id"))))
    .orderBy("id")
    .execute();
  return authors.map(({ id, slug }) => ({ source: authorAddress(slug ?? ""), byline_id: id }));
}

/** The category lists that are public now: all of them, or those that one entry or category is in. */
export async function categoryLists(
  tx: Tx,
  site: Ref,
  only: { entry?: number; category?: number } = {},
): Promise<Move[]> {
  let query = tx
    .selectFrom("entries")
    .innerJoin("entry_categories", "entry_categories.entry_id", "entries.id")
    .innerJoin("categories", "categories.id", "entry_categories.category_id")
    .innerJoin("sections", "sections.id", "entries.section_id")
    .innerJoin("sites", "sites.id", "entries.site_id")
    .select(["section_id", "category_id", "sections.slug as section", "categories.slug as category"])
    .select("main_section")
    .distinct()
    .where("entries.site_id", "=", site.id)
    .where("unlisted", "=", 0)
    .where(isPublic());
  if (only.entry) query = query.where("entries.id", "=", only.entry);
  if (only.category) query = query.where("category_id", "=", only.category);
  return (await query.orderBy("section_id").orderBy("category_id").execute()).map(
    ({ section, category, main_section, ...target }) => ({
      source: categoryAddress(section, category, main_section),
      ...target,
    }),
  );
}

/** Runs a change to one entry, and redirects its address and any category list that it leaves empty. */
export async function movingEntry<T>(
  tx: Tx,
  site: Ref,
  entryId: number,
  change: () => Promise<T>,
): Promise<T> {
  const source = await publicAddress(tx, site, entryId);
  if (!source) return change();
  const lists = await categoryLists(tx, site, { entry: entryId });
  const result = await change();
  const moves: Move[] =
    source === (await publicAddress(tx, site, entryId)) ? [] : [{ source, entry_id: entryId }];
  const stillIn = new Set((await categoryLists(tx, site, { entry: entryId })).map(identity));
  for (const list of lists) {
    if (!stillIn.has(identity(list)) && (await isEmptyList(tx, site, list))) moves.push(list);
  }
  await recordMoves(tx, site, moves);
  return result;
}

async function publicAddress(tx: Tx, site: Ref, entryId: number): Promise<string | undefined> {
  const row = await tx
    .selectFrom("entries")
    .innerJoin("sites", "sites.id", "entries.site_id")
    .leftJoin("sections", "sections.id", "entries.section_id")
    .select([
      "entries.id",
      "kind",
      "entries.slug",
      "path",
      "home_page_id",
      "published_at",
      "sections.slug as section",
      "permalink",
      "paginate_path",
      "timezone",
    ])
    .where("entries.site_id", "=", site.id)
    .where("entries.id", "=", entryId)
    .where(isPublic())
    .executeTakeFirst();
  return row && entryAddress(row, row, row.section ?? undefined);
}

/** Whether a category has no listed post in a section. */
export async function isEmptyList(db: Db, site: Ref, list: Move): Promise<boolean> {
  const post = await db
    .selectFrom("entries")
    .innerJoin("entry_categories", "entry_categories.entry_id", "entries.id")
    .select("entries.id")
    .where("entries.site_id", "=", site.id)
    .where("category_id", "=", list.category_id ?? null)
    .where("section_id", "=", list.section_id ?? null)
    .where("unlisted", "=", 0)
    .where(isPublic())
    .limit(1)
    .executeTakeFirst();
  return !post;
}
