// sharp cannot be unloaded, and the memory of the photographs that it has seen is not given back. So a server has
// its images worked on in a child, which ends soon after the last.
import { type ChildProcess, fork } from "node:child_process";
import { Invalid, UserError } from "../../errors.ts";
import { packagePath } from "../../package.ts";
import type { Answer, Failure, Jobs, Order } from "./jobs.ts";

const IDLE_MS = 30_000;
const ERRORS = { invalid: Invalid, user: UserError, range: RangeError, other: Error };

let isApart = false;
let current: ImageProcess | undefined;

/** For a process that runs for days. A command is over too soon to gain by it. */
export function keepImagesApart(): void {
  isApart = true;
}

export async function imageWork<Name extends keyof Jobs>(
  name: Name,
  ...input: Parameters<Jobs[Name]>
): Promise<Awaited<ReturnType<Jobs[Name]>>> {
  if (!isApart) return Reflect.apply((await import("./jobs.ts")).JOBS[name], undefined, input);
  if (!current?.isOpen) current = new ImageProcess();
  return (await current.run(name, input)) as Awaited<ReturnType<Jobs[Name]>>;
}

class ImageProcess {
  readonly #child: ChildProcess;
  readonly #waiting = new Map<number, (answer: Answer) => void>();
  #lastId = 0;
  #retirement: NodeJS.Timeout | undefined;

  constructor() {
    this.#child = fork(packagePath("dist/image-process.js"), {
      execArgv: [],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    this.#child.on("message", (answer: Answer) => this.#waiting.get(answer.id)?.(answer));
    // With a code it counts as the server's fault and not the image's, so the image is tried again.
    const failure: Failure = {
      message: "The process that works on images stopped.",
      kind: "other",
      code: "EPIPE",
    };
    const gone = (): void => {
      for (const [id, settle] of this.#waiting) settle({ id, failure });
      // Its channel holds on to the last image.
      if (current === this) current = undefined;
    };
    this.#child.on("error", gone).on("exit", gone);
  }

  get isOpen(): boolean {
    return this.#child.connected;
  }

  async run(name: keyof Jobs, input: unknown[]): Promise<unknown> {
    const order: Order = { id: ++this.#lastId, name, input };
    this.#setBusy(true);
    const answer = await new Promise<Answer>((resolve) => {
      this.#waiting.set(order.id, resolve);
      this.#child.send(order);
    });
    this.#waiting.delete(order.id);
    if (this.#waiting.size === 0) this.#setBusy(false);
    if ("result" in answer) return answer.result;
    const { message, kind, code } = answer.failure;
    throw Object.assign(new ERRORS[kind](message), code && { code });
  }

  /** While idle, it does not keep the server from ending. */
  #setBusy(isBusy: boolean): void {
    clearTimeout(this.#retirement);
    for (const handle of [this.#child, this.#child.channel]) handle?.[isBusy ? "ref" : "unref"]();
    if (!isBusy)
      this.#retirement = setTimeout(() => this.isOpen && this.#child.disconnect(), IDLE_MS).unref();
  }
}
