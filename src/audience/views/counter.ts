// Gathers one server's views in memory, and adds them to the database every few seconds.
import type { IncomingMessage, ServerResponse } from "node:http";
import { setImmediate, setTimeout } from "node:timers/promises";
import { MEDIA } from "../../content/addresses.ts";
import { inChunks } from "../../db/query.ts";
import type { Db } from "../../db/tables.ts";
import { messageOf, Unavailable } from "../../errors.ts";
import type { Log } from "../../log.ts";
import { type Day, today } from "./days.ts";
import { isReading, referringHost } from "./readers.ts";
import { REFERRERS_A_DAY, storeTallies, type Tally } from "./store.ts";

/** What the host must know of a site whose views are counted. */
export interface CountedSite {
  id: number;
  timezone: string;
}

const FLUSH_MS = 5000;
/** On SQLite, readers wait while a transaction runs. Each site in one is as much work as some rows. */
const ROWS_AT_ONCE = 1000;
const ROWS_FOR_A_SITE = 30;

export class ViewCounter {
  readonly #db: Db;
  readonly #log: Log;
  /** By site and day. Only pages that exist are counted, so a tally is no larger than its site. */
  #tallies = new Map<string, Tally>();
  /** Today in each zone, as of `#minute`. */
  readonly #days = new Map<string, Day>();
  #minute = 0;
  #isFailing = false;

  constructor(db: Db, log: Log) {
    this.#db = db;
    this.#log = log;
  }

  /** For an answer that was the published file `name`, asked for at `host`. */
  count(request: IncomingMessage, response: ServerResponse, site: CountedSite, name: string, host: string) {
    const { method, headers } = request;
    if (method !== "GET" || (response.statusCode !== 200 && response.statusCode !== 304)) return;
    if (!isPage(name) || !isReading(headers)) return;
    const tally = this.#tallyOf(site.id, this.#today(site.timezone));
    add(tally.pages, `/${name}`.replace(/\/index\.html$/, "/"), 1);
    const referrer = referringHost(headers, host);
    if (referrer) add(tally.referrers, referrer, 1, REFERRERS_A_DAY);
  }

  /** Flushes until `signal` aborts, and once more then. */
  async run(signal: AbortSignal): Promise<void> {
    while (await setTimeout(FLUSH_MS, true, { signal }).catch(() => false)) await this.flush();
    await this.flush();
    if (this.#tallies.size > 0) this.#log.warn("The latest views could not be stored, and are lost.");
  }

  /** What cannot be stored is kept for the next time. */
  async flush(): Promise<void> {
    const batches = batchesOf([...this.#tallies.values()]);
    this.#tallies = new Map();
    let failure: unknown;
    for (const batch of batches) {
      try {
        if (failure instanceof Unavailable) throw failure;
        await storeTallies(this.#db, batch);
      } catch (error) {
        failure = error;
        for (const tally of batch) this.#keep(tally);
      }
      await setImmediate();
    }
    if (failure && !this.#isFailing)
      this.#log.warn(`Views are kept in memory for now: ${messageOf(failure)}`);
    this.#isFailing = Boolean(failure);
  }

  #keep({ siteId, day, pages, referrers }: Tally): void {
    const tally = this.#tallyOf(siteId, day);
    for (const [path, views] of pages) add(tally.pages, path, views);
    for (const [host, views] of referrers) add(tally.referrers, host, views, REFERRERS_A_DAY);
  }

  #tallyOf(siteId: number, day: Day): Tally {
    const key = `${siteId} ${day}`;
    let tally = this.#tallies.get(key);
    if (!tally) {
      tally = { siteId, day, pages: new Map(), referrers: new Map() };
      this.#tallies.set(key, tally);
    }
    return tally;
  }

  #today(timezone: string): Day {
    const minute = Math.floor(Date.now() / 60_000);
    if (minute !== this.#minute) this.#days.clear();
    this.#minute = minute;
    const day = this.#days.get(timezone) ?? today(timezone);
    this.#days.set(timezone, day);
    return day;
  }
}

function isPage(name: string): boolean {
  return name.endsWith(".html") && name !== "404.html" && !name.startsWith(MEDIA.slice(1));
}

function add(counts: Map<string, number>, key: string, views: number, most = Number.POSITIVE_INFINITY): void {
  const before = counts.get(key);
  if (before) counts.set(key, before + views);
  // Copied, since a piece of a header keeps all of it alive.
  else if (counts.size < most) counts.set(Buffer.from(key).toString(), views);
}

/** Small sites share a transaction, and a large one takes several. All servers take sites in the same order. */
function batchesOf(tallies: Tally[]): Tally[][] {
  const batches: Tally[][] = [];
  let rows = ROWS_AT_ONCE;
  for (const tally of tallies.sort((a, b) => a.siteId - b.siteId || a.day.localeCompare(b.day))) {
    let { referrers } = tally;
    for (const pages of inChunks([...tally.pages], ROWS_AT_ONCE)) {
      if (rows >= ROWS_AT_ONCE) {
        batches.push([]);
        rows = 0;
      }
      batches.at(-1)?.push({ ...tally, pages: new Map(pages), referrers });
      rows += ROWS_FOR_A_SITE + pages.length + referrers.size;
      referrers = new Map();
    }
  }
  return batches;
}
