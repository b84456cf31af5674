// What of an installation is copied. A table that is not named here is copied whole.
import type { Readable } from "node:stream";
import { migrationsRun } from "../db/migrate.ts";
import { copiesOf } from "../db/tables/media.ts";
import type { Db, Tables } from "../db/tables.ts";
import { mediaKey } from "../storage/keys.ts";

/** An installation's data on its way into another. */
export interface Contents {
  /** A SQLite copy with this release's migrations, which may be changed. */
  database: Db;
  /** The keys of the media files that it has. */
  files: Set<string>;
  read(key: string): Promise<Readable>;
}

/** These describe the place where an installation runs. They are not copied, and a target keeps its own. */
export const OF_THE_PLACE: (keyof Tables)[] = ["stored_files", "chores", "last_backup", "backup_watch"];

/** Publishing makes these again. */
export const DERIVED: (keyof Tables)[] = ["published_versions", "published_files"];

/** Restored, these would bring back sessions and links that were since ended or used, and send messages twice. */
export const PASSING: (keyof Tables)[] = [
  "sessions",
  "visits",
  "tickets",
  "invitations",
  "account_requests",
  "link_requests",
  "subscription_requests",
  "authorization_codes",
  "rate_limits",
  "claims",
  "open_entries",
  "outbox",
  "account_notices",
  "newsletter_pace",
  "webhook_deliveries",
  "announced_items",
];

const AT_ONCE = 2000;

/** The keys of each media row's files. It reads in steps, so a live database may change meanwhile. */
export async function* mediaOf(db: Db): AsyncGenerator<{ id: number; keys: string[] }> {
  const media = db.selectFrom("media").innerJoin("sites", "sites.id", "media.site_id");
  const folder = (await migrationsRun(db)).includes("0050-moves") ? "folder" : "slug";
  // Not by name, since the database of an earlier release has fewer columns.
  const query = media.selectAll("media").select(`${folder} as folder`).orderBy("media.id").limit(AT_ONCE);
  for (let after = 0; ; ) {
    const rows = await query.where("media.id", ">", after).execute();
    if (rows.length === 0) return;
    for (const row of rows) {
      after = row.id;
      yield {
        id: row.id,
        keys: [row, ...copiesOf(row)].map(({ hash }) => `${mediaKey(row)}/${hash}`),
      };
    }
  }
}

export async function mediaKeysOf(db: Db): Promise<Set<string>> {
  const all = new Set<string>();
  for await (const { keys } of mediaOf(db)) for (const key of keys) all.add(key);
  return all;
}

/** A server that was started and never set up has none. */
export async function hasData(db: Db): Promise<boolean> {
  if ((await migrationsRun(db)).length === 0) return false;
  const first = (table: "users" | "sites") => db.selectFrom(table).select("id").limit(1).executeTakeFirst();
  return Boolean((await first("users")) ?? (await first("sites")));
}
