import { defaultTo, index, ownedBy, required, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("sites").addColumn("newsletter", "integer", defaultTo(0)).execute();

  await siteTable(db, "subscribers")
    .addColumn("email", "text", required)
    .addColumn("state", "text", required)
    .addColumn("token", "text", (column) => column.notNull().unique())
    .addColumn("created_at", "text", required)
    .addColumn("changed_at", "text", required)
    .addColumn("confirmed_at", "text")
    .addUniqueConstraint("subscribers_email", ["site_id", "email"])
    .execute();
  await index(db, "subscribers", "site_id", "state", "id");

  await db.schema
    .createTable("removed_subscribers")
    .addColumn("site_id", "integer", ownedBy("sites"))
    .addColumn("email_hash", "text", required)
    .addColumn("token", "text", (column) => column.notNull().unique())
    .addColumn("has_left", "integer", required)
    .addPrimaryKeyConstraint("removed_subscribers_key", ["site_id", "email_hash"])
    .execute();

  await siteTable(db, "subscription_requests")
    .addColumn("email", "text", required)
    .addColumn("token_hash", "text", (column) => column.unique())
    .addColumn("expires_at", "text", required)
    .execute();
  await index(db, "subscription_requests", "site_id", "email");
}
