import { readFileSync } from "node:fs";
import { rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { CountedSite } from "../../audience/views/counter.ts";
import type { Config } from "../../config/config.ts";
import { domainAt, isFormerDomain, type SiteDomain } from "../../content/domains/domains.ts";
import { bareName } from "../../content/domains/names.ts";
import { type FormerHost, formerHosts } from "../../content/installation.ts";
import { HOST_REMEMBERS_MS } from "../../content/sites/privacy.ts";
import type { Site } from "../../content/sites/site.ts";
import { holderOf } from "../../content/sites/slugs.ts";
import type { Db } from "../../db/tables.ts";
import { Unavailable } from "../../errors.ts";
import { dropOldMark, hasMark, MARKS, type Mark } from "../../storage/marks.ts";

/** `private` means that the gate decides. A release that does not know the word serves nothing. */
export type Standing = "open" | Mark;
export type KnownDomain = SiteDomain | "former";

const COLUMNS = ["id", "slug", "suspended_at", "visibility", "stats", "timezone"] as const;
const REFRESH_MS = 5000;
/** How long a reader waits for the database when there is an answer without it. */
const PATIENCE_MS = 500;

interface Lists {
  standings: (readonly [slug: string, standing: Standing])[];
  domains: (readonly [bareName: string, domain: KnownDomain])[];
  /** An earlier release's copy has none. */
  counted?: [slug: string, site: CountedSite][];
  renamed?: [formerSlug: string, slug: string][];
  formerHosts?: FormerHost[];
}

export function isServed(standing: Standing): boolean {
  return standing === "open" || standing === "private";
}

/**
 * Looks up sites and domains for readers. While the database is down, it answers as the database last did, unless
 * a site's marks are stricter. `keepCopy` adds those that nobody has asked for, and lets it all outlast the process.
 */
export class Directory {
  readonly #db: Db;
  readonly #config: Config;
  readonly #file: string;
  #standings = new Map<string, Standing>();
  #domains = new Map<string, KnownDomain>();
  #counted = new Map<string, CountedSite>();
  #renamed = new Map<string, string>();
  #formerHosts: FormerHost[] = [];
  #hasLists = false;
  #stored = "";

  constructor(db: Db, config: Config) {
    this.#db = db;
    this.#config = config;
    this.#file = join(config.dataDir, "hosts.json");
  }

  async standing(slug: string): Promise<Standing> {
    try {
      return (await learn(this.#standings, slug, this.#lookUpSite(slug))) ?? "gone";
    } catch (error) {
      const { dataDir, bucket } = this.#config;
      const last = this.#standings.get(slug);
      if (!last && this.#renamed.has(slug)) return "gone";
      const closed = MARKS.find((mark) => mark === last || hasMark(dataDir, slug, mark));
      // An unknown site is new or has no files. But with a bucket, another machine may have deleted it.
      if (!closed && !last && bucket) throw error;
      return closed ?? "open";
    }
  }

  /** As of the last look at its standing. */
  counted(slug: string): CountedSite | undefined {
    return this.#counted.get(slug);
  }

  async domain(host: string): Promise<KnownDomain | undefined> {
    try {
      return await learn(this.#domains, bareName(host), this.#lookUpDomain(host));
    } catch (error) {
      const last = this.#domains.get(bareName(host));
      if (!last && !this.#hasLists) throw error;
      return last;
    }
  }

  /** The present slug of the site that had this one. */
  renamed(slug: string): Promise<string | undefined> {
    const lookUp = holderOf(this.#db, slug).then((site) => site?.slug);
    return learn(this.#renamed, slug, lookUp).catch(() => this.#renamed.get(slug));
  }

  async formerHosts(): Promise<FormerHost[]> {
    const lookUp = formerHosts(this.#db);
    this.#formerHosts = await (this.#hasLists ? orLate(lookUp) : lookUp).catch(() => this.#formerHosts);
    return this.#formerHosts;
  }

  /** Reads the copy in the data folder at once, and renews it until `signal` aborts, and once more then. */
  async keepCopy(signal: AbortSignal): Promise<void> {
    this.#read();
    while (!signal.aborted) {
      const started = performance.now();
      await this.#renew();
      // With very many sites, this takes a hundredth of the time.
      const pauseMs = Math.min(Math.max(REFRESH_MS, 100 * (performance.now() - started)), 60_000);
      for (let waited = 0; waited < pauseMs && !signal.aborted; waited += HOST_REMEMBERS_MS)
        await setTimeout(HOST_REMEMBERS_MS, undefined, { signal })
          .then(() => this.#learnClosed())
          .catch(() => {});
    }
    await this.#renew();
  }

  async #lookUpSite(slug: string): Promise<Standing | undefined> {
    const site = await this.#db
      .selectFrom("sites")
      .select(COLUMNS)
      .where("slug", "=", slug)
      .executeTakeFirst();
    if (site?.stats) this.#counted.set(slug, countedOf(site));
    else this.#counted.delete(slug);
    const standing = site && standingOf(site);
    if (standing && isServed(standing))
      for (const mark of MARKS) if (mark !== standing) dropOldMark(this.#config.dataDir, slug, mark);
    return standing;
  }

  async #lookUpDomain(host: string): Promise<KnownDomain | undefined> {
    return (
      (await domainAt(this.#db, host)) ?? ((await isFormerDomain(this.#db, host)) ? "former" : undefined)
    );
  }

  /** If the database is down or the disk is full, others report that, and the last copy stands. */
  async #renew(): Promise<void> {
    await listsIn(this.#db).then(
      (lists) => this.#adopt(lists),
      () => {},
    );
    if (this.#hasLists) await this.#write().catch(() => {});
  }

  /** Another machine has no mark of a site that closes, and must know of it before an outage. */
  async #learnClosed(): Promise<void> {
    const closed = this.#db
      .selectFrom("sites")
      .select(COLUMNS)
      .where((row) => row("visibility", "=", "private").or("suspended_at", "is not", null));
    for (const site of await closed.execute()) this.#standings.set(site.slug, standingOf(site));
  }

  #adopt({ standings, domains, counted, renamed, formerHosts = [] }: Lists): void {
    this.#standings = new Map(standings);
    this.#domains = new Map(domains);
    this.#counted = new Map(counted);
    this.#renamed = new Map(renamed);
    this.#formerHosts = formerHosts;
    this.#hasLists = true;
  }

  #read(): void {
    try {
      this.#stored = readFileSync(this.#file, "utf8");
      this.#adopt(JSON.parse(this.#stored));
    } catch {
      // There is none yet, or a power cut has emptied it.
    }
  }

  async #write(): Promise<void> {
    const text = JSON.stringify({
      standings: [...this.#standings],
      domains: [...this.#domains],
      counted: [...this.#counted],
      renamed: [...this.#renamed],
      formerHosts: this.#formerHosts,
    });
    if (text === this.#stored) return;
    // Several servers may share the folder.
    const draft = `${this.#file}.${process.pid}`;
    await writeFile(draft, text, { mode: 0o600 });
    await rename(draft, this.#file);
    this.#stored = text;
  }
}

/** Keeps what a look-up finds. If an earlier one found something, a slow database counts as down. */
function learn<T>(
  known: Map<string, T>,
  key: string,
  lookUp: Promise<T | undefined>,
): Promise<T | undefined> {
  const learnt = lookUp.then((found) => {
    if (found) known.set(key, found);
    else known.delete(key);
    return found;
  });
  return known.has(key) ? orLate(learnt) : learnt;
}

function orLate<T>(lookUp: Promise<T>): Promise<T> {
  const late = setTimeout(PATIENCE_MS, undefined, { ref: false }).then(() =>
    Promise.reject(new Unavailable()),
  );
  return Promise.race([lookUp, late]);
}

function standingOf(site: Pick<Site, "suspended_at" | "visibility">): Standing {
  if (site.suspended_at) return "suspended";
  return site.visibility === "private" ? "private" : "open";
}

function countedOf({ id, timezone }: CountedSite): CountedSite {
  return { id, timezone };
}

async function listsIn(db: Db): Promise<Lists> {
  const sites = await db.selectFrom("sites").select(COLUMNS).orderBy("id").execute();
  // A restore takes sites away without marking them.
  const removed = await db.selectFrom("site_removals").select("slug").orderBy("id").execute();
  const domains = await db
    .selectFrom("domains")
    .innerJoin("sites", "sites.id", "domains.site_id")
    .select(["name", "approved_at", "slug"])
    .orderBy("domains.id")
    .execute();
  const former = await db.selectFrom("former_domains").select("bare_name").orderBy("bare_name").execute();
  const renamed = await db
    .selectFrom("former_slugs")
    .innerJoin("sites", "sites.id", "site_id")
    .select(["former_slugs.slug as from", "sites.slug as to"])
    .orderBy("former_slugs.slug")
    .execute();
  return {
    renamed: renamed.map(({ from, to }) => [from, to]),
    formerHosts: await formerHosts(db),
    standings: [
      ...removed.map(({ slug }) => [slug, "gone"] as const),
      ...sites.map((site) => [site.slug, standingOf(site)] as const),
    ],
    counted: sites.filter(({ stats }) => stats).map((site) => [site.slug, countedOf(site)]),
    domains: [
      ...former.map(({ bare_name }) => [bare_name, "former"] as const),
      ...domains.map((domain) => [bareName(domain.name), domain] as const),
    ],
  };
}
