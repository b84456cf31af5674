import { existsSync } from "node:fs";
import { siteFolder } from "../config/config.ts";
import { causeOf, type Requests } from "../content/sites/edit.ts";
import { siteById } from "../content/sites/site.ts";
import type { Db } from "../db/tables.ts";
import { codeOf } from "../errors.ts";
import { unlistSite } from "../storage/public-links.ts";
import { cacheFile, discardCache, withPublishLock } from "../storage/site-folder.ts";
import { linkSlug } from "../storage/slug-links.ts";
import { type Instant, now } from "../time.ts";
import { Context } from "./context.ts";
import type { BuildCache } from "./graph/cache.ts";
import type { Jobs } from "./graph/jobs.ts";
import type { Published, PublishOptions, SiteRef } from "./messages.ts";
import { newsOf } from "./news.ts";
import { type Destination, InPlace, type VersionedLibrary } from "./output/destination.ts";
import type { Run } from "./run.ts";
import { SearchIndex } from "./search/search-index.ts";
import {
  changedEntryIds,
  idsAfter,
  MAX_CHANGED,
  type Moment,
  nextDue,
  orphanIds,
  readEntries,
} from "./snapshot/entries.ts";
import { withLibrary } from "./snapshot/library.ts";
import { SiteModel } from "./snapshot/model.ts";
import { mediaCounts, readCatalogue, readMedia, readSnapshot } from "./snapshot/site.ts";
import { jobsOf } from "./steps/index.ts";
import { renderTexts } from "./texts/render.ts";
import { Texts } from "./texts/sources.ts";

/** What the build cache keeps besides its jobs. */
interface Kept {
  texts: Texts;
  index: SearchIndex;
}

interface Memory extends Kept {
  context: Context;
  jobs: Jobs;
  /** Of the files that the jobs made, by path. */
  hashes: Map<string, string>;
  moment: Moment;
  libraryVersion: string;
  generation: string;
  /** The entries that were read for this moment, unless all were. */
  changed?: number[] | undefined;
}

/** Publishes one site, and remembers enough that the next publish costs only what changed. */
export class IncrementalBuild {
  readonly #db: Db;
  readonly #dataDir: string;
  readonly #site: SiteRef;
  readonly #folder: string;
  #cache: BuildCache | undefined;
  #memory: Memory | undefined;

  constructor(db: Db, dataDir: string, site: SiteRef) {
    this.#db = db;
    this.#dataDir = dataDir;
    this.#site = site;
    this.#folder = siteFolder(dataDir, site.folder);
  }

  get entryCount(): number {
    return this.#memory?.context.model.entries.size ?? 0;
  }

  async publish(run: Run, options: PublishOptions = {}): Promise<Published> {
    // The folder of a deleted site is not made again, and may be another site's by now.
    await siteById(this.#db, this.#site.id);
    const onWait = () => run.report({ stage: "waiting", done: 0, total: 0 });
    return withPublishLock(this.#folder, onWait, async () => {
      try {
        // Read again, since it may have been renamed or deleted while the lock was waited for.
        if (!options.outbox) linkSlug(this.#dataDir, await siteById(this.#db, this.#site.id));
        return await this.#publish(run, options);
      } catch (error) {
        await run.stop();
        this.forget();
        if (/^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error) ?? "")) discardCache(this.#folder);
        throw error;
      }
    });
  }

  forget(): void {
    this.#cache?.close();
    this.#cache = undefined;
    this.#memory = undefined;
  }

  async #publish(run: Run, options: PublishOptions): Promise<Published> {
    const started = performance.now();
    const destination = await this.#destination(options);
    const cache = this.#openCache(destination, options);
    const generation = cache.begin();
    const { state, memory, found, due } = await this.#db.transaction().execute(async (snapshot) => {
      const state = await stateOf(snapshot, this.#site.id);
      // After the read that fixes the snapshot, or a post saved in between would seem to be scheduled.
      const time = options.now ?? now();
      const library = await destination.library();
      return {
        state,
        memory: await this.#read(snapshot, cache, run, { ...state, time, generation }, library),
        found: await destination.survey(snapshot, generation, run),
        due: await nextDue(snapshot, this.#site.id, time),
      };
    });

    const { jobs, context } = memory;
    const hashes = found ?? memory.hashes;
    const tree = destination.tree(hashes, run);
    await jobs.update(tree, run, found ? differences(found, memory.hashes) : []);
    // However the site came to be private, as by a restore, its files must not reach Caddy's list.
    if (context.model.site.visibility === "private") unlistSite(this.#dataDir, context.model.site.slug);
    const durationMs = Math.round((await destination.settle(tree, run)) - started);

    const ran = jobs.unsaved.size;
    this.#memory = { ...memory, hashes, generation: cache.finish(jobs, context.facts) };
    const changes = tree.changes();
    const written = changes.filter((change) => change.is).length;
    const removed = changes.filter((change) => change.was && !change.is).length;
    const delivery = await destination.delivery?.(cache, ran);
    const { request } = memory.moment;
    const lostMedia = context.model.snapshot.media
      .filter(({ lost, name }) => lost && jobs.all.has(`media ${name}`))
      .map(({ name }) => name);
    const { announced, knows, waiting_since } = state;
    const news =
      announced === null || knows === null
        ? undefined
        : await newsOf(
            this.#db,
            { site_id: this.#site.id, generation: announced, knows },
            {
              model: context.model,
              generation: this.#memory.generation,
              hashes,
              touched: changes.filter(({ was, is }) => was || is).map(({ path }) => path),
              since: memory.changed && !found ? { generation, entryIds: memory.changed } : undefined,
            },
          );
    const cause = causeOf(state);
    const isUpkeep = cause !== undefined && waiting_since === null;
    return {
      request,
      cause,
      isUpkeep,
      nextDue: due,
      written,
      removed,
      durationMs,
      jobs: ran,
      lostMedia,
      delivery,
      news,
    };
  }

  async #destination({ outbox }: PublishOptions): Promise<Destination> {
    if (!outbox) return new InPlace(this.#folder);
    const { Outbox } = await import("./output/outbox.ts");
    return new Outbox(this.#site.id, this.#folder, outbox);
  }

  /** What is in memory counts only if this process was the last to publish, and finished. */
  #openCache(destination: Destination, { repair }: PublishOptions): BuildCache {
    const isOurs =
      existsSync(cacheFile(this.#folder)) && this.#cache?.generation === this.#memory?.generation;
    const isTrusted = !repair && destination.isWhole;
    if (!isOurs || !isTrusted) this.forget();
    this.#cache ??= destination.openCache(this.#site.guid);
    if (!isTrusted) this.#cache.forgetJobs();
    return this.#cache;
  }

  async #read(
    db: Db,
    cache: BuildCache,
    run: Run,
    state: Requests & { time: Instant; generation: string },
    library: VersionedLibrary,
  ): Promise<Memory> {
    const { id } = this.#site;
    const { time, generation } = state;
    const moment = { request: state.requested, now: time };
    const last = this.#memory;

    const libraryVersion = `${library.version} ${await mediaCounts(db, id)}`;
    const changed = last && (await entriesToRead(db, last, state));
    if (last && changed && changed.length <= MAX_CHANGED) {
      const { model } = last.context;
      model.addIds(await idsAfter(db, id, model.lastId));
      const reach = model.update(changed, await readEntries(db, id, time, changed));
      const hasNewCatalogue = state.catalogued > last.moment.request;
      if (hasNewCatalogue) model.setCatalogue(await readCatalogue(db, model.site));
      await renderTexts(db, model, last, run, changed);
      const hasNewMedia = libraryVersion !== last.libraryVersion;
      if (hasNewMedia) model.setMedia(withLibrary({ media: await readMedia(db, id) }, library).media);
      last.context.entriesChanged(changed, hasNewCatalogue ? "placement" : reach, hasNewMedia);
      return { ...last, moment, libraryVersion, changed };
    }

    const model = new SiteModel(withLibrary(await readSnapshot(db, id, time), library));
    const texts = last?.texts ?? new Texts(cache.database);
    const kept = last ?? { texts, index: new SearchIndex(cache.database, texts) };
    await renderTexts(db, model, kept, run);
    const memory = last ?? recall(model, cache, kept, generation);
    memory.context.reload(model);
    return { ...memory, moment, libraryVersion, changed: undefined };
  }
}

/** None if anything may have changed, so that all must be read. */
async function entriesToRead(
  db: Db,
  { moment, context: { model } }: Memory,
  { reloaded, catalogued, time }: Requests & { time: Instant },
): Promise<number[] | undefined> {
  if (reloaded > moment.request || moment.now > time) return undefined;
  const edited = await changedEntryIds(db, model.site.id, moment, time);
  if (catalogued <= moment.request) return edited;
  return [...new Set([...edited, ...(await orphanIds(db, model.site.id, model.entries.values()))])];
}

/** A site's requests, and what its webhooks were last told. Without webhooks, that costs no further query. */
function stateOf(db: Db, siteId: number) {
  return db
    .selectFrom("publish_states as state")
    .leftJoin("announced_versions as told", "told.site_id", "state.site_id")
    .select(["requested", "reloaded", "catalogued", "attempted", "cause", "waiting_since"])
    .select(["told.generation as announced", "knows"])
    .where("state.site_id", "=", siteId)
    .executeTakeFirstOrThrow();
}

/** Takes up from the last publish that finished. If one broke off since, the survey finds the files that it changed. */
function recall(
  model: SiteModel,
  cache: BuildCache,
  kept: Kept,
  generation: string,
): Omit<Memory, "moment" | "libraryVersion"> {
  const context = new Context(model, kept.texts, kept.index);
  const jobs = jobsOf(context, cache.restore(context.facts));
  return { ...kept, context, jobs, hashes: jobs.hashes(), generation };
}

function differences(one: Map<string, string>, other: Map<string, string>): string[] {
  return [...one.keys(), ...other.keys()].filter((path) => one.get(path) !== other.get(path));
}

const MAX_SITES = 8;
const MAX_ENTRIES = 150_000;
const IDLE_MS = 10 * 60_000;

/** The few sites that a builder keeps in memory. Any other starts from its cache on disk. */
export class RecentSites {
  readonly #db: Db;
  readonly #dataDir: string;
  /** Least recently used first. */
  readonly #kept = new Map<number, { build: IncrementalBuild; timer: NodeJS.Timeout }>();

  constructor(db: Db, dataDir: string) {
    this.#db = db;
    this.#dataDir = dataDir;
  }

  async publish(site: SiteRef, run: Run, options: PublishOptions): Promise<Published> {
    const build = this.#take(site.id) ?? new IncrementalBuild(this.#db, this.#dataDir, site);
    const result = await build.publish(run, options);
    const timer = setTimeout(() => this.#take(site.id)?.forget(), IDLE_MS).unref();
    this.#kept.set(site.id, { build, timer });
    for (const id of this.#kept.keys()) {
      if (id !== site.id && this.#isFull()) this.#take(id)?.forget();
    }
    return result;
  }

  forgetAll(): void {
    for (const id of this.#kept.keys()) this.#take(id)?.forget();
  }

  #isFull(): boolean {
    const entries = [...this.#kept.values()].reduce((sum, { build }) => sum + build.entryCount, 0);
    return this.#kept.size > MAX_SITES || entries > MAX_ENTRIES;
  }

  #take(id: number): IncrementalBuild | undefined {
    const kept = this.#kept.get(id);
    clearTimeout(kept?.timer);
    this.#kept.delete(id);
    return kept?.build;
  }
}
