// The categories and the author that a writer has chosen in the editor, and not yet saved.
import type { Db, Ref, Tx } from "../../db/tables.ts";

export interface Choices {
  category_ids?: string[];
  new_categories?: string;
  byline_id?: string | null;
}

export async function autosavedChoices(db: Db, site: Ref): Promise<(Ref & { typed: Choices })[]> {
  const copies = await db
    .selectFrom("working_copies")
    .select(["id", "fields"])
    .where("site_id", "=", site.id)
    .where("fields", "is not", null)
    .execute();
  return copies.map(({ id, fields }) => ({ id, typed: JSON.parse(fields ?? "{}") }));
}

/** `change` gives the choices that are to differ, or nothing. */
export async function changeAutosavedChoices(
  tx: Tx,
  site: Ref,
  change: (typed: Choices) => Choices | undefined,
): Promise<void> {
  for (const { id, typed } of await autosavedChoices(tx, site)) {
    const fields = JSON.stringify({ ...typed, ...change(typed) });
    if (fields === JSON.stringify(typed)) continue;
    await tx
      .updateTable("working_copies")
      .set({ fields })
      .where((row) => row.and({ site_id: site.id, id }))
      .execute();
  }
}
