// The checks that need no database, so that they still speak when that is what is broken.
import { accessSync, constants, existsSync, statSync } from "node:fs";
import { statfs } from "node:fs/promises";
import { dirname, join } from "node:path";
import { inUnits, MB } from "../../amounts.ts";
import { type Config, databaseFile } from "../../config/config.ts";
import { codeOf } from "../../errors.ts";
import { publicFolder } from "../../storage/public-links.ts";
import { keyFile } from "../../storage/secrets.ts";
import { advice, fault, type Note, ok } from "./findings.ts";

/** An upload may take this much. */
const FULL_BYTES = 100 * MB;
const LOW_BYTES = 1024 * MB;

export async function checkDataFolder({ dataDir }: Config): Promise<Note[]> {
  const nearest = nearestTo(dataDir);
  if (!statSync(nearest).isDirectory())
    return [fault(`${nearest} is a file, not a folder.`, "Set `PRESSRUN_DATA` to a folder.")];
  const database = databaseFile(dataDir);
  const written = [nearest, database, join(dataDir, "sites"), join(dataDir, "locks"), publicFolder(dataDir)];
  const closed = written.flatMap((path) => checkWritable(path, dataDir));
  if (closed.length > 0) return closed.slice(0, 1);
  if (nearest !== dataDir) return [ok(`${dataDir} is not there yet, and can be made.`)];
  const exposed = [database, keyFile(dataDir)].filter(isReadByOthers);
  return [
    ok(`${dataDir} can be written to.`),
    ...exposed.map((path) =>
      advice(
        `Other users of this machine, such as Caddy’s, may read ${path}.`,
        `Run \`chmod 600 ${path}*\`.`,
      ),
    ),
  ];
}

/** Says nothing of what is not there. */
export function checkWritable(path: string, dataDir: string): Note[] {
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return [];
  } catch (error) {
    if (codeOf(error) === "ENOENT") return [];
    const remedy =
      codeOf(error) === "EROFS"
        ? "Its disk is read-only. Mount it for writing."
        : `Run this as the user that runs Pressrun. If you did, give that user the folder: \`chown -R USER: ${dataDir}\`.`;
    return [fault(`This user cannot write to ${path} (${codeOf(error)}).`, remedy)];
  }
}

export async function checkSpace({ dataDir, backups }: Config): Promise<Note[]> {
  const [data, backup] = [nearestTo(dataDir), nearestTo(backups.folder)];
  const hasOwnDisk = statSync(backup).dev !== statSync(data).dev;
  const notes = [];
  for (const folder of hasOwnDisk ? [data, backup] : [data]) {
    const { bsize, bavail } = await statfs(folder);
    const hasBackups = !hasOwnDisk || folder === backup;
    notes.push(judgeSpace(bavail * bsize, folder, hasBackups ? backups.folder : undefined));
  }
  return notes;
}

export function judgeSpace(free: number, folder: string, backupFolder?: string): Note {
  const text = `The disk of ${folder} has ${inUnits(free)} free.`;
  const hint = backupFolder ? ` Old backups in ${backupFolder} may be the first to go.` : "";
  const remedy = `Enlarge the disk or clear some of it.${hint}`;
  if (free < FULL_BYTES) return fault(`${text} Saves and backups fail when it is full.`, remedy);
  return free < LOW_BYTES ? advice(text, remedy) : ok(text);
}

/** The path itself, or else the closest above it that exists. */
function nearestTo(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestTo(dirname(path));
}

function isReadByOthers(file: string): boolean {
  return process.platform !== "win32" && existsSync(file) && (statSync(file).mode & 0o044) !== 0;
}
