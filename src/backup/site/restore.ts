// Brings back one site from a backup, beside a running server.
import { rm } from "node:fs/promises";
import type { Config } from "../../config/config.ts";
import type { Actor } from "../../content/sites/roles.ts";
import type { Site } from "../../content/sites/site.ts";
import { installationTransaction, lockSite } from "../../db/locks.ts";
import { cannotRepeat } from "../../db/postgres/deadlocks.ts";
import type { Db } from "../../db/tables.ts";
import { Conflict } from "../../errors.ts";
import { sweepFiles } from "../../media/remove.ts";
import { MediaStore } from "../../media/store.ts";
import { tryLock } from "../../queue/locks.ts";
import { setMark } from "../../storage/marks.ts";
import { withScratch } from "../../storage/scratch.ts";
import type { Storage } from "../../storage/storage.ts";
import { withBackup } from "../read-backup.ts";
import { type Staging, stageFiles } from "./files.ts";
import { keepSite, lastChange } from "./keep.ts";
import { type Plan, planOf } from "./plan.ts";
import { SiteRows, shapesOf } from "./tables.ts";
import { findTarget, type Target, type Wish } from "./target.ts";
import { writeSite } from "./write.ts";

export interface SiteRestore extends Wish {
  actor: Actor;
  /** Nothing is changed unless this agrees. */
  confirm(plan: Plan): boolean;
  onProgress(text: string): void;
}

export interface Restored {
  /** It is due to be published. */
  site: Site;
  /** The backup of what was replaced. */
  kept: string | undefined;
}

interface Place {
  config: Config;
  db: Db;
  storage: Storage;
}

type Work = Place & Staging & { actor: Actor; find(db: Db): Promise<Target> };

const TRIES = 3;

class Overtaken extends Conflict {
  constructor() {
    super("The site keeps being changed, so nothing was restored. Ask its members to pause, and try again.");
  }
}

export function restoreSite(
  place: Place,
  file: string,
  options: SiteRestore,
): Promise<{ plan: Plan; restored?: Restored }> {
  const { config, db, storage } = place;
  const { actor, onProgress } = options;
  return withBackup(file, { dataDir: config.dataDir, checksMedia: false, onProgress }, async (backup) => {
    const shapes = await shapesOf(backup.database);
    const find = (from: Db): Promise<Target> => findTarget(from, backup.database, shapes, options);
    const work = { config, db, storage, backup, file, actor, find, onProgress };
    const target = await find(db);
    const plan = await planOf(work, target, actor.userId ?? undefined);
    if (!options.confirm(plan)) return { plan };
    const replaced = target.kind === "replace" && target.original;
    return { plan, restored: await (replaced ? replace(work, target, replaced) : write(work, target)) };
  });
}

/** An edit that comes after the site was kept would be lost for good, so the restore then begins again. */
async function replace(work: Work, target: Target, site: Site): Promise<Restored> {
  const { config, db, storage, onProgress } = work;
  const lock = await tryLock(config, "import", site.id);
  if (!lock)
    throw new Conflict("An import or another restore is changing this site. Try again when it has ended.");
  try {
    for (let tries = 1; ; tries++) {
      const since = await lastChange(db, site);
      const kept = await keepSite(
        work,
        new SiteRows(db, site.id, target.source.shapes),
        site.slug,
        onProgress,
      );
      try {
        const restored = await write(work, target, since);
        // The daily sweep makes up for this one.
        await sweepFiles(db, new MediaStore(storage, site)).catch(() => {});
        return { ...restored, kept };
      } catch (error) {
        // A commit whose answer was lost may have gone through.
        const isUnchanged = error instanceof Overtaken || (await lastChange(db, site)) === since;
        if (isUnchanged) await rm(kept, { force: true });
        if (!(error instanceof Overtaken) || tries === TRIES) throw error;
      }
    }
  } finally {
    await lock.release();
  }
}

function write(work: Work, planned: Target, since?: string): Promise<Restored> {
  const { config, db, backup, actor, find, onProgress } = work;
  return withScratch(config.dataDir, async (scratch) => {
    const staged = await stageFiles(work, planned, scratch);
    onProgress("Restoring the site");
    const site = await installationTransaction(db, async (tx) => {
      const { original } = planned;
      if (original) await lockSite(tx, original);
      // Suspending a site takes only this lock.
      if (original)
        await tx.updateTable("sites").set({ guid: original.guid }).where("id", "=", original.id).execute();
      const target = await find(tx);
      if (target.kind !== planned.kind || target.slug !== planned.slug || target.folder !== planned.folder)
        throw new Conflict(
          "The site was renamed, deleted or restored meanwhile, so nothing was changed. Try again.",
        );
      if (original && since !== undefined && (await lastChange(tx, original)) !== since)
        throw new Overtaken();
      const site = await writeSite(tx, target, backup.manifest.created_at, actor);
      cannotRepeat(tx);
      for (const keep of staged) await keep();
      setMark(config.dataDir, site.slug, "private", site.visibility === "private");
      setMark(config.dataDir, site.slug, "suspended", site.suspended_at !== null);
      setMark(config.dataDir, site.slug, "gone", false);
      return site;
    });
    return { site, kept: undefined };
  });
}
