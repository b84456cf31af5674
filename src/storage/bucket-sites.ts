import { LRUCache } from "lru-cache";
import pMap from "p-map";
import { hasHadSlug } from "../db/query.ts";
import type { Db, Tables } from "../db/tables.ts";
import { Unavailable } from "../errors.ts";
import { TRANSFERS_AT_ONCE } from "../remote/s3-client.ts";
import type { FileCache } from "./file-cache.ts";
import { applyChanges } from "./file-changes.ts";
import { publishedKey, type Stored } from "./keys.ts";
import { findFile, type LiveSite, type LiveSites } from "./live-sites.ts";

type PublishedFile = Omit<Tables["published_files"], "site_id"> & Stored;

/** Published files in a bucket: their bytes by hash, and in `published_files` which path has which. */
export class BucketSites implements LiveSites {
  readonly #db: Db;
  readonly #cache: FileCache;
  readonly #lastFound = new LRUCache<string, PublishedFile[]>({
    maxSize: 16 * 2 ** 20,
    sizeCalculation: (files, key) => 2 * key.length + 200 * (files.length + 1),
  });

  constructor(db: Db, cache: FileCache) {
    this.#db = db;
    this.#cache = cache;
  }

  async open(slug: string, only?: Iterable<string>): Promise<LiveSite> {
    const files = new Map(
      (await (only ? this.#lookUp(slug, [...only]) : this.#filesOf(slug))).map((file) => [file.path, file]),
    );
    return {
      paths: async () => [...files.keys()],
      has: (path) => files.has(path),
      find: async (path) => {
        const file = files.get(path);
        if (!file) return undefined;
        const found = findFile(await this.#cache.local(publishedKey(file, file)));
        if (!found) throw new Error(`The copy of ${path} was removed as it arrived.`);
        return { ...found, hash: file.hash };
      },
    };
  }

  withFolder<T>(slug: string, use: (folder: string) => Promise<T>): Promise<T> {
    return this.#cache.withScratch(async (folder) => {
      await pMap(
        await this.#filesOf(slug),
        async (file) => {
          const from = await this.#cache.local(publishedKey(file, file));
          applyChanges(folder, [{ path: file.path, action: "link", replaces: false, from }]);
        },
        { concurrency: TRANSFERS_AT_ONCE },
      );
      return use(folder);
    });
  }

  /** While the database is out of reach, readers get what the last to ask for the same paths got. */
  async #lookUp(slug: string, paths: string[]): Promise<PublishedFile[]> {
    const key = [slug, ...paths].join("\0");
    try {
      const files = await this.#filesOf(slug, paths);
      this.#lastFound.set(key, files);
      return files;
    } catch (error) {
      const last = error instanceof Unavailable && this.#lastFound.get(key);
      if (!last) throw error;
      return last;
    }
  }

  /** One statement, so all of one publish. */
  #filesOf(slug: string, only?: string[]): Promise<PublishedFile[]> {
    const files = this.#db
      .selectFrom("published_files")
      .innerJoin("sites", "sites.id", "published_files.site_id")
      .select(["path", "hash", "is_media", "folder"])
      .where(hasHadSlug(slug));
    return (only ? files.where("path", "in", only) : files).execute();
  }
}
