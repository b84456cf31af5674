import { sql } from "kysely";
import { defaultTo, index, ownedBy, required, type Schema } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("sites").addColumn("folder", "text", defaultTo("")).execute();
  await sql`update sites set folder = slug`.execute(db);
  await db.schema.createIndex("sites_folder").unique().on("sites").column("folder").execute();
  await db.schema
    .createTable("former_slugs")
    .addColumn("slug", "text", (column) => column.notNull().primaryKey())
    .addColumn("site_id", "integer", ownedBy("sites"))
    .execute();
  await index(db, "former_slugs", "site_id");
  await db.schema
    .createTable("former_hosts")
    .addColumn("kind", "text", required)
    .addColumn("name", "text", required)
    .addPrimaryKeyConstraint("former_hosts_key", ["kind", "name"])
    .execute();
}
