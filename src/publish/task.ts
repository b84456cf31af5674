import { sql } from "kysely";
import { LRUCache } from "lru-cache";
import type { Progress, Published, PublishOptions, SiteRef } from "../build/messages.ts";
import { requestsOf } from "../content/sites/edit.ts";
import { countOf } from "../db/query.ts";
import type { Db } from "../db/tables.ts";
import { UserError } from "../errors.ts";
import { MAX_DUE, type Task } from "../queue/task.ts";
import { isBucket } from "../storage/open.ts";
import type { Storage } from "../storage/storage.ts";
import { now } from "../time.ts";
import { announce } from "../webhooks/announced.ts";
import type { Cause } from "../webhooks/message.ts";
import type { Build } from "./bucket.ts";
import type { BuilderPool, TaskOptions } from "./pool.ts";
import { publishState, RETRY, recordFailure, recordPublish } from "./state.ts";

const PROGRESS_EVERY_MS = 500;
const SCHEDULED = "A scheduled post or page was due";
/** With fewer entries, loading a site takes less time than starting its builder. */
export const LARGE_SITE = 500;
const MAX_RACES = 20;

/** Publishes the sites that are due. An edit raises its site's `requested` number, so requests merge. */
export class PublishTask implements Task {
  readonly name = "publish";
  readonly atOnce: number;
  readonly #db: Db;
  readonly #tools: Publishing;
  readonly #expected = new LRUCache<number, true>({ max: 1000, ttl: 60_000 });
  readonly #building = new Map<number, Promise<unknown>>();

  constructor(tools: Publishing) {
    this.#db = tools.db;
    this.#tools = tools;
    // One builder stays free for previews.
    this.atOnce = Math.max(2, tools.builders.size - 1);
  }

  async due(): Promise<number[]> {
    await this.#requestScheduled();
    const edited = this.#waiting().where("waiting_since", "is not", null).orderBy("waiting_since");
    return (await edited.limit(MAX_DUE).execute()).map(({ id }) => id);
  }

  /** Sites that are due though nobody changed them, as all are after an upgrade. */
  async backlog(): Promise<number[]> {
    const unedited = this.#waiting().where("waiting_since", "is", null);
    return (await unedited.limit(MAX_DUE).execute()).map(({ id }) => id);
  }

  /** A build is not aborted: it is short, and two of one site cannot harm each other. */
  async run(id: number): Promise<void> {
    await this.#building.get(id);
    const site = await this.#waiting().where("site_id", "=", id).executeTakeFirst();
    if (!site) return;
    const publishing = publishSite(this.#tools, site, { onProgress: this.#reporter(id) });
    await this.#track(id, publishing).catch(async (error: unknown) => {
      const isDeleted = !(await this.#db
        .selectFrom("sites")
        .select("id")
        .where("id", "=", id)
        .executeTakeFirst());
      // The site's owner is told, and only they can mend it.
      if (!(error instanceof UserError || isDeleted)) throw error;
    });
  }

  /** Has a builder load a site ahead of a save that is likely to come. With nothing changed, it writes nothing. */
  async expectEdit(site: SiteRef): Promise<void> {
    if (this.#expected.has(site.id) || (await publishState(this.#db, site)).state !== "live") return;
    if (this.#building.size > 0) return;
    this.#expected.set(site.id, true);
    // A fault here will come again in the publish itself, which records it.
    this.#track(site.id, this.#load(site)).catch(() => {});
  }

  /** At a start: a large site is slow to load, and slower after a kill, so the one last edited does not wait to be asked for. */
  async resume(): Promise<void> {
    const site = await this.#db
      .selectFrom("publishes")
      .innerJoin("sites", "sites.id", "site_id")
      .select(["sites.id", "folder", "guid"])
      .orderBy("publishes.id", "desc")
      .limit(1)
      .executeTakeFirst();
    const entries = this.#db.selectFrom("entries").where("site_id", "=", site?.id ?? 0);
    if (site && (await countOf(entries)) >= LARGE_SITE) await this.expectEdit(site);
  }

  /** Waits for a site that is being loaded, which the queue knows nothing of. */
  async settled(): Promise<void> {
    await Promise.all(this.#building.values());
  }

  async #load(site: SiteRef): Promise<void> {
    const startedAt = now();
    const published = await buildAndGoLive(this.#tools, site);
    // The save came sooner than expected.
    if (published.cause) await recordPublish(this.#db, site, startedAt, published);
  }

  #track<T>(id: number, build: Promise<T>): Promise<T> {
    const tracked = build.finally(() => this.#building.delete(id));
    this.#building.set(id, Promise.allSettled([tracked]));
    return tracked;
  }

  #waiting() {
    return this.#db
      .selectFrom("publish_states")
      .innerJoin("sites", "sites.id", "site_id")
      .select(["sites.id", "folder", "guid"])
      .where(sql<boolean>`requested > attempted`);
  }

  /** Progress is stored, since the writer's browser may be asking another server. A short build stores none. */
  #reporter(id: number): (progress: Progress) => void {
    let nextAt = performance.now() + PROGRESS_EVERY_MS;
    const rest = (): void => {
      nextAt = performance.now() + PROGRESS_EVERY_MS;
    };
    return (progress) => {
      this.#tools.builders.keepOneReady();
      if (performance.now() < nextAt) return;
      nextAt = Number.POSITIVE_INFINITY;
      this.#db
        .updateTable("publish_states")
        .set({ progress: JSON.stringify(progress) })
        .where("site_id", "=", id)
        .where(sql<boolean>`requested > attempted`)
        .execute()
        .then(rest, rest);
    };
  }

  async #requestScheduled(): Promise<void> {
    const time = now();
    const due = this.#db.selectFrom("publish_states").select("site_id").where("due_at", "<=", time);
    if (!(await due.limit(1).executeTakeFirst())) return;
    await this.#db
      .updateTable("publish_states")
      .set((row) => ({
        requested: row("requested", "+", 1),
        due_at: null,
        cause: sql<string>`case when error is null then ${SCHEDULED} else ${RETRY} end`,
        waiting_since: row.fn.coalesce("waiting_since", "due_at"),
      }))
      .where("due_at", "<=", time)
      .execute();
  }
}

export interface Publishing {
  db: Db;
  storage: Storage;
  builders: BuilderPool;
}

type Options = PublishOptions & Pick<TaskOptions, "onProgress">;

/** Brings a site's published files up to date, and records how that went. A failure is recorded, then thrown. */
export async function publishSite(tools: Publishing, site: SiteRef, options?: Options): Promise<Published> {
  const { db, storage } = tools;
  const [waiting, startedAt] = [await requestsOf(db, site.id), now()];
  try {
    const published = await buildAndGoLive(tools, site, options);
    await recordPublish(db, site, startedAt, published);
    return published;
  } catch (failure) {
    await recordFailure(db, site, startedAt, { waiting, failure, dataDir: storage.dataDir });
    throw failure;
  }
}

/** Webhooks are told before the publish is recorded. After a kill in between the site is still due, so none is left out. */
async function buildAndGoLive(
  tools: Publishing,
  { id, folder, guid }: SiteRef,
  { onProgress, ...options }: Options = {},
): Promise<Published> {
  const site = { id, folder, guid };
  const publish = (asked: PublishOptions): Promise<Published> =>
    goLive(tools, site, asked, (settled) =>
      tools.builders.run("publish", { site, ...settled }, { siteId: id, onProgress }),
    );
  const published = await publish(options);
  let { news } = published;
  for (let races = 1; news && !(await announce(tools.db, site, news, causeInAWord(published))); races++) {
    if (races === MAX_RACES) throw new Error("Other processes keep publishing this site.");
    // Another process told them of its own publish meanwhile, which may be the older of the two.
    ({ news } = await publish({ ...options, repair: false }));
  }
  return published;
}

function causeInAWord({ cause, isUpkeep }: Published): Cause {
  if (cause === undefined) return "command";
  if (cause.startsWith(SCHEDULED)) return "schedule";
  return isUpkeep ? "upkeep" : "edit";
}

/** Ends when readers get what was built. A builder writes a live folder itself, but cannot reach a bucket. */
export async function goLive(
  { db, storage }: Pick<Publishing, "db" | "storage">,
  site: SiteRef,
  options: PublishOptions,
  build: Build,
): Promise<Published> {
  if (!isBucket(storage)) return build(options);
  const { BucketPublish } = await import("./bucket.ts");
  return new BucketPublish(db, storage, site).run(options, build);
}
