import { defaultTo, index, ownedBy, refersTo, required, type Schema } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("entries").addColumn("review_requested", "integer", defaultTo(0)).execute();

  await db.schema
    .createTable("reviews")
    .addColumn("entry_id", "integer", (column) => ownedBy("entries")(column.primaryKey()))
    .addColumn("site_id", "integer", ownedBy("sites"))
    .addColumn("step", "text", required)
    .addColumn("asker_id", "integer", refersTo("users", "set null"))
    .addColumn("reviewer_id", "integer", refersTo("users", "set null"))
    .addColumn("note", "text", defaultTo(""))
    .addColumn("changed_at", "text", required)
    .addColumn("is_news", "integer", required)
    .execute();
  await index(db, "reviews", "site_id");
  await index(db, "reviews", "is_news");

  await db.schema
    .createTable("open_entries")
    .addColumn("site_id", "integer", ownedBy("sites"))
    .addColumn("entry_id", "integer", ownedBy("entries"))
    .addColumn("user_id", "integer", ownedBy("users"))
    .addColumn("expires_at", "text", required)
    .addPrimaryKeyConstraint("open_entries_key", ["entry_id", "user_id"])
    .execute();
}
