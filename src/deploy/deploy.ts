import { setMaxListeners } from "node:events";
import { join } from "node:path";
import type { Updateable } from "kysely";
import { inUnits } from "../amounts.ts";
import type { Config } from "../config/config.ts";
import type { Site } from "../content/sites/site.ts";
import { refuseIfSuspended } from "../content/sites/suspension.ts";
import type { Db, Tables } from "../db/tables.ts";
import { waitForLock } from "../queue/locks.ts";
import { Busy, inPlainWords, TooLarge } from "../remote/failures.ts";
import { isBucket } from "../storage/open.ts";
import type { Storage } from "../storage/storage.ts";
import { withConnection } from "./connect.ts";
import type { Connection } from "./kind.ts";
import { KINDS } from "./kinds.ts";
import { Ledger } from "./ledger.ts";
import { plan } from "./plan.ts";
import { refuseIfPrivate } from "./privacy.ts";
import { type Counts, publishedNumber, recordFailure, recordSuccess, requestDeploy } from "./schedule.ts";
import { type Destination, placeOf, storedDestination, type Target } from "./target-form.ts";
import { findTarget, targetFolder } from "./targets.ts";
import { checkSiteUrl } from "./url-check.ts";
import { holdVersion, type Version } from "./version.ts";

export interface Outcome extends Counts {
  error: string | null;
  /** What is amiss although the deploy succeeded. */
  warnings: string[];
}

export interface DeployOptions {
  db: Db;
  config: Config;
  storage: Storage;
  site: Site;
  onProgress(text: string): void;
}

const PROGRESS_EVERY_MS = 500;
const NAMED_FILES = 5;
const NOTHING: Counts = { sent: 0, removed: 0 };

/**
 * Brings one target up to the live folder, after any deploy of it that is under way, and records how that went.
 * It reads and hashes files without pause, so it belongs in a process that serves no requests.
 */
export async function deployTarget(
  options: DeployOptions,
  id: number,
  request?: { full: boolean },
): Promise<Outcome> {
  const { db, config, site, onProgress } = options;
  refuseIfSuspended(site);
  const folder = targetFolder(config.dataDir, site, id);
  const lock = await waitForLock(config, "deploy", id, () =>
    onProgress("Waiting for the deploy that is under way"),
  );
  try {
    // Asked for under the lock, so that the server takes it up only if it fails or is cut off.
    if (request) await requestDeploy(db, { id, site_id: site.id }, request);
    const outcome = await new Deploy(options, await findTarget(db, site, id), folder, lock.lost).run();
    const fault = outcome.error === null && (await checkSiteUrl(db, config, site));
    return fault ? { ...outcome, warnings: [...outcome.warnings, fault] } : outcome;
  } finally {
    await lock.release();
  }
}

class Deploy {
  readonly #options: DeployOptions;
  readonly #target: Target;
  readonly #folder: string;
  readonly #lockLost: AbortSignal;
  #reportedAt = 0;
  #leftOut: string | null = null;

  constructor(options: DeployOptions, target: Target, folder: string, lockLost: AbortSignal) {
    this.#lockLost = lockLost;
    this.#options = options;
    this.#target = target;
    this.#folder = folder;
  }

  async run(): Promise<Outcome> {
    const { db, config, site } = this.#options;
    let destination: Destination | undefined;
    try {
      await this.#report("Looking for changes");
      destination = await storedDestination(config.dataDir, this.#target);
      // Read before the files, which are then of this publish or a later one.
      const published = await publishedNumber(db, site);
      const counts = await this.#sendWhatFits(destination, this.#target.max_bytes);
      await this.#update({ left_out: this.#leftOut });
      await recordSuccess(db, this.#target, published, counts);
      return { ...(counts ?? NOTHING), error: null, warnings: this.#leftOut ? [this.#leftOut] : [] };
    } catch (failure) {
      const error = inPlainWords(failure, Object.values(destination?.secrets ?? {}));
      await recordFailure(db, this.#target, error, failure instanceof Busy ? failure.seconds : 0);
      return { ...NOTHING, error, warnings: [] };
    }
  }

  /** One file that the provider refuses must not keep the rest back. Its limit is kept for later deploys. */
  async #sendWhatFits(destination: Destination, maxBytes: number | null): Promise<Counts | undefined> {
    try {
      return await this.#send(destination, maxBytes ?? Number.POSITIVE_INFINITY);
    } catch (failure) {
      if (!(failure instanceof TooLarge) || failure.maxBytes === maxBytes) throw failure;
      await this.#update({ max_bytes: failure.maxBytes });
      return this.#send(destination, failure.maxBytes);
    }
  }

  /** With nothing to do, it does not even connect. */
  async #send(destination: Destination, maxBytes: number): Promise<Counts | undefined> {
    const { db, config, storage, site } = this.#options;
    const extra = KINDS[destination.kind].extraFiles?.(destination.settings) ?? {};
    const store = join(this.#folder, "files");
    const version = await (isBucket(storage)
      ? (await import("./bucket-version.ts")).holdBucketVersion(this.#options, store, extra)
      : storage.live.withFolder(site.slug, (live) => holdVersion(live, store, extra)));
    // Now that the files are held, none of them can have been published in private.
    await refuseIfPrivate(db, site);
    this.#leftOut = leaveOut(version, maxBytes, this.#target.name);
    const ledger = await this.#ledgerAt(placeOf(KINDS[destination.kind], destination.settings));
    const isFull = this.#target.full_requested > 0;
    let work = plan(version, ledger, site.paginate_path);
    if (!isFull && isNothing(countsOf(work))) return undefined;

    const signal = this.#lockLost;
    setMaxListeners(0, signal);
    return withConnection(config, destination, { scratch: this.#folder, signal }, async (connection) => {
      await this.#remember(destination, connection);
      if (isFull) {
        await this.#doubtDrift(connection, version, ledger);
        work = plan(version, ledger, site.paginate_path);
      }
      const counts = countsOf(work);
      if (!isNothing(counts))
        await connection.send({ ...work, version, ledger, report: (text) => this.#report(text) });
      return counts;
    });
  }

  /** What was written at another place says nothing of this one, least of all what may be deleted. */
  async #ledgerAt(place: string): Promise<Ledger> {
    const ledger = await Ledger.read(this.#options.db, this.#target.id);
    if (place !== this.#target.place) {
      await ledger.forget(ledger.paths);
      await this.#update({ place });
    }
    return ledger;
  }

  /** From here a full deploy is an ordinary one, so after a cut it goes on where it was. */
  async #doubtDrift(connection: Connection, version: Version, ledger: Ledger): Promise<void> {
    await this.#report("Checking what the target holds");
    const intact = await connection.intact?.(version);
    await ledger.doubt(ledger.paths.filter((path) => !intact?.has(path)));
    await this.#update({ full_requested: 0 }, "full_requested");
  }

  async #remember({ settings }: Destination, { learned }: Connection): Promise<void> {
    if (learned) await this.#update({ settings: JSON.stringify({ ...settings, ...learned }) }, "settings");
  }

  async #report(progress: string): Promise<void> {
    this.#options.onProgress(progress);
    const isCount = /\d/.test(progress);
    if (isCount && Date.now() - this.#reportedAt < PROGRESS_EVERY_MS) return;
    if (isCount) this.#reportedAt = Date.now();
    await this.#update({ progress });
  }

  /** Does nothing if the column `unchanged` was written since the deploy began. */
  async #update(values: Updateable<Tables["deploy_targets"]>, unchanged: keyof Target = "id"): Promise<void> {
    await this.#options.db
      .updateTable("deploy_targets")
      .set(values)
      .where("id", "=", this.#target.id)
      .where(unchanged, "=", this.#target[unchanged])
      .execute();
  }
}

/** Takes the files that are too large out of a version, and names them. */
function leaveOut({ files }: Version, maxBytes: number, target: string): string | null {
  const paths = [...files.values()].filter(({ size }) => size > maxBytes).map(({ path }) => path);
  if (paths.length === 0) return null;
  for (const path of paths) files.delete(path);
  const more = paths.length > NAMED_FILES ? ` and ${paths.length - NAMED_FILES} more` : "";
  return `“${target}” takes no file over ${inUnits(maxBytes)}, so the site was deployed without ${paths.slice(0, NAMED_FILES).join(", ")}${more}. Use a smaller file, or keep it elsewhere and link to it.`;
}

function countsOf({ stages, gone }: ReturnType<typeof plan>): Counts {
  return { sent: stages.flat().length, removed: gone.length };
}

function isNothing({ sent, removed }: Counts): boolean {
  return sent + removed === 0;
}
