import { defaultTo, index, ownedBy, refersTo, required, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await siteTable(db, "webhooks")
    .addColumn("url", "text", required)
    .addColumn("name", "text", required)
    .addColumn("secrets", "text", required)
    .addColumn("renewed_at", "text")
    .addColumn("by_operator", "integer", defaultTo(0))
    .addColumn("maker_id", "integer", refersTo("users", "set null"))
    .addColumn("mailed_at", "text")
    .addColumn("paused_by", "text")
    .addColumn("failures", "integer", defaultTo(0))
    .addColumn("error", "text")
    .addColumn("not_before", "text")
    .addColumn("stuck_since", "text")
    .execute();
  await index(db, "webhooks", "site_id");

  await siteTable(db, "webhook_deliveries")
    .addColumn("webhook_id", "integer", ownedBy("webhooks"))
    .addColumn("message_id", "text", required)
    .addColumn("body", "text", required)
    .addColumn("state", "text", required)
    .addColumn("tries", "integer", defaultTo(0))
    .addColumn("answer", "text")
    .addColumn("created_at", "text", required)
    .addColumn("tried_at", "text")
    .execute();
  await index(db, "webhook_deliveries", "site_id");
  await index(db, "webhook_deliveries", "webhook_id");
  await index(db, "webhook_deliveries", "state", "webhook_id");

  await db.schema
    .createTable("announced_versions")
    .addColumn("site_id", "integer", (column) => ownedBy("sites")(column).primaryKey())
    .addColumn("generation", "text", required)
    .addColumn("knows", "text", required)
    .execute();
  await db.schema
    .createTable("announced_items")
    .addColumn("site_id", "integer", ownedBy("sites"))
    .addColumn("key", "text", required)
    .addColumn("value", "text", required)
    .addPrimaryKeyConstraint("announced_items_key", ["site_id", "key"])
    .execute();
}
