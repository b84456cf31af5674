import { defaultTo, index, ownedBy, refersTo, required, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  const sites = db.schema.alterTable("sites");
  await sites.addColumn("newsletter_delay_minutes", "integer", defaultTo(10)).execute();
  const policy = db.schema.alterTable("policy");
  await policy.addColumn("max_newsletter_mails", "integer").execute();
  await policy.addColumn("newsletter_mails_per_minute", "integer", (one) => one.defaultTo(600)).execute();

  await siteTable(db, "newsletters")
    .addColumn("entry_id", "integer", (column) => refersTo("entries", "set null")(column).unique())
    .addColumn("sender_id", "integer", refersTo("users", "set null"))
    .addColumn("title", "text", required)
    .addColumn("state", "text", required)
    .addColumn("created_at", "text", required)
    .addColumn("due_at", "text")
    .addColumn("live_at", "text")
    .addColumn("started_at", "text")
    .addColumn("readers", "integer", defaultTo(0))
    .addColumn("sent", "integer", defaultTo(0))
    .addColumn("refused", "integer", defaultTo(0))
    .addColumn("failed", "integer", defaultTo(0))
    .addColumn("pauses", "integer", defaultTo(0))
    .addColumn("reason", "text")
    .execute();
  await index(db, "newsletters", "site_id", "id");
  await index(db, "newsletters", "due_at");

  await db.schema
    .createTable("newsletter_mails")
    .addColumn("newsletter_id", "integer", ownedBy("newsletters"))
    .addColumn("subscriber_id", "integer", required)
    .addColumn("attempts", "integer", defaultTo(0))
    .addColumn("due_at", "text", required)
    .addPrimaryKeyConstraint("newsletter_mails_key", ["newsletter_id", "subscriber_id"])
    .execute();
  await index(db, "newsletter_mails", "newsletter_id", "due_at", "subscriber_id");

  await db.schema
    .createTable("newsletter_caps")
    .addColumn("site_id", "integer", (column) => ownedBy("sites")(column).primaryKey())
    .addColumn("mails", "integer", required)
    .execute();

  await db.schema
    .createTable("newsletter_pace")
    .addColumn("id", "integer", (column) => column.primaryKey())
    .addColumn("next_ms", "double precision", required)
    .execute();

  await db.schema
    .createTable("withdrawn_posts")
    .addColumn("entry_id", "integer", (column) => ownedBy("entries")(column).primaryKey())
    .execute();
}
