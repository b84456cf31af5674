// Summing a site's rows and files is too slow to do for every site on every visit, so the sums are kept.

import { statfs } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { sql } from "kysely";
import { z } from "zod";
import { MEDIA } from "../content/addresses.ts";
import { MaxStorage } from "../content/policy.ts";
import { storageUse } from "../content/sites/quotas.ts";
import type { Site } from "../content/sites/site.ts";
import { copiesOf } from "../db/tables/media.ts";
import type { Db } from "../db/tables.ts";
import { parse } from "../fields.ts";
import { mediaKey, siteKey } from "../storage/keys.ts";
import { isBucket } from "../storage/open.ts";
import type { Storage } from "../storage/storage.ts";

type SiteRef = Pick<Site, "id" | "folder">;

export interface DiskUse {
  /** All that the sites store, as last measured. */
  stored: number;
  /** Of the disk that holds this server's data folder. */
  free: number;
  size: number;
}

/** Measures every site that was edited or published since it was last measured. */
export async function measureSites(db: Db, storage: Storage, signal?: AbortSignal): Promise<void> {
  const changed = await db
    .selectFrom("publish_states as state")
    .innerJoin("sites", "sites.id", "state.site_id")
    .leftJoin("site_sizes as size", "size.site_id", "state.site_id")
    .select(["sites.id", "folder", "requested", "attempted", "state.published as live"])
    .where(sql<boolean>`coalesce(size.request, 0) < state.requested`)
    .execute();
  for (const site of changed) {
    signal?.throwIfAborted();
    const unshared = db
      .selectFrom("media")
      .select("id")
      .where("site_id", "=", site.id)
      .where("sharing", "is", null);
    const awaitsCopies = (await unshared.limit(1).executeTakeFirst()) !== undefined;
    const [resized, published] = [
      await resizedBytes(db, storage, site),
      await publishedBytes(db, storage, site),
    ];
    const { media, text, history, themes } = await storageUse(db, site);
    const kilobytes = Math.ceil((media + text + history + themes + resized + published) / 1024);
    const size = { kilobytes, request: site.attempted, resized, published };
    // Only a finished publish shows what a site has: after a restore it has nothing yet,
    // and after an upgrade its sharing copies are still to come.
    const exempt =
      site.live < site.requested || awaitsCopies
        ? undefined
        : sql<number>`coalesce(site_sizes.exempt, ${resized + published})`;
    // Selected from `sites`, since the site may have been deleted meanwhile.
    const row = db
      .selectFrom("sites")
      .select(["id", ...Object.entries(size).map(([name, value]) => sql.lit(value).as(name))]);
    await db
      .insertInto("site_sizes")
      .columns(["site_id", "kilobytes", "request", "resized", "published"])
      .expression(row.where("id", "=", site.id))
      .onConflict((conflict) => conflict.column("site_id").doUpdateSet({ ...size, exempt }))
      .execute();
    await setImmediate();
  }
}

async function resizedBytes(db: Db, storage: Storage, site: SiteRef): Promise<number> {
  const files = await db
    .selectFrom("media")
    .select(["hash", "variants", "sharing"])
    .where("site_id", "=", site.id)
    .execute();
  const hashes = new Set(files.flatMap(copiesOf).map(({ hash }) => hash));
  // A WebP is its own widest size.
  for (const { hash } of files) hashes.delete(hash);
  return bytesIn(storage, mediaKey(site), (name) => hashes.has(name));
}

/** Media is published from where the library keeps it, so it takes no more room. */
async function publishedBytes(db: Db, storage: Storage, site: SiteRef): Promise<number> {
  if (!isBucket(storage))
    return bytesIn(storage, `${siteKey(site)}/live`, (path) => !`/${path}`.startsWith(MEDIA));
  const files = await db
    .selectFrom("published_files")
    .select("hash")
    .where("site_id", "=", site.id)
    .execute();
  const hashes = new Set(files.map(({ hash }) => hash));
  return bytesIn(storage, `${siteKey(site)}/published`, (name) => hashes.has(name));
}

async function bytesIn(storage: Storage, folder: string, counts: (path: string) => boolean): Promise<number> {
  let total = 0;
  for await (const { key, bytes } of storage.list(folder))
    if (counts(key.slice(folder.length + 1))) total += bytes;
  return total;
}

export async function diskUse(db: Db, dataDir: string): Promise<DiskUse> {
  const { kilobytes } = await db
    .selectFrom("site_sizes")
    .select(({ fn }) => fn.sum<number | null>("kilobytes").as("kilobytes"))
    .executeTakeFirstOrThrow();
  const { bsize, blocks, bavail } = await statfs(dataDir);
  return { stored: (kilobytes ?? 0) * 1024, free: bavail * bsize, size: blocks * bsize };
}

export async function setStorageQuota(db: Db, site: { id: number }, input: unknown): Promise<void> {
  const quota = parse(z.object({ max_storage_mb: MaxStorage }), input);
  await db.updateTable("sites").set(quota).where("id", "=", site.id).execute();
}
