import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { databaseFile } from "../config/config.ts";
import { connect } from "../db/connect.ts";
import { countRows } from "../db/copy/tables.ts";
import { DamagedDatabase, refuseDamaged } from "../db/damage.ts";
import { migrate, migrationsRun } from "../db/migrate.ts";
import type { Db } from "../db/tables.ts";
import { codeOf, isDiskFull, messageOf } from "../errors.ts";
import { digestOfStream, sha256Of } from "../files.ts";
import { hashIn } from "../storage/keys.ts";
import { withScratch } from "../storage/scratch.ts";
import { Archive } from "./archive.ts";
import { type Contents, mediaKeysOf } from "./contents.ts";
import { DATABASE, damaged, type Manifest } from "./manifest.ts";

export interface Backup extends Contents {
  manifest: Manifest;
}

interface Reading {
  dataDir: string;
  /** False for a caller that needs few of the media files, and checks those itself. */
  checksMedia?: boolean;
  onProgress(text: string): void;
}

/** Checks all of a backup, and migrates a copy of its database. Only then does `work` get it. */
export async function withBackup<T>(
  file: string,
  { dataDir, checksMedia = true, onProgress }: Reading,
  work: (backup: Backup) => Promise<T>,
): Promise<T> {
  const { archive, manifest } = await Archive.open(file);
  const unpacked = async (scratch: string): Promise<T> => {
    onProgress("Checking the database");
    await writeFile(databaseFile(scratch), archive.read(DATABASE));
    if ((await sha256Of(databaseFile(scratch))) !== manifest.database_sha256)
      throw damaged(file, `${DATABASE} does not match its checksum`);
    let database: Db | undefined;
    let files: Set<string>;
    try {
      try {
        database = connect({ dataDir: scratch });
        await checkDatabase(file, manifest, database);
        files = manifest.media ? await mediaKeysOf(database) : new Set();
        for (const key of manifest.lost) files.delete(key);
        if (checksMedia) await checkFiles(archive, files, onProgress);
      } catch (error) {
        if (error instanceof DamagedDatabase) throw damaged(file, error.fault);
        throw codeOf(error)?.startsWith("SQLITE") && !isDiskFull(error)
          ? damaged(file, messageOf(error))
          : error;
      }
      return await work({ manifest, database, files, read: async (key) => archive.read(key) });
    } finally {
      await database?.destroy();
    }
  };
  // A backup that is refused, or only verified, makes no data folder.
  return withScratch(existsSync(dataDir) ? dataDir : tmpdir(), unpacked).finally(() => archive.close());
}

async function checkDatabase(file: string, manifest: Manifest, database: Db): Promise<void> {
  await refuseDamaged(database);
  if (!isDeepStrictEqual(await migrationsRun(database), manifest.migrations))
    throw damaged(file, "its database has other migrations than its manifest lists");
  if (!isDeepStrictEqual(await countRows(database), manifest.rows))
    throw damaged(file, "its database has other rows than its manifest counts");
  await migrate(database);

  // These become the names of folders, which are written and deleted.
  const slugs = database
    .selectFrom("sites")
    .select("slug")
    .union(database.selectFrom("sites").select("folder as slug"))
    .union(database.selectFrom("former_slugs").select("slug"))
    .union(database.selectFrom("deleted_sites").select("slug"))
    .union(database.selectFrom("site_removals").select("slug"));
  const wrong = (await slugs.execute()).find(({ slug }) => !/^[a-z\d-]{1,63}$/.test(slug));
  if (wrong) throw damaged(file, `“${wrong.slug}” cannot be a site’s slug`);
}

async function checkFiles(
  archive: Archive,
  files: Set<string>,
  onProgress: Reading["onProgress"],
): Promise<void> {
  let done = 0;
  for (const key of files) {
    onProgress(`Checking media file ${++done} of ${files.size}`);
    if ((await digestOfStream(archive.read(key), "sha256")) !== hashIn(key))
      throw damaged(archive.file, `${key} does not match its checksum`);
  }
}
