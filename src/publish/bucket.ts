import { existsSync } from "node:fs";
import { sql } from "kysely";
import pMap from "p-map";
import type { Delivery, Published, PublishOptions, SiteRef } from "../build/messages.ts";
import { siteFolder } from "../config/config.ts";
import { inChunks } from "../db/query.ts";
import type { Db, Tx } from "../db/tables.ts";
import { codeOf, messageOf } from "../errors.ts";
import { sha256Of } from "../files.ts";
import { lostFiles } from "../media/library.ts";
import { TRANSFERS_AT_ONCE } from "../remote/s3-client.ts";
import type { BucketStorage } from "../storage/bucket.ts";
import { checkpointKey, publishedKey } from "../storage/keys.ts";
import { cacheFile } from "../storage/site-folder.ts";
import { areStillStored } from "../storage/stored-files.ts";
import { BucketLibrary, isLost } from "./bucket-library.ts";

/** Has a builder publish the site. */
export type Build = (options: PublishOptions) => Promise<Published>;

/** Each race that is lost is another's publish, and the build after it is a small one. */
const MAX_RACES = 20;

class Overtaken extends Error {}

/** Builds into an outbox, sends what is in it, and shows all of it to readers in one transaction. */
export class BucketPublish {
  readonly #db: Db;
  readonly #storage: BucketStorage;
  readonly #site: SiteRef;

  constructor(db: Db, storage: BucketStorage, site: SiteRef) {
    this.#db = db;
    this.#storage = storage;
    this.#site = site;
  }

  async run(options: PublishOptions, build: Build): Promise<Published> {
    const started = performance.now();
    const lost = options.repair ? await findLost(this.#db, this.#storage, this.#site) : [];
    const checkpoint = await this.#checkpointIfCold();
    const library = new BucketLibrary(this.#db, this.#storage, this.#site);
    if (options.repair || (await lostFiles(this.#db, this.#site)).length > 0)
      await library.findLost({ readAll: options.repair });
    const attempt = async (folder: string): Promise<Published> => {
      await library.fetchDrawings();
      const outbox = { folder, lost, checkpoint, mediaFolder: library.folder, lostMedia: [...library.lost] };
      const { delivery, ...built } = await build({ ...options, outbox }).catch(async (error: unknown) => {
        // An SVG came to another machine just before the snapshot.
        if (codeOf(error) === "ENOENT" && (await library.fetchDrawings()))
          throw new Overtaken(messageOf(error));
        throw error;
      });
      if (!delivery) throw new Error("The process that builds the site left no files to upload.");
      if (await library.lacksAny(delivery.put)) throw new Overtaken("The bucket keeps losing files.");
      await this.#deliver(delivery, folder);
      const durationMs = Math.round(performance.now() - started);
      if (delivery.checkpoint) await this.#keepCheckpoint(delivery.checkpoint).catch(this.#doWithout);
      return { ...built, durationMs };
    };
    for (let races = 1; ; races++) {
      try {
        return await this.#storage.cache.withScratch(attempt);
      } catch (error) {
        if (!(error instanceof Overtaken) || races === MAX_RACES) throw error;
      }
    }
  }

  async #deliver(delivery: Delivery, folder: string): Promise<void> {
    const made = delivery.put.filter((file) => !file.is_media);
    const files = new Map(made.map((file) => [publishedKey(this.#site, file), `${folder}/${file.hash}`]));
    await this.#storage.keepAll(files);
    await this.#db.transaction().execute(async (tx) => {
      if (!(await this.#advance(tx, delivery)) || !(await areStillStored(tx, [...files.keys()])))
        throw new Overtaken("Other processes keep publishing this site.");
      await this.#apply(tx, delivery);
    });
  }

  /** Only from the generation that the build began with, so a worker that was paused overwrites nothing. */
  async #advance(tx: Tx, { base, generation }: Delivery): Promise<boolean> {
    const site_id = this.#site.id;
    const advancing =
      base === undefined
        ? tx
            .insertInto("published_versions")
            .values({ site_id, generation })
            .onConflict((row) => row.doNothing())
            .returning("site_id")
        : tx
            .updateTable("published_versions")
            .set({ generation })
            .where("site_id", "=", site_id)
            .where("generation", "=", base)
            .returning("site_id");
    return (await advancing.execute()).length > 0;
  }

  async #apply(tx: Tx, { put, removed }: Delivery): Promise<void> {
    const site_id = this.#site.id;
    for (const paths of inChunks(removed, 2000))
      await tx
        .deleteFrom("published_files")
        .where("site_id", "=", site_id)
        .where("path", "in", paths)
        .execute();
    for (const files of inChunks(put, 2000)) {
      await tx
        .insertInto("published_files")
        .values(files.map((file) => ({ ...file, site_id })))
        .onConflict((row) =>
          row
            .columns(["site_id", "path"])
            .doUpdateSet({ hash: sql`excluded.hash`, is_media: sql`excluded.is_media` }),
        )
        .execute();
    }
  }

  async #checkpointIfCold(): Promise<string | undefined> {
    const { id, folder } = this.#site;
    if (existsSync(cacheFile(siteFolder(this.#storage.dataDir, folder)))) return undefined;
    const version = this.#db.selectFrom("published_versions").select("checkpoint").where("site_id", "=", id);
    const hash = (await version.executeTakeFirst())?.checkpoint;
    return hash ? this.#storage.local(checkpointKey(this.#site, hash)).catch(this.#doWithout) : undefined;
  }

  async #keepCheckpoint(file: string): Promise<void> {
    const checkpoint = await sha256Of(file);
    await this.#storage.keep(checkpointKey(this.#site, checkpoint), file);
    await this.#db
      .updateTable("published_versions")
      .set({ checkpoint })
      .where("site_id", "=", this.#site.id)
      .execute();
  }

  /** A checkpoint only saves time. */
  readonly #doWithout = (error: unknown): undefined => {
    this.#storage.warn(`The build cache of ${this.#site.folder} could not be shared: ${messageOf(error)}`);
  };
}

/** Reads a site's published files back from the bucket, and gives the hashes of those that a build must make again. */
async function findLost(db: Db, storage: BucketStorage, site: SiteRef): Promise<string[]> {
  const made = db.selectFrom("published_files").select(["hash", "is_media"]).distinct();
  const files = await made.where("site_id", "=", site.id).where("is_media", "=", 0).execute();
  const check = async (file: (typeof files)[number]): Promise<string[]> =>
    (await isLost(storage.cache.refresh(publishedKey(site, file)))) ? [file.hash] : [];
  return (await pMap(files, check, { concurrency: TRANSFERS_AT_ONCE })).flat();
}
