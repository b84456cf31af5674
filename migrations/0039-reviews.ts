import { defaultTo, index, ownedBy, refersTo, required, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("entries").addColumn("review_requested", "integer", defaultTo(0)).execute();

  await siteTable(db, "review_notes")
    .addColumn("entry_id", "integer", ownedBy("entries"))
    .addColumn("user_id", "integer", refersTo("users", "set null"))
    .addColumn("note", "text", required)
    .addColumn("created_at", "text", required)
    .execute();
  await index(db, "review_notes", "entry_id");
}
