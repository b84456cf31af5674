import { z } from "zod";
import { counted } from "../../amounts.ts";
import { inChunks, inSite } from "../../db/query.ts";
import type { Db, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { id, parse } from "../../fields.ts";
import { namesIn } from "../entries/category-names.ts";
import { spareFromUndo } from "../entries/imported.ts";
import { editSite } from "../sites/edit.ts";
import type { Site } from "../sites/site.ts";
import { changeAutosavedChoices } from "./autosaved-choices.ts";
import {
  type Category,
  deleteCategories,
  findCategories,
  findCategory,
  keepListAddresses,
  nameKey,
} from "./categories.ts";

const MergeForm = z.object({ into: id("The category to merge into") });

export function mergeCategory(db: Db, site: Site, fromId: number, input: unknown): Promise<Category> {
  return mergeCategories(db, site, [fromId], parse(MergeForm, input).into);
}

/** Gives the categories' posts, addresses and menu items to another, which is returned, and deletes them. */
export function mergeCategories(db: Db, site: Site, ids: number[], intoId: number): Promise<Category> {
  return editSite(db, site, "Merged categories", async (tx, edit) => {
    edit.onlyCatalogue();
    const merged = await findCategories(tx, site, ids);
    const into = await findCategory(tx, site, intoId);
    if (ids.includes(into.id))
      throw new Invalid("A category cannot be merged into itself. Choose another.", "into");
    const what =
      ids.length === 1 ? `the category “${merged[0]?.name}”` : counted(ids.length, "category", "categories");
    edit.describe(`Merged ${what} into “${into.name}”`);

    await keepListAddresses(tx, site, ids);
    for (const some of inChunks(ids)) await refile(tx, site, some, into);
    await refileAutosaved(tx, site, merged, into);
    await spareFromUndo(tx, "category", into.id);
    await tx
      .updateTable("categories")
      .set({ description: [into, ...merged].find((one) => one.description)?.description ?? "" })
      .where("site_id", "=", site.id)
      .where("id", "=", into.id)
      .execute();
    await deleteCategories(tx, site, ids);
    return into;
  });
}

async function refile(tx: Tx, site: Site, ids: number[], into: Category): Promise<void> {
  for (const table of ["redirects", "menu_items"] as const) {
    await tx
      .updateTable(table)
      .set({ category_id: into.id })
      .where(inSite(site.id))
      .where("category_id", "in", ids)
      .execute();
  }
  const filed = tx.selectFrom("entry_categories").where("category_id", "in", ids);
  await tx
    .insertInto("entry_categories")
    .columns(["entry_id", "category_id"])
    .expression(filed.select(({ lit }) => ["entry_id", lit(into.id).as("category_id")]))
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  await tx.deleteFrom("entry_categories").where("category_id", "in", ids).execute();
}

/** Autosaved changes may have a category chosen, or its name typed, which a save would add again. */
function refileAutosaved(tx: Tx, site: Site, merged: Category[], into: Category): Promise<void> {
  const oldIds = new Set(merged.map((one) => one.id));
  const oldNames = merged.map((one) => one.name);
  const oldKeys = new Set(oldNames.map(nameKey));
  const isOld = (name: string): boolean => oldKeys.has(nameKey(name));
  return changeAutosavedChoices(tx, site, ({ category_ids, new_categories }) => {
    const names = new_categories ? namesIn(new_categories, oldNames) : [];
    return {
      category_ids: category_ids && [
        ...new Set(category_ids.map((one) => (oldIds.has(Number(one)) ? String(into.id) : one))),
      ],
      new_categories: names.some(isOld)
        ? [...new Set(names.map((name) => (isOld(name) ? into.name : name)))].join(", ")
        : new_categories,
    };
  });
}
