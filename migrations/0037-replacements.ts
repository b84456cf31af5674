import { isSqlite, required, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await siteTable(db, "replacements")
    .addColumn("find", "text", required)
    .addColumn("replacement", "text", required)
    .addColumn("entries", "integer", required)
    .addColumn("created_at", "text", required)
    .addColumn("expires_at", "text", required)
    .addColumn("way_back", isSqlite(db) ? "blob" : "bytea")
    .addColumn("kept", "text")
    .addUniqueConstraint("replacements_site", ["site_id"])
    .execute();
}
