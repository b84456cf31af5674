import { defaultTo, type Schema } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  const table = (name: string) => db.schema.alterTable(name);

  await table("sites").addColumn("page_fields", "text", defaultTo("[]")).execute();
  await table("sections").addColumn("fields", "text", defaultTo("[]")).execute();
  await table("entries").addColumn("fields", "text", defaultTo("{}")).execute();
  await table("entries").addColumn("template", "text", defaultTo("")).execute();
  await table("revisions").addColumn("fields", "text").execute();
}
