import { required, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await siteTable(db, "webhooks").addColumn("url", "text", required).execute();
}
