// What a restore replaces is kept as a backup of that one site. Restoring it is the undo.
import { sql } from "kysely";
import type { Config } from "../../config/config.ts";
import { connect } from "../../db/connect.ts";
import { migrate } from "../../db/migrate.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { withScratch } from "../../storage/scratch.ts";
import type { Storage } from "../../storage/storage.ts";
import { newBackupFile } from "../folder.ts";
import { writeBackup } from "../write-backup.ts";
import { BY_RULE, IF_DELETED, insertRows, OF_ENTRIES, REPLACED, type SiteRows } from "./tables.ts";

/** It holds up no writer. So it is of one moment only if `lastChange` is the same before and after. */
export function keepSite(
  { config, storage, onProgress }: { config: Config; storage: Storage; onProgress(text: string): void },
  site: SiteRows,
  slug: string,
  before: "restore" | "undo",
): Promise<string> {
  return withScratch(config.dataDir, async (dataDir) => {
    onProgress("Keeping the site as it is now");
    const copy = connect({ dataDir });
    try {
      await sql`pragma synchronous = off`.execute(copy);
      await migrate(copy);
      await sql`pragma foreign_keys = off`.execute(copy);
      // Enough to tell who wrote what, and nothing to sign in with.
      const users = await site.db.selectFrom("users").select(["id", "email", "created_at"]).execute();
      await insertRows(
        copy,
        "users",
        users.map((user) => ({ ...user, password_hash: "", is_admin: 0 })),
      );
      for (const table of [...BY_RULE, ...REPLACED, ...OF_ENTRIES, ...IF_DELETED])
        for await (const rows of site.batches(table)) await insertRows(copy, table, rows);
      const file = await newBackupFile(config, `site-${slug}-before-${before}`);
      await writeBackup({ db: copy, dataDir, storage, site: slug, onProgress }, file);
      return file;
    } finally {
      await copy.destroy();
    }
  });
}

/** Differs after any edit, autosave, comment or message. */
export async function lastChange(db: Db, site: Ref): Promise<string> {
  const newest = ["activities", "entries", "working_copies", "comments", "messages"].map(
    (table) =>
      sql`(select count(*) || ' ' || max(id) from ${sql.table(table)} where site_id = ${site.id}) as ${sql.id(table)}`,
  );
  const { rows } =
    await sql`select requested, ${sql.join(newest)} from publish_states where site_id = ${site.id}`.execute(
      db,
    );
  return JSON.stringify(rows);
}
