import { index, refersTo, required, type Schema, tableWithId } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await tableWithId(db, "server_activities")
    .addColumn("user_id", "integer", refersTo("users", "set null"))
    .addColumn("via", "text", required)
    .addColumn("about_id", "integer", refersTo("users", "set null"))
    .addColumn("what", "text", required)
    .addColumn("created_at", "text", required)
    .execute();
  await index(db, "server_activities", "user_id");
  await index(db, "server_activities", "about_id");

  await tableWithId(db, "account_notices")
    .addColumn("recipient", "text", required)
    .addColumn("subject", "text", required)
    .addColumn("body", "text", required)
    .execute();

  await db.schema
    .createTable("backup_watch")
    .addColumn("id", "integer", (column) => column.primaryKey())
    .addColumn("since", "text", required)
    .addColumn("mailed_at", "text")
    .execute();
}
