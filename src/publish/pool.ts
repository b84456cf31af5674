import { availableParallelism } from "node:os";
import type { Progress, TaskInput, TaskName, TaskResult } from "../build/messages.ts";
import type { BuilderLimits, Config } from "../config/config.ts";
import { connectPostgres } from "../db/postgres/connect.ts";
import type { Db } from "../db/tables.ts";
import { Overloaded, ShuttingDown } from "../errors.ts";
import { BuilderProcess } from "./process.ts";

interface Slot {
  process: BuilderProcess;
  busy: boolean;
  /** The sites that it published last, and so may still hold in memory. Newest first. */
  sites: number[];
  /** The same for the sites whose requests it answered, such as for a preview. */
  askers: number[];
  idleSince: number;
  retirement?: NodeJS.Timeout;
}

export interface TaskOptions {
  /** The site that the task publishes. */
  siteId?: number;
  /** The site whose request waits for it. */
  askerId?: number;
  onProgress?: (progress: Progress) => void;
}

/** Where a pool gets its processes, and leaves the idle ones when it stops. Tests pass them from server to server. */
export interface BuilderSupply {
  take(limits: BuilderLimits): BuilderProcess;
  giveBack(process: BuilderProcess): Promise<void>;
}

const FRESH: BuilderSupply = {
  take: (limits) => new BuilderProcess(limits),
  giveBack: (process) => process.stop(),
};

/** The pool as one site's requests may use them. */
export type SiteBuilders = Pick<BuilderPool, "run">;

/** The editor asks for each diagram of a text at once. */
const MAX_ASKED_PER_SITE = 40;
/** A builder takes as much memory as the server, and a new one has a small site loaded in a moment. */
const IDLE_MS = 60_000;
/** For one that holds a large site, or whose writer is still there. A fresh process gives back what builds left behind. */
const LONGEST_IDLE_MS = 15 * 60_000;

interface PoolOptions {
  supply?: BuilderSupply;
  /** Whether a new builder would be slow to load these sites. */
  areLarge?: (siteIds: number[]) => Promise<boolean>;
}

/** A small pool of builder processes, started as they are needed and ended when they are not. */
export class BuilderPool {
  /** At least three: with two sites in long builds, a preview or a third site's save still gets through. */
  readonly size = Math.max(3, Math.min(availableParallelism(), 6));
  readonly #config: Config;
  readonly #supply: BuilderSupply;
  readonly #areLarge: (siteIds: number[]) => Promise<boolean>;
  /** Builders are not told how to reach Postgres. Their snapshots take none of the requests' connections. */
  readonly #reader: Db | undefined;
  readonly #queues = new SiteQueues(this.size - 1, MAX_ASKED_PER_SITE);
  readonly #waiting: (() => void)[] = [];
  #slots: Slot[] = [];
  #stopped = false;

  constructor(config: Config, { supply = FRESH, areLarge = async () => false }: PoolOptions = {}) {
    this.#areLarge = areLarge;
    this.#supply = supply;
    this.#config = config;
    this.#reader = config.databaseUrl ? connectPostgres(config.databaseUrl, true) : undefined;
  }

  async run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    options: TaskOptions = {},
  ): Promise<TaskResult<Name>> {
    const slot = await this.#acquire(options);
    try {
      return await slot.process.run(name, input, options.onProgress);
    } finally {
      this.#release(slot);
    }
  }

  /** For all that a request waits for. A site gets one builder at a time, and all sites leave one for publishing. */
  inTurn(site: { id: number }): SiteBuilders {
    return {
      run: (name, input) => this.#queues.take(site.id, () => this.run(name, input, { askerId: site.id })),
    };
  }

  /** Makes sure that a builder stands ready, so that the next task need not wait for one to start. */
  keepOneReady(): void {
    if (this.#idle().length === 0 && this.#slots.length < this.size && !this.#stopped)
      this.#release(this.#spawn());
  }

  /** Somebody is at work on a site: its builders stay a while longer, and one is started if there is none. */
  standBy(siteId: number): void {
    const idle = this.#idle();
    const own = idle.filter(({ sites, askers }) => sites.includes(siteId) || askers.includes(siteId));
    for (const slot of own.length > 0 ? own : idle.slice(0, 1)) if (!isStale(slot)) this.#keep(slot);
    // A fault here will come again in a publish, which reports it.
    if (this.#slots.length === 0 && !this.#stopped) this.#rehearse(siteId).catch(() => {});
  }

  /** Most of a new builder's first save goes into loading and compiling code. A preview of the home page does that now. */
  async #rehearse(siteId: number): Promise<void> {
    this.keepOneReady();
    if (await this.#areLarge([siteId])) return;
    if (this.#idle().length > 0)
      await this.run("preview", { siteId, base: "http://localhost/", address: "/" });
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    for (const wake of this.#waiting.splice(0)) wake();
    const slots = this.#slots.splice(0);
    for (const slot of slots) clearTimeout(slot.retirement);
    await Promise.all(
      slots.map(({ busy, process }) => (busy ? process.stop() : this.#supply.giveBack(process))),
    );
    await this.#reader?.destroy();
  }

  async #acquire({ siteId = 0, askerId = 0 }: TaskOptions): Promise<Slot> {
    for (;;) {
      if (this.#stopped) throw new ShuttingDown();
      const idle = this.#idle();
      // A site's previews and publishes keep apart if they can, so that a save finds its builder free.
      const apart = idle.filter((one) => !one.sites.includes(askerId) && !one.askers.includes(siteId));
      const slot =
        idle.find((one) => one.sites.includes(siteId)) ??
        apart.find((one) => one.askers.includes(askerId)) ??
        apart[0] ??
        idle[0] ??
        (this.#slots.length < this.size ? this.#spawn() : undefined);
      if (slot) {
        clearTimeout(slot.retirement);
        slot.busy = true;
        if (siteId) this.#assign("sites", siteId, slot);
        if (askerId) this.#assign("askers", askerId, slot);
        return slot;
      }
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
    }
  }

  #assign(list: "sites" | "askers", siteId: number, slot: Slot): void {
    for (const other of this.#slots) other[list] = other[list].filter((id) => id !== siteId);
    slot[list] = [siteId, ...slot[list].slice(0, 15)];
  }

  #release(slot: Slot): void {
    slot.busy = false;
    slot.idleSince = Date.now();
    this.#keep(slot);
    this.#waiting.shift()?.();
  }

  #keep(slot: Slot): void {
    clearTimeout(slot.retirement);
    slot.retirement = setTimeout(() => void this.#retire(slot), IDLE_MS).unref();
  }

  async #retire(slot: Slot): Promise<void> {
    const { retirement, sites, askers } = slot;
    const isWorthKeeping = !isStale(slot) && (await this.#areLarge([...sites, ...askers]).catch(() => false));
    if (this.#stopped || slot.busy || slot.retirement !== retirement) return;
    if (isWorthKeeping) return this.#keep(slot);
    void slot.process.stop();
    // On Postgres a save may come through any server, so no worker hears of it beforehand.
    if (this.#reader) this.keepOneReady();
  }

  #idle(): Slot[] {
    this.#slots = this.#slots.filter((slot) => slot.busy || slot.process.isAlive);
    return this.#slots.filter((slot) => !slot.busy);
  }

  #spawn(): Slot {
    const slot: Slot = {
      process: this.#supply.take(this.#config.builder).join(this.#config.dataDir, this.#reader),
      busy: false,
      sites: [],
      askers: [],
      idleSince: Date.now(),
    };
    this.#slots.push(slot);
    return slot;
  }
}

function isStale({ idleSince }: Slot): boolean {
  return Date.now() - idleSince >= LONGEST_IDLE_MS;
}

/** Lets some tasks run at once, and the others in the order that they came. */
class Line {
  /** Running and waiting. */
  length = 0;
  readonly #atOnce: number;
  readonly #waiting: (() => void)[] = [];

  constructor(atOnce: number) {
    this.#atOnce = atOnce;
  }

  async join<T>(task: () => Promise<T>): Promise<T> {
    if (++this.length > this.#atOnce) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await task();
    } finally {
      this.length--;
      this.#waiting.shift()?.();
    }
  }
}

/** Runs one task of a site at a time. Sites take turns, so a busy one holds up another by one task at most. */
export class SiteQueues {
  readonly #all: Line;
  readonly #bySite = new Map<number, Line>();
  readonly #maxPerSite: number;

  constructor(atOnce: number, maxPerSite: number) {
    this.#all = new Line(atOnce);
    this.#maxPerSite = maxPerSite;
  }

  async take<T>(siteId: number, task: () => Promise<T>): Promise<T> {
    const line = this.#bySite.get(siteId) ?? new Line(1);
    if (line.length >= this.#maxPerSite) {
      throw new Overloaded("Too many previews of this site are waiting. Try again in a moment.");
    }
    this.#bySite.set(siteId, line);
    try {
      return await line.join(() => this.#all.join(task));
    } finally {
      if (line.length === 0) this.#bySite.delete(siteId);
    }
  }
}
