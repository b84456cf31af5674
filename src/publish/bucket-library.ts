import { copyFile } from "node:fs/promises";
import pMap from "p-map";
import type { Delivery, SiteRef } from "../build/messages.ts";
import { copiesOf, SVG_TYPE } from "../db/tables/media.ts";
import type { Db } from "../db/tables.ts";
import { codeOf, ifMissing } from "../errors.ts";
import { TRANSFERS_AT_ONCE } from "../remote/s3-client.ts";
import type { BucketStorage } from "../storage/bucket.ts";
import { isSound } from "../storage/file-cache.ts";
import { mediaKey, pathOf } from "../storage/keys.ts";

const AT_ONCE = { concurrency: TRANSFERS_AT_ONCE };

/** What one publish must know of a site's media in the bucket, which its builder cannot reach. */
export class BucketLibrary {
  /** By hash. */
  readonly lost = new Set<string>();
  readonly folder: string;
  readonly #db: Db;
  readonly #storage: BucketStorage;
  readonly #siteId: number;
  readonly #key: string;
  readonly #fetched = new Set<string>();
  #isSearched = false;

  constructor(db: Db, storage: BucketStorage, site: SiteRef) {
    this.#db = db;
    this.#storage = storage;
    this.#siteId = site.id;
    this.#key = mediaKey(site);
    this.folder = storage.cache.pathOf(this.#key);
  }

  /** A build reads SVGs, to take their scripts out. Says whether there was any that it had not seen before. */
  async fetchDrawings(): Promise<boolean> {
    const rows = await this.#files().where("content_type", "=", SVG_TYPE).execute();
    const unseen = rows.map(({ hash }) => hash).filter((hash) => !this.#fetched.has(hash));
    const fetch = async (hash: string): Promise<void> => {
      if (await isLost(this.#storage.local(`${this.#key}/${hash}`))) this.lost.add(hash);
      this.#fetched.add(hash);
    };
    await pMap(unseen, fetch, AT_ONCE);
    return unseen.length > 0;
  }

  /** The bucket is asked only if a build has begun to publish some media. */
  async lacksAny(put: Delivery["put"]): Promise<boolean> {
    const media = put.filter((file) => file.is_media);
    if (media.length > 0 && !this.#isSearched) await this.findLost();
    return media.some(({ hash }) => this.lost.has(hash));
  }

  /** With `readAll`, damaged files count too. What this machine has a copy of is sent again. */
  async findLost({ readAll = false } = {}): Promise<void> {
    // Before the listing, since a file is stored before its row.
    const sizes = (await this.#files().execute()).flatMap((file) => [file, ...copiesOf(file)]);
    const stored = new Set(await pMap(this.#storage.list(this.#key), ({ key }) => key));
    const check = async (hash: string): Promise<void> => {
      const key = `${this.#key}/${hash}`;
      const isMissing = !stored.has(key) || (readAll && (await isLost(this.#storage.cache.refresh(key))));
      if (isMissing && !(await this.#sendAgain(key))) this.lost.add(hash);
    };
    await pMap(new Set(sizes.map(({ hash }) => hash)), check, AT_ONCE);
    this.#isSearched = true;
  }

  #files() {
    return this.#db
      .selectFrom("media")
      .select(["hash", "variants", "sharing"])
      .where("site_id", "=", this.#siteId);
  }

  /** From a copy, or from where it lay before the installation had a bucket. */
  async #sendAgain(key: string): Promise<boolean> {
    const storage = this.#storage;
    for (const path of [storage.cache.pathOf(key), pathOf(storage.dataDir, key)]) {
      if (!(await isSound(key, path).catch(ifMissing(false)))) continue;
      await storage.cache.withScratch(async (file) => {
        await copyFile(path, file);
        await storage.keep(key, file);
      });
      return true;
    }
    storage.warn(
      `${key} is lost, and this machine has no copy. Restore it from a backup, or upload it again.`,
    );
    return false;
  }
}

/** Whether a download fails because the bucket lacks the file, or has other bytes under its name. */
export function isLost(download: Promise<unknown>): Promise<boolean> {
  return download.then(
    () => false,
    (error: unknown) => {
      if (["ENOENT", "EDAMAGED"].includes(codeOf(error) ?? "")) return true;
      throw error;
    },
  );
}
