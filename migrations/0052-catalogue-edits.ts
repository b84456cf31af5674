import { defaultTo, type Schema } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema.alterTable("publish_states").addColumn("catalogued", "integer", defaultTo(0)).execute();
}
