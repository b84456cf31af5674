// The rows that a restore can leave where they are. They are found before its transaction,
// since on SQLite every other writer waits for that.
import type { Row } from "../../db/copy/engine.ts";
import type { Ids } from "./ids.ts";
import { digestOf, REPLACED, type SiteRows, type Subset, type TableName } from "./tables.ts";

/**
 * Many rows refer to each of these, and would go with it. So it stays if its unique columns
 * are the same, and the others are overwritten.
 */
export const OVERWRITTEN: Partial<Record<TableName, string[]>> = {
  sections: ["slug"],
  bylines: ["slug", "user_id"],
  categories: ["slug"],
  imports: [],
};

/** The tables that grow large. Rows without an id are compared together with those that share this column. */
const COMPARED_BY: Partial<Record<TableName, string>> = {
  media: "id",
  entries: "id",
  entry_categories: "entry_id",
  revisions: "id",
  comments: "id",
  import_originals: "import_id",
};

export type Unchanged = Map<TableName, Subset>;

interface Group {
  digests: string[];
  refersTo: [TableName, number][];
}

/** `ids` knows the site and the users. */
export async function unchangedRows(source: SiteRows, today: SiteRows, ids: Ids): Promise<Unchanged> {
  const unchanged: Unchanged = new Map();
  for (const table of REPLACED) {
    const column = table in OVERWRITTEN ? "id" : COMPARED_BY[table];
    if (!column) continue;
    const saved = await groupsOf(source, table, column, (row) => ids.translate(source.shape(table), row));
    const same = await groupsOf(today, table, column, (row) => row);
    for (const [id, { digests }] of same)
      if (digests.sort().join() !== saved.get(id)?.digests.sort().join()) same.delete(id);

    const staying = new Set(same.keys());
    unchanged.set(table, { column, ids: staying });
    // Deleting a row reaches those that refer to it, and then their replies.
    for (let before = -1; before !== staying.size; ) {
      before = staying.size;
      for (const [id, { refersTo }] of same)
        if (refersTo.some(([other, to]) => !unchanged.get(other)?.ids.has(to))) staying.delete(id);
    }
  }
  return unchanged;
}

async function groupsOf(
  site: SiteRows,
  table: TableName,
  column: string,
  translate: (row: Row) => Row | undefined,
): Promise<Map<number, Group>> {
  const references = site.shape(table).references.filter((one) => REPLACED.includes(one.table));
  const groups = new Map<number, Group>();
  for await (const batch of site.batches(table)) {
    for (const row of batch.map(translate).filter((one) => one !== undefined)) {
      const group = groups.get(Number(row[column])) ?? { digests: [], refersTo: [] };
      groups.set(Number(row[column]), group);
      group.digests.push(digestOf(row, OVERWRITTEN[table] ?? Object.keys(row)));
      for (const one of references)
        if (row[one.column] !== null) group.refersTo.push([one.table, Number(row[one.column])]);
    }
  }
  return groups;
}
