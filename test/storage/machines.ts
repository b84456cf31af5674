import { onTestFinished } from "vitest";
import { buildFromNothing } from "../../src/build/from-nothing.ts";
import { IncrementalBuild } from "../../src/build/incremental.ts";
import { Run } from "../../src/build/run.ts";
import { readConfig } from "../../src/config/config.ts";
import { ensureInstallation } from "../../src/content/installation.ts";
import { createSite } from "../../src/content/sites/create.ts";
import { connect } from "../../src/db/connect.ts";
import { openDatabase } from "../../src/db/open.ts";
import { goLive } from "../../src/publish/task.ts";
import { mediaKey } from "../../src/storage/keys.ts";
import { openStorage } from "../../src/storage/open.ts";
import { tempFolder } from "../support/blog.ts";
import { contentsOf } from "../support/folders.ts";
import { freshDatabase } from "../support/postgres.ts";
import { startBucket } from "../support/s3.ts";

/** A bucket, a database, and the settings of a machine that uses both. */
export async function startShared() {
  const bucket = await startBucket();
  return { bucket, env: { ...bucket.env, DATABASE_URL: await freshDatabase() } };
}

/** One site and no server. Each `machine()` has a data folder of its own, and builds in this process. */
export async function startSite() {
  const { bucket, env } = await startShared();
  const newConfig = () => readConfig({ ...env, PRESSRUN_DATA: tempFolder() });
  const db = await openDatabase(newConfig());
  const reader = connect(newConfig(), { readonly: true });
  onTestFinished(() => Promise.all([db.destroy(), reader.destroy()]));
  await ensureInstallation(db, { url: "http://localhost:3000", sites_domain: "localhost", release: "" });
  const owner = { email: "owner@example.org", password_hash: "", is_admin: 0, created_at: "" };
  const user = await db.insertInto("users").values(owner).returningAll().executeTakeFirst();
  const site = await createSite(db, user, { title: "Blog", slug: "blog" });
  const run = new Run(() => {});
  onTestFinished(() => run.stop());

  async function machine() {
    const config = newConfig();
    const warnings = [];
    const storage = await openStorage(config, db, (message) => warnings.push(message));
    const publisher = new IncrementalBuild(reader, config.dataDir, site);
    onTestFinished(() => {
      publisher.forget();
      storage.close();
    });
    return {
      storage,
      publisher,
      warnings,
      /** `pause` is awaited between each build and the sending of its files. */
      publish: (options = {}, pause = async () => {}) =>
        goLive({ db, storage }, site, options, (settled) => publisher.publish(run, settled).finally(pause)),
      served: () => storage.live.withFolder(site.slug, async (folder) => contentsOf(folder)),
      async fromNothing(now = new Date().toISOString()) {
        const mediaFolder = await storage.localFolder(mediaKey(site));
        return storage.cache.withScratch(async (out) => {
          await buildFromNothing(reader, config.dataDir, run, { siteId: site.id, out, now, mediaFolder });
          return contentsOf(out);
        });
      },
    };
  }
  return { bucket, db, site, machine };
}
