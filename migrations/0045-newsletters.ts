import { defaultTo, ownedBy, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  const sites = db.schema.alterTable("sites");
  await sites.addColumn("newsletter_delay_minutes", "integer", defaultTo(10)).execute();

  await siteTable(db, "newsletters").addColumn("entry_id", "integer", ownedBy("entries")).execute();
}
