import type { Db } from "../../db/tables.ts";
import { Conflict } from "../../errors.ts";
import { entryAddress } from "../addresses.ts";
import { sectionsOf } from "../sections/sections.ts";
import { editSite } from "../sites/edit.ts";
import type { Site } from "../sites/site.ts";
import { generatedAt } from "./hidden.ts";
import type { Placed } from "./paths.ts";

type PageRow = Omit<Placed, "section_id" | "author_id">;

/** In the order of the navigation. */
export function pagesOf(db: Db, site: Site, { trashed = false } = {}): Promise<PageRow[]> {
  return pagesIn(db, site)
    .select(["kind", "title", "slug", "path", "status", "published_at", "deleted_at"])
    .where("deleted_at", trashed ? "is not" : "is", null)
    .execute();
}

function pagesIn(db: Db, site: Site) {
  return db
    .selectFrom("entries")
    .select("id")
    .where("site_id", "=", site.id)
    .where("kind", "=", "page")
    .orderBy("position")
    .orderBy("id");
}

export async function nextPagePosition(db: Db, site: Site): Promise<number> {
  const { last } = await db
    .selectFrom("entries")
    .select(({ fn }) => fn.max<number | null>("position").as("last"))
    .where("site_id", "=", site.id)
    .where("kind", "=", "page")
    .executeTakeFirstOrThrow();
  return (last ?? -1) + 1;
}

/** Refuses an order that misses a page, as one from a stale tab would. */
export function reorderPages(db: Db, site: Site, ids: number[]): Promise<void> {
  return editSite(db, site, "Reordered the pages", async (tx) => {
    const pages = await pagesOf(tx, site);
    if (
      !sameMembers(
        ids,
        pages.map((page) => page.id),
      )
    ) {
      throw new Conflict("The pages changed since this list was loaded. Reload and try again.");
    }
    // A page in the trash keeps its place among the others, for when it is restored.
    const all = await pagesIn(tx, site).select("deleted_at").execute();
    const left = [...ids];
    const order = all.map((page) => (page.deleted_at ? page.id : (left.shift() as number)));
    for (const [position, id] of order.entries()) {
      await tx
        .updateTable("entries")
        .set({ position })
        .where("site_id", "=", site.id)
        .where("id", "=", id)
        .execute();
    }
  });
}

export function sameMembers(given: number[], stored: number[]): boolean {
  const ids = new Set(given);
  return given.length === stored.length && stored.every((id) => ids.has(id));
}

/** What Pressrun would publish at a page's address if the page did not exist. */
export async function replacedByPage(db: Db, site: Site, slug: string): Promise<string | undefined> {
  const address = entryAddress(site, { kind: "page", slug, path: "", published_at: null }, undefined);
  return generatedAt(db, site, await sectionsOf(db, site), address);
}
