import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, open, readdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { SiteView } from "../content/sites/roles.ts";
import { cannotRepeat } from "../db/postgres/deadlocks.ts";
import type { Tx } from "../db/tables.ts";
import { ifMissing } from "../errors.ts";
import { digestOfStream } from "../files.ts";
import { hashIn, mediaKey, pathOf } from "../storage/keys.ts";
import { type FoundFile, findFile, type LiveSite } from "../storage/live-sites.ts";
import type { Storage } from "../storage/storage.ts";

export type Content = Uint8Array | AsyncIterable<Uint8Array>;

/** Finished bytes that wait for their row. */
export interface Staged {
  path: string;
  hash: string;
  bytes: number;
  keep(): Promise<void>;
  /** Of a photograph. It is discarded with it. */
  firstSize?: Staged & { width: number };
}

const INCOMING = "incoming-";
/** A staged file of this age belongs to a process that died. A long import keeps its own for less. */
const ABANDONED_MS = 6 * 3600_000;

/** The bytes of one site's library, each file under its SHA-256. */
export class MediaStore {
  readonly site: SiteView;
  readonly #storage: Storage;
  readonly #slug: string;
  readonly #key: string;
  readonly #folder: string;

  constructor(storage: Storage, site: { id: number; slug: string; folder: string }) {
    this.site = site;
    this.#storage = storage;
    this.#slug = site.slug;
    this.#key = mediaKey(site);
    this.#folder = pathOf(storage.dataDir, this.#key);
  }

  /** A path on this machine. A missing file throws `ENOENT`. */
  local(hash: string): Promise<string> {
    return this.#storage.local(`${this.#key}/${hash}`);
  }

  /** For sending it. */
  async find(hash: string): Promise<FoundFile | undefined> {
    const found = await this.local(hash).then(findFile, ifMissing(undefined));
    return found && { ...found, hash };
  }

  /** What readers get at these paths. */
  live(paths: string[]): Promise<LiveSite> {
    return this.#storage.live.open(this.#slug, paths);
  }

  async read(hash: string): Promise<Buffer> {
    return readFile(await this.local(hash));
  }

  /**
   * Writes `content` aside. `edit` may change that file before it is hashed, and say what it found.
   * This is the slow part, for outside a transaction.
   */
  async stage<Found>(content: Content, edit: (path: string) => Promise<Found>): Promise<Found & Staged> {
    await mkdir(this.#folder, { recursive: true });
    const path = join(this.#folder, INCOMING + randomUUID());
    try {
      await writeFile(path, content);
      const found = await edit(path);
      const { hash, bytes } = await seal(path);
      return { ...found, path, hash, bytes, keep: await this.#storage.prepare(`${this.#key}/${hash}`, path) };
    } catch (error) {
      await rm(path, { force: true });
      throw error;
    }
  }

  /** Only under the site's lock, with the row that names the file: `keepOnly` would take it otherwise. */
  keep(tx: Tx, file: Staged): Promise<void> {
    cannotRepeat(tx);
    return file.keep();
  }

  /** Does nothing to a file that was kept. */
  async discard(files: Staged[]): Promise<void> {
    for (const { path, firstSize } of files) {
      await rm(path, { force: true });
      if (firstSize) await rm(firstSize.path, { force: true });
    }
  }

  async keepOnly(hashes: Set<string>): Promise<void> {
    const names = await readdir(this.#folder).catch(ifMissing([]));
    for (const name of names.filter((one) => one.startsWith(INCOMING))) {
      const stats = await stat(join(this.#folder, name)).catch(ifMissing(undefined));
      if (stats && Date.now() - stats.mtimeMs > ABANDONED_MS)
        await rm(join(this.#folder, name), { force: true });
    }
    const unwanted = names.filter((name) => hashIn(name) && !hashes.has(name));
    await this.#storage.release(unwanted.map((name) => `${this.#key}/${name}`));
  }
}

/** The row is durable once committed, so the bytes must be before it. */
async function seal(path: string): Promise<Pick<Staged, "hash" | "bytes">> {
  const hash = await digestOfStream(createReadStream(path), "sha256");
  const file = await open(path, "r+");
  try {
    await file.sync();
    return { hash, bytes: (await file.stat()).size };
  } finally {
    await file.close();
  }
}
