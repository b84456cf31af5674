import { lstatSync, readFileSync, statSync } from "node:fs";
import { rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { CountedSite } from "../../audience/views/counter.ts";
import { siteFolder } from "../../config/config.ts";
import { domainAt, isFormerDomain, type SiteDomain } from "../../content/domains/domains.ts";
import { bareName } from "../../content/domains/names.ts";
import { HOST_REMEMBERS_MS } from "../../content/sites/privacy.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import { isMarkedPrivate } from "../../storage/private-mark.ts";

/** `private` means that the gate decides. A release that does not know the word serves nothing. */
export type Standing = "open" | "private" | "suspended" | "gone";
export type KnownDomain = SiteDomain | "former";

const COLUMNS = ["id", "slug", "suspended_at", "visibility", "stats", "timezone"] as const;
const REFRESH_MS = 5000;
/** How long a reader waits for the database when there is an answer without it. */
const PATIENCE_MS = 500;

interface Lists {
  standings: [slug: string, standing: Standing][];
  domains: (readonly [bareName: string, domain: KnownDomain])[];
  /** An earlier release's copy has none. */
  counted?: [slug: string, site: CountedSite][];
}

export function isServed(standing: Standing): boolean {
  return standing === "open" || standing === "private";
}

/**
 * Looks up sites and domains for readers. While the database is down, it answers as the database last did.
 * `keepCopy` adds those that nobody has asked for, and lets it all outlast the process.
 */
export class Directory {
  readonly #db: Db;
  readonly #dataDir: string;
  readonly #file: string;
  #standings = new Map<string, Standing>();
  #domains = new Map<string, KnownDomain>();
  #counted = new Map<string, CountedSite>();
  /** When the lists were last whole, in milliseconds. Before that has happened, 0. */
  #listedAt = 0;
  #stored = "";

  constructor(db: Db, dataDir: string) {
    this.#db = db;
    this.#dataDir = dataDir;
    this.#file = join(dataDir, "hosts.json");
  }

  async standing(slug: string): Promise<Standing> {
    const site = this.#db.selectFrom("sites").select(COLUMNS).where("slug", "=", slug);
    const asked = site.executeTakeFirst().then((found) => {
      if (found?.stats) this.#counted.set(slug, countedOf(found));
      else this.#counted.delete(slug);
      return found && standingOf(found);
    });
    const standing = await this.#answer(this.#standings, slug, asked).then(
      (found) => found ?? "gone",
      () => (this.#mayBeUnlisted(slug) ? "open" : "gone"),
    );
    return standing === "open" && isMarkedPrivate(this.#dataDir, slug) ? "private" : standing;
  }

  /** As of the last look at its standing. */
  counted(slug: string): CountedSite | undefined {
    return this.#counted.get(slug);
  }

  domain(host: string): Promise<KnownDomain | undefined> {
    const lookUp = async (): Promise<KnownDomain | undefined> =>
      (await domainAt(this.#db, host)) ?? ((await isFormerDomain(this.#db, host)) ? "former" : undefined);
    const answer = this.#answer(this.#domains, bareName(host), lookUp());
    return this.#listedAt ? answer.catch(() => undefined) : answer;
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
          .then(() => this.#learnPrivate())
          .catch(() => {});
    }
    await this.#renew();
  }

  /** If the database is down or the disk is full, others report that, and the last copy stands. */
  async #renew(): Promise<void> {
    const asked = Date.now();
    await listsIn(this.#db).then(
      (lists) => this.#adopt(lists, asked),
      () => {},
    );
    if (this.#listedAt) await this.#write().catch(() => {});
  }

  /** Another machine has no mark of a site that turns private, and must know of it before an outage. */
  async #learnPrivate(): Promise<void> {
    const sites = this.#db.selectFrom("sites").select("slug").where("visibility", "=", "private");
    for (const { slug } of await sites.execute())
      if (this.#standings.get(slug) === "open") this.#standings.set(slug, "private");
  }

  #answer<T>(known: Map<string, T>, key: string, lookUp: Promise<T | undefined>): Promise<T | undefined> {
    const learnt = lookUp.then((found) => {
      if (found) known.set(key, found);
      else known.delete(key);
      return found;
    });
    const last = known.get(key);
    if (!last) return learnt;
    return Promise.race([learnt.catch(() => last), setTimeout(PATIENCE_MS, last, { ref: false })]);
  }

  /** The files of a site that the lists lack are a deleted one's, unless they were published since. */
  #mayBeUnlisted(slug: string): boolean {
    if (!this.#listedAt) return true;
    const live = lstatSync(join(siteFolder(this.#dataDir, slug), "live"), { throwIfNoEntry: false });
    return live !== undefined && live.mtimeMs > this.#listedAt;
  }

  #adopt({ standings, domains, counted }: Lists, listedAt: number): void {
    this.#standings = new Map(standings);
    this.#domains = new Map(domains);
    this.#counted = new Map(counted);
    this.#listedAt = listedAt;
  }

  #read(): void {
    try {
      this.#stored = readFileSync(this.#file, "utf8");
      this.#adopt(JSON.parse(this.#stored), statSync(this.#file).mtimeMs);
    } catch {
      // There is none yet, or a power cut has emptied it.
    }
  }

  async #write(): Promise<void> {
    const text = JSON.stringify({
      standings: [...this.#standings],
      domains: [...this.#domains],
      counted: [...this.#counted],
    });
    if (text === this.#stored) return;
    // Several servers may share the folder.
    const draft = `${this.#file}.${process.pid}`;
    await writeFile(draft, text, { mode: 0o600 });
    await rename(draft, this.#file);
    this.#stored = text;
  }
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
  const domains = await db
    .selectFrom("domains")
    .innerJoin("sites", "sites.id", "domains.site_id")
    .select(["name", "approved_at", "slug"])
    .orderBy("domains.id")
    .execute();
  const former = await db.selectFrom("former_domains").select("bare_name").orderBy("bare_name").execute();
  return {
    standings: sites.map((site) => [site.slug, standingOf(site)]),
    counted: sites.filter(({ stats }) => stats).map((site) => [site.slug, countedOf(site)]),
    domains: [
      ...former.map(({ bare_name }) => [bare_name, "former"] as const),
      ...domains.map((domain) => [bareName(domain.name), domain] as const),
    ],
  };
}
