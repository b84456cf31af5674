import { index, required, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  await siteTable(db, "visits")
    .addColumn("session_hash", "text", (column) =>
      column.notNull().references("sessions.token_hash").onDelete("cascade"),
    )
    .addColumn("host", "text", required)
    .addColumn("token_hash", "text", (column) => column.notNull().unique())
    .addColumn("ticket_expires_at", "text")
    .execute();
  await index(db, "visits", "site_id");
  await index(db, "visits", "session_hash");
}
