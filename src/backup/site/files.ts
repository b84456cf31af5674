// The media of a restored site. It waits beside the library until the transaction that names it.
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import pMap from "p-map";
import { copiesOf } from "../../db/tables/media.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { sha256Of } from "../../files.ts";
import { mediaKey } from "../../storage/keys.ts";
import type { Storage } from "../../storage/storage.ts";
import { isIntact } from "../install.ts";
import { damaged } from "../manifest.ts";
import type { Backup } from "../read-backup.ts";
import type { Target } from "./target.ts";

/** The backup, and the installation that gets a site from it. */
export interface Transfer {
  db: Db;
  storage: Storage;
  backup: Backup;
  file: string;
  onProgress(text: string): void;
}

const FILES_AT_ONCE = 4;

/** The name of the file that each of a site's hashes is, or is a copy of. */
async function hashesOf(db: Db, site: Ref): Promise<Map<string, string>> {
  const files = db
    .selectFrom("media")
    .select(["name", "hash", "variants", "sharing"])
    .where("site_id", "=", site.id);
  return new Map(
    (await files.execute()).flatMap((file) =>
      [file, ...copiesOf(file)].map(({ hash }) => [hash, file.name] as const),
    ),
  );
}

/** The names of the files that neither the backup nor the installation has. */
export async function lostFiles(
  { storage, backup }: Transfer,
  { saved, original, folder }: Target,
): Promise<string[]> {
  const lost = new Set<string>();
  for (const [hash, name] of await hashesOf(backup.database, saved)) {
    if (backup.files.has(`${mediaKey(saved)}/${hash}`)) continue;
    if (!(await isIntact(storage, `${mediaKey(original ?? { folder })}/${hash}`))) lost.add(name);
  }
  return [...lost].sort();
}

/** Does the slow half of storing each file that the site will lack, and gives the quick halves. */
export async function stageFiles(
  { db, storage, backup, file, onProgress }: Transfer,
  { saved, original, replaced, folder }: Target,
  scratch: string,
): Promise<(() => Promise<void>)[]> {
  const wanted = [...(await hashesOf(backup.database, saved)).keys()];
  // A file that no row names may be swept away at any moment.
  const named = replaced ? await hashesOf(db, replaced) : new Map();
  const stage = async (hash: string, index: number) => {
    onProgress(`Copying media file ${index + 1} of ${wanted.length}`);
    const inBackup = `${mediaKey(saved)}/${hash}`;
    const today = `${mediaKey(original ?? { folder })}/${hash}`;
    if (named.has(hash) && (await isIntact(storage, today))) return [];
    const isSaved = backup.files.has(inBackup);
    if (!isSaved && !(await isIntact(storage, today))) return [];
    const path = join(scratch, String(index));
    await pipeline(
      await (isSaved ? backup.read(inBackup) : storage.read(today)),
      createWriteStream(path, { flush: true }),
    );
    if ((await sha256Of(path)) !== hash) throw damaged(file, `${inBackup} does not match its checksum`);
    return [await storage.prepare(`${mediaKey({ folder })}/${hash}`, path)];
  };
  return (await pMap(wanted, stage, { concurrency: FILES_AT_ONCE })).flat();
}
