import { sql } from "kysely";
import { defaultTo, index, isSqlite, ownedBy, required, type Schema } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("sites").addColumn("stats", "integer", defaultTo(0)).execute();

  await createCounts(db, "daily_views", ["day"]);
  await createCounts(db, "page_views", ["day", "path"]);
  await createCounts(db, "referrer_views", ["day", "host"]);

  await db.schema
    .createTable("entry_views")
    .addColumn("entry_id", "integer", (column) => ownedBy("entries")(column).primaryKey())
    .addColumn("site_id", "integer", ownedBy("sites"))
    .addColumn("views", "integer", required)
    .execute();
  await index(db, "entry_views", "site_id");
}

function createCounts(db: Schema, name: string, key: string[]): Promise<void> {
  let table = db.schema.createTable(name).addColumn("site_id", "integer", ownedBy("sites"));
  for (const column of key) table = table.addColumn(column, "text", required);
  table = table
    .addColumn("views", "integer", required)
    .addPrimaryKeyConstraint(`${name}_key`, ["site_id", ...key] as never[]);
  // The key is nearly all of a row, so it is not stored a second time.
  return (isSqlite(db) ? table.modifyEnd(sql`without rowid`) : table).execute();
}
