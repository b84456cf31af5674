import type { SiteRef } from "../build/messages.ts";
import type { BuilderPool } from "../publish/pool.ts";
import { PublishTask } from "../publish/task.ts";
import { openQueue } from "../queue/open.ts";
import type { Queue } from "../queue/task.ts";
import { tasksOf } from "./tasks.ts";
import type { Tools } from "./tools.ts";

/** How long a stop waits for requests, and then for builds. */
export const GRACE_MS = 10_000;

/** A process's background work. A server has one, and `pressrun worker` is nothing else. */
export class Worker {
  readonly #builders: BuilderPool;
  readonly #publishing: PublishTask;
  readonly #queue: Queue;
  #isRunning = false;

  private constructor(builders: BuilderPool, publishing: PublishTask, queue: Queue) {
    this.#builders = builders;
    this.#publishing = publishing;
    this.#queue = queue;
  }

  static async open(tools: Tools): Promise<Worker> {
    const { config, db, builders, log } = tools;
    const publishing = new PublishTask(tools);
    return new Worker(
      builders,
      publishing,
      await openQueue(config, db, [publishing, ...tasksOf(tools)], log),
    );
  }

  /** Comes first in a server's start, so that a builder loads on one core while the admin does on another. */
  async resume(): Promise<void> {
    if (this.#queue.isShared) return;
    this.#builders.keepOneReady();
    await this.#publishing.resume();
  }

  async start(): Promise<void> {
    this.#isRunning = true;
    if (this.#queue.isShared) this.#builders.keepOneReady();
    await this.#queue.start();
  }

  /** A member has a site open, so a save or a preview may follow. It should not wait for a builder to start. */
  expectMember(site: { id: number }): void {
    if (this.#isRunning) this.#builders.standBy(site.id);
  }

  /** Loading a site is worth it only to a worker that is sure to get the save. */
  async expectEdit(site: SiteRef): Promise<void> {
    if (this.#isRunning && !this.#queue.isShared) await this.#publishing.expectEdit(site);
  }

  /** Gives running builds a moment to finish. Whatever is cut off is done again later. */
  async stop(graceMs = GRACE_MS): Promise<void> {
    this.#isRunning = false;
    const cutOff = setTimeout(() => void this.#builders.stop(), graceMs);
    await this.#queue.stop();
    await this.#publishing.settled();
    clearTimeout(cutOff);
  }
}
