import { defaultTo, type Schema } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("sites").addColumn("main_section", "text", defaultTo("posts")).execute();
  await db.schema.alterTable("sites").addColumn("former_paging", "text", defaultTo("[]")).execute();
}
