// The backup folder: what Pressrun backs up by itself, named by the reason and the time.
import { mkdir, readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Config } from "../config/config.ts";
import { codeOf, Invalid, ifMissing } from "../errors.ts";
import { type Instant, now } from "../time.ts";

type Reason =
  | "scheduled"
  | "by-hand"
  | "before-restore"
  | "before-upgrade"
  | `site-${string}-before-${"restore" | "undo"}`;

const SCHEDULED = /^scheduled-\d{4}-\d\d-\d\dT\d{9}Z\.zip$/;

/** Such as `2027-07-01T090000000Z`: it sorts by time, and every file system takes it. */
export function timeInName(): string {
  return now().replace(/[:.]/g, "");
}

export async function newBackupFile({ backups: { folder } }: Config, reason: Reason): Promise<string> {
  await mkdir(folder, { recursive: true, mode: 0o700 }).catch(refuse("make", folder));
  return join(folder, `${reason}-${timeInName()}.zip`);
}

function refuse(verb: "make" | "read", folder: string): (error: unknown) => never {
  return (error) => {
    const code = codeOf(error);
    const why = code === "EEXIST" || code === "ENOTDIR" ? "a file is in the way" : code;
    throw new Invalid(`Cannot ${verb} the folder ${folder} (${why}). PRESSRUN_BACKUP_DIR can name another.`);
  };
}

/** Touches only scheduled backups, and never `newest`, whatever the clock has done. */
export async function deleteOldBackups({ backups: { folder, keep } }: Config, newest: string): Promise<void> {
  const files = (await readdir(folder))
    .filter((name) => SCHEDULED.test(name))
    .map((name) => join(folder, name));
  const older = files
    .filter((file) => file !== newest)
    .sort()
    .reverse();
  for (const file of older.slice(keep - 1)) await rm(file, { force: true });
}

export interface KeptBackup {
  name: string;
  bytes: number;
  at: Instant;
  /** None for a file that the operator named. */
  reason: string | undefined;
  /** The slug of the one site that it has, if it is what a restore of that site replaced. */
  site: string | undefined;
}

const NAMED =
  /^(?:site-([a-z\d-]+)-)?(scheduled|by-hand|before-(?:restore|undo|upgrade))-(\d{4}-\d\d-\d\dT\d\d)(\d\d)(\d\d)(\d{3})Z\.zip$/;

/** What the name of a file says, if Pressrun chose it. */
export function readName(name: string): Pick<KeptBackup, "reason" | "site"> & { at: Instant | undefined } {
  const [, site, reason, hour, minute, second, ms] = NAMED.exec(name) ?? [];
  return { site, reason, at: reason && `${hour}:${minute}:${second}.${ms}Z` };
}

/** Every zip in the folder, the newest first. */
export async function keptBackups({ backups: { folder } }: Config): Promise<KeptBackup[]> {
  const found: KeptBackup[] = [];
  for (const name of await readdir(folder).catch(ifMissing([])).catch(refuse("read", folder))) {
    const stats = await stat(join(folder, name)).catch(ifMissing(undefined));
    if (!stats?.isFile() || !/\.zip$/i.test(name)) continue;
    // Copying a file may change its time, but not its name.
    const { at = stats.mtime.toISOString(), ...named } = readName(name);
    found.push({ name, bytes: stats.size, at, ...named });
  }
  return found.sort((a, b) => b.at.localeCompare(a.at));
}
