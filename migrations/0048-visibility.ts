import { defaultTo, type Schema } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("sites").addColumn("visibility", "text", defaultTo("public")).execute();
}
