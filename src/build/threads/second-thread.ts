import { Worker } from "node:worker_threads";
import { packagePath } from "../../package.ts";
import { applyChanges } from "../../storage/file-changes.ts";
import { weighTexts } from "../search/weigh.ts";
import { renderAndWeigh } from "../texts/rendered.ts";

/** The work of a build that needs nothing but its arguments, and so can run on either thread. */
export const work = { renderAndWeigh, weighTexts, applyChanges };

export type Work = typeof work;
export type Thread = {
  [Name in keyof Work]: (
    ...args: Parameters<Work[Name]>
  ) => ReturnType<Work[Name]> | Promise<Awaited<ReturnType<Work[Name]>>>;
};

export type Reply = { result: unknown } | { error: Error; code: string | undefined };

/** A thread that shares the work of a large build. It answers in the order asked. */
export class SecondThread implements Thread {
  readonly renderAndWeigh = this.#remote("renderAndWeigh");
  readonly weighTexts = this.#remote("weighTexts");
  readonly applyChanges = this.#remote("applyChanges");
  readonly #worker = new Worker(packagePath("dist/second-thread.js"), {
    // Nothing that it makes outlives a batch, so it can do with half of the usual room.
    resourceLimits: { maxYoungGenerationSizeMb: 24 },
  });
  readonly #waiting: { resolve(result: never): void; reject(error: unknown): void }[] = [];
  #failure: unknown;

  constructor() {
    this.#worker.on("message", (reply: Reply) => {
      const caller = this.#waiting.shift();
      if ("error" in reply) caller?.reject(Object.assign(reply.error, { code: reply.code }));
      else caller?.resolve(reply.result as never);
    });
    this.#worker.on("error", (error) => {
      this.#failure = error;
      for (const caller of this.#waiting.splice(0)) caller.reject(error);
    });
  }

  get isBusy(): boolean {
    return this.#waiting.length > 0;
  }

  #remote<Name extends keyof Work>(
    name: Name,
  ): (...args: Parameters<Work[Name]>) => Promise<Awaited<ReturnType<Work[Name]>>> {
    return (...args) => {
      if (this.#failure) return Promise.reject(this.#failure);
      this.#worker.postMessage({ name, args });
      return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
    };
  }

  async stop(): Promise<void> {
    await this.#worker.terminate();
  }
}
