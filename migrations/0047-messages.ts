import { defaultTo, required, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("entries").addColumn("show_contact_form", "integer", defaultTo(0)).execute();

  await siteTable(db, "messages")
    .addColumn("name", "text", required)
    .addColumn("email", "text", required)
    .addColumn("message", "text", required)
    .addColumn("created_at", "text", required)
    .execute();
}
