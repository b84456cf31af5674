import { defaultTo, ownedBy, required, type Schema } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("sites").addColumn("stats", "integer", defaultTo(0)).execute();

  await db.schema
    .createTable("page_views")
    .addColumn("site_id", "integer", ownedBy("sites"))
    .addColumn("day", "text", required)
    .addColumn("path", "text", required)
    .addColumn("views", "integer", required)
    .addPrimaryKeyConstraint("page_views_key", ["site_id", "day", "path"])
    .execute();
}
