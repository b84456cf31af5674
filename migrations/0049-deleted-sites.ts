import { required, type Schema } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await db.schema
    .createTable("deleted_sites")
    .addColumn("guid", "text", (column) => column.primaryKey())
    .addColumn("site_id", "integer", required)
    .addColumn("slug", "text", required)
    .addColumn("access", "text", required)
    .execute();
}
