import { defaultTo, index, required, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("sites").addColumn("newsletter", "integer", defaultTo(0)).execute();

  await siteTable(db, "subscribers")
    .addColumn("email", "text", required)
    .addColumn("state", "text", required)
    .addColumn("token", "text", (column) => column.notNull().unique())
    .addColumn("created_at", "text", required)
    .addColumn("changed_at", "text", required)
    .addUniqueConstraint("subscribers_email", ["site_id", "email"])
    .execute();
  await index(db, "subscribers", "site_id", "state", "id");
}
