import { type Config, loadEnvFile, readConfig } from "../config/config.ts";
import { BY_COMMAND } from "../content/sites/roles.ts";
import { type Site, siteBySlug } from "../content/sites/site.ts";
import type { Db } from "../db/tables.ts";
import { messageOf } from "../errors.ts";
import { BuilderPool } from "../publish/pool.ts";
import { renewPublicHosts } from "../publish/public-hosts.ts";
import { openStorage } from "../storage/open.ts";
import type { Storage } from "../storage/storage.ts";
import { clearProgress } from "./output.ts";

export interface Opened {
  config: Config;
  db: Db;
  storage: Storage;
  builders: BuilderPool;
}

/**
 * Opens the data folder for one command. With `builds`, a builder starts up meanwhile. Unless it `onlyReads`,
 * Caddy's list of public hosts is renewed afterwards, even if it fails half way.
 */
export async function withInstallation(
  work: (opened: Opened) => Promise<void>,
  { builds = false, onlyReads = false } = {},
): Promise<void> {
  loadEnvFile();
  const config = readConfig();
  const builders = new BuilderPool(config);
  if (builds) builders.keepOneReady();
  let db: Db | undefined;
  let storage: Storage | undefined;
  try {
    const { openUpgraded } = await import("../backup/upgrade.ts");
    const { ensureInstallation, installationOf } = await import("../content/installation.ts");
    db = await openUpgraded(config);
    await ensureInstallation(db, installationOf(config));
    storage = await openStorage(config, db);
    await work({ config, db, storage, builders });
  } finally {
    clearProgress();
    if (db && storage && !onlyReads)
      await renewPublicHosts(db, config).catch((error: unknown) =>
        console.error(`The list of public hosts could not be renewed: ${messageOf(error)}`),
      );
    await builders.stop();
    storage?.close();
    await db?.destroy();
  }
}

/** The site that a command names. What is changed in it is put down to a command. */
export async function namedSite(db: Db, slug: string): Promise<Site> {
  return { ...(await siteBySlug(db, slug)), actor: BY_COMMAND };
}
