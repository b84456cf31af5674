import { openUpgraded } from "../backup/upgrade.ts";
import type { Config } from "../config/config.ts";
import { ensureInstallation, installationOf } from "../content/installation.ts";
import { connectPostgres } from "../db/postgres/connect.ts";
import { countOf } from "../db/query.ts";
import type { Db } from "../db/tables.ts";
import { createLog, type Log } from "../log.ts";
import { BuilderPool, type BuilderSupply } from "../publish/pool.ts";
import { LARGE_SITE } from "../publish/task.ts";
import { claimQueue } from "../queue/open.ts";
import { openStorage } from "../storage/open.ts";
import type { Storage } from "../storage/storage.ts";
import { isOutage } from "./outage.ts";

/** What a server or a worker keeps open for as long as it runs. */
export interface Tools {
  config: Config;
  db: Db;
  storage: Storage;
  builders: BuilderPool;
  log: Log;
}

export interface OpenTools extends Tools {
  /** Whether Postgres was down. If so, `db` answers nothing until `prepare` has succeeded. */
  wasDown: boolean;
  prepare(): Promise<void>;
  close(): Promise<void>;
}

export async function openTools(config: Config, supply?: BuilderSupply): Promise<OpenTools> {
  const log = createLog(config);
  let isPrepared = true;
  const db = await openPrepared(config).catch((error: unknown) => {
    if (!(isOutage(error) && config.databaseUrl)) throw error;
    isPrepared = false;
    return connectPostgres(config.databaseUrl, false, config.databaseConnections, () => isPrepared);
  });
  const prepare = async (): Promise<void> => {
    if (!isPrepared) await (await openPrepared(config)).destroy();
    isPrepared = true;
  };
  const closers: (() => void | Promise<void>)[] = [() => db.destroy()];
  const close = async (): Promise<void> => {
    for (const closer of closers.splice(0).reverse()) await closer();
  };
  try {
    closers.push(await claimQueue(config));
    const storage = await openStorage(config, db, (message) => log.warn(message));
    const builders = new BuilderPool(config, { supply, areLarge: (ids) => areLarge(db, ids) });
    closers.push(
      () => storage.close(),
      () => builders.stop(),
    );
    return { config, db, storage, builders, log, wasDown: !isPrepared, prepare, close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function areLarge(db: Db, siteIds: number[]): Promise<boolean> {
  if (siteIds.length === 0) return false;
  return (await countOf(db.selectFrom("entries").where("site_id", "in", siteIds))) >= LARGE_SITE;
}

async function openPrepared(config: Config): Promise<Db> {
  const db = await openUpgraded(config);
  try {
    await ensureInstallation(db, installationOf(config));
    return db;
  } catch (error) {
    await db.destroy();
    throw error;
  }
}
