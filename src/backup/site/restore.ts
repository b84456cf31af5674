// Brings back one site from a backup, beside a running server.
import { rm } from "node:fs/promises";
import { basename } from "node:path";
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
import { readName } from "../folder.ts";
import { withBackup } from "../read-backup.ts";
import { stageFiles, type Transfer } from "./files.ts";
import { keepSite, lastChange } from "./keep.ts";
import { siteAndUserIds } from "./people.ts";
import { type Plan, planOf } from "./plan.ts";
import { SiteRows, shapesOf } from "./tables.ts";
import { findTarget, type Target, type Wish } from "./target.ts";
import { type Unchanged, unchangedRows } from "./unchanged.ts";
import { writeSite } from "./write.ts";

export interface SiteRestore extends Wish {
  actor: Actor;
  /** Nothing is changed unless this agrees. */
  confirm(plan: Plan): boolean;
  onProgress(text: string): void;
}

interface Restored {
  /** It is due to be published. */
  site: Site;
  /** The backup of what was replaced. */
  kept?: string;
}

interface Outcome {
  plan: Plan;
  restored?: Restored;
}

interface Place {
  config: Config;
  db: Db;
  storage: Storage;
}

type Work = Place & Transfer & SiteRestore & { find(db: Db): Promise<Target> };

const TRIES = 3;

class Overtaken extends Conflict {
  constructor() {
    super("The site keeps being changed, so nothing was restored. Ask its members to pause, and try again.");
  }
}

export function restoreSite(place: Place, file: string, options: SiteRestore): Promise<Outcome> {
  const reading = { dataDir: place.config.dataDir, checksMedia: false, onProgress: options.onProgress };
  return withBackup(file, reading, async (backup) => {
    const shapes = await shapesOf(backup.database);
    const find = (from: Db): Promise<Target> => findTarget(from, backup.database, shapes, options);
    // An edit that comes meanwhile is in neither the plan nor the undo, so both are then made again.
    for (let tries = 1; ; tries++) {
      try {
        return await attempt({ ...place, ...options, backup, file, find });
      } catch (error) {
        if (!(error instanceof Overtaken) || tries === TRIES) throw error;
      }
    }
  });
}

async function attempt(work: Work): Promise<Outcome> {
  const target = await work.find(work.db);
  const { replaced } = target;
  const since = replaced ? await lastChange(work.db, replaced) : "";
  const plan = await planOf(work, target, work.actor.userId ?? undefined);
  if (!work.confirm(plan)) return { plan };
  return {
    plan,
    restored: replaced ? await replace(work, target, replaced, since) : { site: await write(work, target) },
  };
}

async function replace(work: Work, target: Target, site: Site, since: string): Promise<Restored> {
  const { config, db, storage, file } = work;
  const { source } = target;
  const lock = await tryLock(config, "import", site.id);
  if (!lock)
    throw new Conflict("An import or another restore is changing this site. Try again when it has ended.");
  try {
    const today = new SiteRows(db, site.id, source.shapes);
    const unchanged = await unchangedRows(source, today, await siteAndUserIds(db, source, site));
    const from = readName(basename(file));
    const isUndo = from.site && from.reason === "before-restore";
    const kept = await keepSite(work, today, site.slug, isUndo ? "undo" : "restore");
    const restored = await write(work, target, since, unchanged).catch(async (error: unknown) => {
      // A commit whose answer was lost may have gone through.
      if (error instanceof Overtaken || (await lastChange(db, site)) === since)
        await rm(kept, { force: true });
      throw error;
    });
    // The daily sweep makes up for this one.
    await sweepFiles(db, new MediaStore(storage, site)).catch(() => {});
    return { site: restored, kept };
  } finally {
    await lock.release();
  }
}

function write(work: Work, planned: Target, since?: string, unchanged: Unchanged = new Map()): Promise<Site> {
  const { config, db, backup, actor, find, onProgress } = work;
  return withScratch(config.dataDir, async (scratch) => {
    const staged = await stageFiles(work, planned, scratch);
    onProgress("Restoring the site");
    return installationTransaction(db, async (tx) => {
      const { original } = planned;
      if (original) {
        await lockSite(tx, original);
        // Suspending a site takes only the lock of this row.
        await tx.updateTable("sites").set({ guid: original.guid }).where("id", "=", original.id).execute();
      }
      const target = await find(tx);
      if (target.kind !== planned.kind || target.slug !== planned.slug || target.folder !== planned.folder)
        throw new Conflict(
          "The site was renamed, deleted or restored meanwhile, so nothing was changed. Try again.",
        );
      if (original && since !== undefined && (await lastChange(tx, original)) !== since)
        throw new Overtaken();
      const site = await writeSite(tx, target, { savedAt: backup.manifest.created_at, actor, unchanged });
      cannotRepeat(tx);
      for (const keep of staged) await keep();
      setMark(config.dataDir, site.slug, "private", site.visibility === "private");
      setMark(config.dataDir, site.slug, "suspended", site.suspended_at !== null);
      setMark(config.dataDir, site.slug, "gone", false);
      return site;
    });
  });
}
