import { createHash } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { open, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { counted } from "../amounts.ts";
import { databaseFile } from "../config/config.ts";
import { countRows } from "../db/copy/tables.ts";
import { copyToSqlite } from "../db/copy/to-sqlite.ts";
import { migrationsRun } from "../db/migrate.ts";
import type { Db } from "../db/tables.ts";
import { codeOf, ifMissing, isDiskFull, messageOf, UserError } from "../errors.ts";
import { sha256Of } from "../files.ts";
import { hashIn } from "../storage/keys.ts";
import { withScratch } from "../storage/scratch.ts";
import type { Storage } from "../storage/storage.ts";
import { jsonFile, type Zipped, zipOf } from "../storage/zip.ts";
import { now } from "../time.ts";
import { DERIVED, mediaOf, OF_THE_PLACE, PASSING } from "./contents.ts";
import { DATABASE, FORMAT, MANIFEST, type Manifest, VERSION } from "./manifest.ts";

export interface Source {
  db: Db;
  /** Has room for a copy of the database. */
  dataDir: string;
  /** Without it, the backup has the database alone. */
  storage?: Pick<Storage, "read">;
  /** The slug of the one site that `db` has been cut down to. */
  site?: string;
  onProgress(text: string): void;
}

export interface Written {
  bytes: number;
  files: number;
  /** The keys of media files that are missing or damaged in the installation itself. */
  lost: string[];
}

/** `file` appears only when it is whole and on the disk. It blocks, so it belongs in a process that serves nobody. */
export async function writeBackup(source: Source, file: string): Promise<Written> {
  const media = new MediaFiles(source);
  const write = async (partial: string, scratch: string): Promise<Written> => {
    const output = createWriteStream(partial, { mode: 0o600, flush: true });
    await pipeline(zipOf(entries(source, media, scratch)), output);
    await rename(partial, file);
    await flushFolder(dirname(file));
    return { bytes: output.bytesWritten, files: media.count, lost: [...media.lost] };
  };
  try {
    return await withScratch(dirname(file), (aside) =>
      withScratch(source.dataDir, (scratch) => write(join(aside, "partial"), scratch)),
    );
  } catch (error) {
    if (["EACCES", "EROFS"].includes(codeOf(error) ?? ""))
      throw new UserError(`Cannot back up to ${file}: ${messageOf(error)}.`);
    if (!isDiskFull(error)) throw error;
    throw new UserError(`Cannot write ${file}: its disk is full, or the one that holds ${source.dataDir}.`);
  }
}

/**
 * The media goes first and the database last. Its copy is then as fresh as can be,
 * and a file that is deleted during a long backup has already been read.
 */
async function* entries(source: Source, media: MediaFiles, scratch: string): AsyncGenerator<Zipped> {
  const { db, storage, onProgress } = source;
  if (storage) for await (const { keys } of mediaOf(db)) yield* media.add(keys);

  onProgress("Copying the database");
  const created_at = now();
  const copy = await copyToSqlite(db, scratch, {
    except: [...OF_THE_PLACE, ...DERIVED, ...PASSING],
    onProgress,
  });
  let described: Pick<Manifest, "migrations" | "rows">;
  try {
    if (storage) yield* media.complete(copy);
    described = { migrations: await migrationsRun(copy), rows: await countRows(copy) };
  } finally {
    await copy.destroy();
  }
  const database_sha256 = await sha256Of(databaseFile(scratch));
  yield { path: DATABASE, content: createReadStream(databaseFile(scratch)) };
  yield jsonFile(MANIFEST, {
    ...{ format: FORMAT, version: VERSION, created_at, ...described },
    ...{ database_sha256, media: storage !== undefined, lost: [...media.lost], site: source.site },
  } satisfies Manifest);
}

class MediaFiles {
  readonly lost = new Set<string>();
  readonly #source: Source;
  /** For each file in the zip, whether it had the right content. */
  readonly #added = new Map<string, boolean>();

  constructor(source: Source) {
    this.#source = source;
  }

  get count(): number {
    return this.#added.size;
  }

  async *add(keys: string[]): AsyncGenerator<Zipped> {
    for (const key of keys) {
      if (this.#added.has(key)) continue;
      const content = await this.#source.storage?.read(key).catch(ifMissing(undefined));
      if (!content) continue;
      yield { path: key, content: Readable.from(this.#checked(key, content)), isPacked: true };
      this.#source.onProgress(`Copied ${counted(this.count, "media file")}`);
    }
  }

  /** Adds what the copy of the database names and the zip still lacks. */
  async *complete(copy: Db): AsyncGenerator<Zipped> {
    for await (const { id, keys } of mediaOf(copy)) {
      yield* this.add(keys);
      const lacking = keys.filter((key) => !this.#added.get(key));
      if (lacking.length === 0) continue;
      const live = this.#source.db.selectFrom("media").select("id").where("id", "=", id);
      if (await live.executeTakeFirst()) for (const key of lacking) this.lost.add(key);
      // It was both uploaded and deleted during the backup, which therefore does without it.
      else await copy.deleteFrom("media").where("id", "=", id).execute();
    }
  }

  async *#checked(key: string, content: Readable): AsyncGenerator<Buffer> {
    const hash = createHash("sha256");
    for await (const chunk of content) {
      hash.update(chunk);
      yield chunk;
    }
    this.#added.set(key, hash.digest("hex") === hashIn(key));
  }
}

/** Without this, a power cut could take back the rename after older backups have been deleted. */
async function flushFolder(folder: string): Promise<void> {
  const handle = await open(folder);
  // Some network file systems cannot.
  await handle.sync().catch(() => {});
  await handle.close();
}
