import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import { setTimeout } from "node:timers/promises";
import type { Previewed } from "../../build/messages.ts";
import type { Config } from "../../config/config.ts";
import { requestsOf } from "../../content/sites/edit.ts";
import type { Db } from "../../db/tables.ts";
import { messageOf } from "../../errors.ts";
import { type OpenedTheme, openTheme } from "../../import/theme.ts";
import { BuilderPool } from "../../publish/pool.ts";
import type { Storage } from "../../storage/storage.ts";
import { textIn } from "../../themes/check.ts";
import type { VariableNames } from "../../themes/warnings/shapes.ts";
import { type Dressed, dress } from "./folder.ts";
import { type Mistake, mistakeIn, type Report } from "./report.ts";
import { changesIn } from "./watch.ts";

export interface Tools {
  config: Config;
  db: Db;
  storage: Storage;
  builders: BuilderPool;
}

const TICK_MS = 250;
/** The trial waits until the page in the browser has had the processor. */
const QUIET_MS = 500;
/** Less than a builder waits before it ends. A new one would have to read the whole site again. */
const WARM_MS = 30_000;

/** Follows a theme's folder and a site, and emits `report` when either has changed what there is to show. */
export class Workshop extends EventEmitter {
  /** The folder as it last was without a mistake. */
  dressed: Dressed | undefined;
  report: Report = { version: randomUUID(), mistake: undefined, warnings: [] };
  readonly #tools: Tools;
  readonly #siteId: number;
  readonly #folder: string;
  /** Apart from the others, so that a page never waits for a trial. */
  readonly #triers: BuilderPool;
  readonly #stopping = new AbortController();
  #loops: Promise<void>[] = [];
  #variables: VariableNames | undefined;
  #opened: OpenedTheme | undefined;
  #reading = Promise.resolve();
  #untried: { dressed: Dressed; since: number } | undefined;
  #requested = 0;
  #renderedAt = 0;

  constructor(tools: Tools, siteId: number, folder: string) {
    super();
    this.setMaxListeners(0);
    this.#tools = tools;
    this.#siteId = siteId;
    this.#folder = folder;
    this.#triers = new BuilderPool(tools.config);
  }

  /** Refuses a folder that holds no theme. One with a mistake is what the writer is here to mend. */
  async start(): Promise<void> {
    const changes = changesIn(this.#folder, this.#stopping.signal);
    await openTheme(this.#folder);
    await this.#read();
    await this.#keepWarm();
    const follow = async (): Promise<void> => {
      for await (const _ of changes) await this.#read();
    };
    const chores = [this.#followSite, this.#keepWarm, this.#try];
    this.#loops = [follow(), ...chores.map((chore) => this.#repeat(chore.bind(this)))];
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all([this.#triers.stop(), ...this.#loops]);
  }

  render({ request }: Dressed, base: string, address: string): Promise<Previewed | undefined> {
    this.#renderedAt = Date.now();
    return this.#tools.builders.inTurn({ id: this.#siteId }).run("preview", { ...request, base, address });
  }

  mistakeOf(error: unknown): Mistake {
    return mistakeIn(messageOf(error), (path) => {
      const content = this.#opened?.files.get(path);
      return content && textIn(content);
    });
  }

  /** One at a time, so that an older reading never replaces a newer. */
  #read(): Promise<void> {
    this.#reading = this.#reading.then(async () => {
      const { db, builders } = this.#tools;
      this.#untried = undefined;
      try {
        this.#requested = (await requestsOf(db, this.#siteId)).requested;
        this.#variables ??= await builders.run("variableNames", undefined);
        this.#opened = await openTheme(this.#folder);
        const dressed = await dress(db, this.#siteId, this.#folder, this.#opened, this.#variables);
        this.dressed = dressed;
        this.#untried = { dressed, since: Date.now() };
        this.#tell({ version: randomUUID(), mistake: undefined, warnings: dressed.warnings });
      } catch (error) {
        this.#tell({ ...this.report, mistake: this.mistakeOf(error), warnings: [] });
      }
    });
    return this.#reading;
  }

  #tell(report: Report): void {
    this.report = report;
    this.emit("report", report);
  }

  /** What fails here, as while the database restarts, is tried again. A page that it affects says so. */
  async #repeat(chore: () => Promise<void>): Promise<void> {
    while (!this.#stopping.signal.aborted) {
      await chore().catch(() => {});
      await setTimeout(TICK_MS);
    }
  }

  async #followSite(): Promise<void> {
    const { requested } = await requestsOf(this.#tools.db, this.#siteId);
    if (requested !== this.#requested) await this.#read();
  }

  async #keepWarm(): Promise<void> {
    if (!this.dressed || Date.now() - this.#renderedAt < WARM_MS) return;
    await this.render(this.dressed, "http://localhost/", "/").catch(() => {});
  }

  /** Finds the mistakes of pages that the writer is not looking at, which an install would refuse. */
  async #try(): Promise<void> {
    const untried = this.#untried;
    if (!untried || Date.now() - untried.since < QUIET_MS) return;
    try {
      await this.#triers.run("trial", untried.dressed.request);
    } catch (error) {
      if (this.#untried === untried && !this.#stopping.signal.aborted)
        this.#tell({ ...this.report, mistake: this.mistakeOf(error) });
    }
    if (this.#untried === untried) this.#untried = undefined;
  }
}
