import { defaultTo, index, ownedBy, required, type Schema } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("sites").addColumn("visibility", "text", defaultTo("public")).execute();
  await index(db, "sites", "visibility");
  await db.schema
    .createTable("passphrases")
    .addColumn("site_id", "integer", (column) => ownedBy("sites")(column).primaryKey())
    .addColumn("hash", "text", required)
    .addColumn("cookie_key", "text", required)
    .execute();
}
