// Puts data into an installation. Files come first and only add; one transaction then changes every row.
import { createWriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import pMap from "p-map";
import { keepLeavers } from "../audience/subscribers/leaving.ts";
import { type Config, siteFolder } from "../config/config.ts";
import { copyTables } from "../db/copy/tables.ts";
import type { Db, Tx } from "../db/tables.ts";
import { ifMissing, UserError } from "../errors.ts";
import { digestOfStream } from "../files.ts";
import { hashIn, siteKey } from "../storage/keys.ts";
import { openStorage } from "../storage/open.ts";
import { unlistAllSites } from "../storage/public-links.ts";
import { withScratch } from "../storage/scratch.ts";
import { discardCache } from "../storage/site-folder.ts";
import { unlinkSlugs } from "../storage/slug-links.ts";
import type { Storage } from "../storage/storage.ts";
import { now } from "../time.ts";
import { type Contents, mediaKeysOf, OF_THE_PLACE } from "./contents.ts";
import { openTarget, refuseIfInUse, type TargetOptions } from "./target.ts";

export interface InstallOptions extends TargetOptions {
  /** Shown in each site's publish history. */
  cause: string;
}

export interface Installed {
  rows: number;
  files: number;
  /** The keys of media files that neither the data nor the installation had. */
  lost: string[];
  kept: string | undefined;
}

const FILES_AT_ONCE = 4;

/** Every row and file is read back and compared. Each site is left due, to be published by whoever comes first. */
export async function install(
  config: Config,
  contents: Contents,
  options: InstallOptions,
): Promise<Installed> {
  const { db, kept } = await openTarget(config, options);
  let storage: Storage | undefined;
  try {
    storage = await openStorage(config, db);
    const former = await namesOfSites(db);
    await unlinkSlugs(config.dataDir);
    const { files, lost } = await putFiles(storage, contents, options);
    await keepLeavers(db, contents.database);
    await forgetSites(config, former);
    const counts = await copyTables(contents.database, db, {
      except: OF_THE_PLACE,
      onProgress: options.onProgress,
      async finish(tx) {
        await resetWork(tx, options.cause);
        await planRemovals(tx, former);
        // On Postgres, a server may have started meanwhile.
        await refuseIfInUse(tx);
      },
    });
    for (const { id, slug } of await db.selectFrom("site_removals").select(["id", "slug"]).execute()) {
      await storage.removeFolder(siteKey({ folder: slug }));
      await db.deleteFrom("site_removals").where("id", "=", id).execute();
    }
    return { rows: Object.values(counts).reduce((sum, rows) => sum + rows, 0), files, lost, kept };
  } finally {
    storage?.close();
    await db.destroy();
  }
}

async function putFiles(
  storage: Storage,
  contents: Contents,
  { onProgress }: InstallOptions,
): Promise<Pick<Installed, "files" | "lost">> {
  const keys = await mediaKeysOf(contents.database);
  const lost: string[] = [];
  await withScratch(storage.dataDir, (scratch) => {
    const put = async (key: string, index: number): Promise<void> => {
      onProgress(`Copying media file ${index + 1} of ${keys.size}`);
      if (await isIntact(storage, key)) return;
      if (!contents.files.has(key)) return void lost.push(key);
      const file = join(scratch, String(index));
      await pipeline(await contents.read(key), createWriteStream(file, { flush: true }));
      await storage.keep(key, file);
      if (!(await isIntact(storage, key)))
        throw new UserError(`${key} reads back differently from how it was stored. No row was changed.`);
    };
    return pMap(keys, put, { concurrency: FILES_AT_ONCE });
  });
  return { files: keys.size - lost.length, lost: lost.sort() };
}

/** Every name under `sites` in the data folder. */
function namesOfSites(db: Db): Promise<{ id: number; slug: string }[]> {
  const others = (table: "site_removals" | "former_slugs") =>
    db.selectFrom(table).select(["site_id as id", "slug"]);
  const present = db.selectFrom("sites").select(["id", "slug"]);
  return present.unionAll(others("former_slugs")).unionAll(others("site_removals")).execute();
}

/** Drops what is remembered about the present sites, which stay live until they are published again. */
async function forgetSites({ dataDir }: Config, sites: { slug: string }[]): Promise<void> {
  unlistAllSites(dataDir);
  for (const { slug } of sites) {
    discardCache(siteFolder(dataDir, slug));
    await rm(join(siteFolder(dataDir, slug), "deploys"), { recursive: true, force: true });
  }
}

async function resetWork(tx: Tx, cause: string): Promise<void> {
  await tx
    .updateTable("publish_states")
    .set((row) => ({ requested: row("requested", "+", 1), reloaded: row("requested", "+", 1) }))
    .set({ cause, progress: null })
    .execute();
  const error = `${cause} before this was finished. Upload the file again: nothing is imported twice.`;
  await tx
    .updateTable("import_uploads")
    .set({ state: "failed", error, progress: null })
    .where("state", "not in", ["done", "failed"])
    .execute();
}

/** As rows, so that the server removes these sites' files if this process does not live to. */
async function planRemovals(tx: Tx, former: { id: number; slug: string }[]): Promise<void> {
  const folders = new Set(
    (await tx.selectFrom("sites").select("folder").execute()).map(({ folder }) => folder),
  );
  for (const { id, slug } of former.filter((site) => !folders.has(site.slug))) {
    await tx
      .insertInto("site_removals")
      .values({ site_id: id, slug, target_ids: "[]", created_at: now() })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

/** Whether a media file is there, with the content that it is named for. */
export async function isIntact(storage: Pick<Storage, "read">, key: string): Promise<boolean> {
  const content = await storage.read(key).catch(ifMissing(undefined));
  return content !== undefined && (await digestOfStream(content, "sha256")) === hashIn(key);
}
