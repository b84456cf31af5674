import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { packagePath } from "../../package.ts";
import { boxesIn } from "../metadata/boxes.ts";

/** RGBA, upright. */
export interface Pixels {
  width: number;
  height: number;
  data: Uint8Array;
}

const TIMEOUT_MS = 120_000;
let last: Promise<unknown> = Promise.resolve();

/** One photo at a time, each in a thread of its own, whose end gives the decoder's memory back. */
export function decodeHeic(file: Buffer): Promise<Pixels> {
  const decoded = last.then(() => inThread(file));
  last = decoded.then(
    () => {},
    () => {},
  );
  return decoded;
}

async function inThread(file: Buffer): Promise<Pixels> {
  // The decoder would pass over missing tiles without a word.
  for (const { type, cutShort } of boxesIn(file, 0, file.length)) {
    if (type === "mdat" && cutShort) throw new RangeError("The picture data is cut short.");
  }
  // The decoder prints its complaints, which must not reach a command's output.
  const thread = new Worker(packagePath("dist/heic-thread.js"), { workerData: file, stdout: true });
  try {
    const [pixels] = await once(thread, "message", { signal: AbortSignal.timeout(TIMEOUT_MS) });
    return pixels;
  } finally {
    await thread.terminate();
  }
}
