// Collects a bucket's garbage by mark and sweep. A bucket needs Postgres, so this SQL is for Postgres alone.
//
// A file is deleted only after it has been seen unused for GRACE_SECONDS, which covers a reader who has just
// looked it up. Whoever sends a file first clears its mark, and so has that long to write the row that names it.
//
// A bucket carries out a deletion whenever it arrives, so no lock can guard one: its holder may lose its connection,
// or be paused. The collector therefore first commits that a file is condemned, and nobody sends that file until the
// bucket has confirmed the deletion, or would refuse the request as too old.
import { setTimeout } from "node:timers/promises";
import { sql } from "kysely";
import type { Db, Tx } from "../db/tables.ts";
import { type Instant, inSeconds, now } from "../time.ts";

export const GRACE_SECONDS = 6 * 3600;
/** S3 refuses a request 15 minutes after the time in its signature. The rest is for clocks that differ. */
export const CONDEMNED_SECONDS = 20 * 60;
const WAIT_MS = 10_000;

const isSafeFromCollector = () =>
  sql`(stored_files.condemned_at is null or stored_files.condemned_at < ${inSeconds(-CONDEMNED_SECONDS)})`;

/** Every key that a row names. They are spelled as in keys.ts. */
const USED = sql`
  select 'sites/' || folder || '/' || name as key from sites join (
    select site_id, case is_media when 1 then 'media/' else 'published/' end || hash as name from published_files
    union all select site_id, 'checkpoints/' || checkpoint from published_versions where checkpoint is not null
    union all select site_id, 'media/' || hash from media
    union all select site_id, 'media/' || (size ->> 'hash') from media, json_array_elements(variants::json) size
    union all select site_id, 'media/' || (sharing::json ->> 'hash') from media where sharing <> ''
  ) named on named.site_id = sites.id
  union all select file_key from import_uploads where state in ('checking', 'checked', 'importing')`;

/** Before files are sent. False if one is being deleted, and that has not ended after a short wait. */
export async function announce(db: Db, keys: string[]): Promise<boolean> {
  if (keys.length === 0) return true;
  for (const deadline = Date.now() + WAIT_MS; Date.now() < deadline; await setTimeout(100)) {
    // In order, so that two senders cannot deadlock.
    const { numAffectedRows } = await sql`
      insert into stored_files (key) select unnest(${keys.toSorted()}::text[])
      on conflict (key) do update set unused_since = null, condemned_at = null where ${isSafeFromCollector()}`.execute(
      db,
    );
    if (Number(numAffectedRows) === keys.length) return true;
  }
  return false;
}

/** In the transaction that names files: false if the sender was away so long that some have been collected. */
export async function areStillStored(tx: Tx, keys: string[]): Promise<boolean> {
  if (keys.length === 0) return true;
  const { numAffectedRows } = await sql`
    update stored_files set unused_since = null
    where key in (
      select key from stored_files where key = any(${keys}::text[]) and condemned_at is null order by key for update)`.execute(
    tx,
  );
  return Number(numAffectedRows) === keys.length;
}

export async function forgetFiles(db: Db, keys: string[]): Promise<void> {
  await db.deleteFrom("stored_files").where("key", "in", keys).execute();
}

/** Gives how many files it deleted. `remove` must sign its request with the time that it is given. */
export async function collectUnused(
  db: Db,
  remove: (keys: string[], at: Instant) => Promise<void>,
): Promise<number> {
  const longAgo = inSeconds(-GRACE_SECONDS);
  await sql`
    update stored_files set unused_since = ${now()} where key in (
      select key from stored_files
      where unused_since is null and not exists (select from (${USED}) used where used.key = stored_files.key)
      for update skip locked)`.execute(db);
  // This one may not skip: a mark left on a file in use would have it deleted.
  await sql`
    update stored_files set unused_since = null where key in (
      select key from stored_files where unused_since is not null and key in (${USED})
      order by key for update)`.execute(db);

  for (let total = 0; ; ) {
    const at = now();
    const { rows } = await sql<{ key: string }>`
      update stored_files set condemned_at = ${at} where key in (
        select key from stored_files where unused_since < ${longAgo} and ${isSafeFromCollector()}
        limit 1000 for update skip locked)
      returning key`.execute(db);
    const keys = rows.map(({ key }) => key);
    if (keys.length === 0) return total;
    await remove(keys, at);
    await db.deleteFrom("stored_files").where("key", "in", keys).where("condemned_at", "=", at).execute();
    total += keys.length;
  }
}
