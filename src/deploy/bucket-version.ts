import { readFileSync, statSync } from "node:fs";
import { uptime } from "node:os";
import pMap from "p-map";
import type { Site } from "../content/sites/site.ts";
import type { Db } from "../db/tables.ts";
import { UserError } from "../errors.ts";
import { TRANSFERS_AT_ONCE } from "../remote/s3-client.ts";
import { publishedKey } from "../storage/keys.ts";
import { HOST_FILE, type HostFile } from "../storage/site-folder.ts";
import type { Storage } from "../storage/storage.ts";
import {
  complete,
  heldIn,
  hold,
  identify,
  isHidden,
  type LiveFile,
  NOT_PUBLISHED,
  type Version,
} from "./version.ts";

/**
 * `holdVersion` for a site that is kept in a bucket. A file's identity is the hash in its row, so one that
 * `store` has is not fetched again, whatever has become of this machine's cache.
 */
export async function holdBucketVersion(
  { db, storage, site }: { db: Db; storage: Storage; site: Site },
  store: string,
  extra: Record<string, string>,
): Promise<Version> {
  // One statement, so all of one publish.
  const rows = await db
    .selectFrom("published_files")
    .select(["path", "hash", "is_media"])
    .where("site_id", "=", site.id)
    .orderBy("path")
    .execute();
  const hostFile = rows.find(({ path }) => path === HOST_FILE);
  if (!hostFile) throw new UserError(NOT_PUBLISHED);
  const held = heldIn(store);
  const bootedAt = Date.now() - uptime() * 1000;

  async function take(row: (typeof rows)[number]): Promise<Omit<LiveFile, "path">> {
    const at = (sha1: string): string => `${store}/${row.hash}.${sha1}`;
    let hash = held.get(row.hash);
    // Copies are not flushed, so one from before the machine started may have met a power cut.
    if (!hash || statSync(at(hash)).ctimeMs < bootedAt) {
      const copy = await storage.local(publishedKey(site, row));
      hash = await hold(copy, store, row.hash, identify(copy).identity);
    }
    return { hash, source: at(hash), size: statSync(at(hash)).size };
  }
  const taking = new Map<string, ReturnType<typeof take>>();
  function once(row: (typeof rows)[number]): ReturnType<typeof take> {
    const taken = taking.get(row.hash) ?? take(row);
    taking.set(row.hash, taken);
    return taken;
  }

  const files = await pMap(
    rows.filter(({ path }) => !isHidden(path)),
    async (row): Promise<[string, LiveFile]> => [row.path, { path: row.path, ...(await once(row)) }],
    { concurrency: TRANSFERS_AT_ONCE },
  );
  const { types }: HostFile = JSON.parse(
    readFileSync(await storage.local(publishedKey(site, hostFile)), "utf8"),
  );
  return complete({ files: new Map(files), types }, store, extra);
}
