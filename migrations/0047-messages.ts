import { defaultTo, index, refersTo, required, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("entries").addColumn("show_contact_form", "integer", defaultTo(0)).execute();
  await db.schema.alterTable("comment_arrivals").addColumn("form", "text", defaultTo("comment")).execute();
  await db.schema.alterTable("users").addColumn("mail_messages", "integer", defaultTo(1)).execute();
  await db.schema.alterTable("outbox").addColumn("reply_to", "text").execute();

  await siteTable(db, "messages")
    .addColumn("entry_id", "integer", refersTo("entries", "set null"))
    .addColumn("name", "text", required)
    .addColumn("email", "text", required)
    .addColumn("message", "text", required)
    .addColumn("is_read", "integer", defaultTo(0))
    .addColumn("mail_due_at", "text")
    .addColumn("created_at", "text", required)
    .execute();
  await index(db, "messages", "site_id", "is_read");
  await index(db, "messages", "site_id", "created_at");
  await index(db, "messages", "entry_id");
  await index(db, "messages", "mail_due_at");
}
