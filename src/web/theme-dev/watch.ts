import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { codeOf } from "../../errors.ts";
import { isClutter } from "../../import/input/listing.ts";

const PAUSE_MS = 40;
/** An editor may empty a file, or move it away, just before it writes the new text. */
const SETTLE_MS = 15;

/**
 * Yields whenever the folder has changed since this was called, and then been still for a moment.
 * It compares the files' times, since `fs.watch` loses a file that is saved by renaming, and hears nothing
 * on some shared folders.
 */
export function changesIn(folder: string, signal: AbortSignal): AsyncGenerator<void> {
  let known = stateOf(folder);
  return (async function* () {
    let latest = known;
    while (!signal.aborted) {
      const started = performance.now();
      const state = stateOf(folder);
      // A large folder is looked at less often, so that watching takes a tenth of a core at most.
      const pause = Math.max(PAUSE_MS, 9 * (performance.now() - started));
      if (state !== known && state === latest) {
        known = state;
        yield;
      } else await setTimeout(state === known ? pause : SETTLE_MS);
      latest = state;
    }
  })();
}

function stateOf(folder: string): string {
  try {
    const lines = readdirSync(folder, { withFileTypes: true }).map((child) => {
      const path = join(folder, child.name);
      if (isClutter([child.name])) return "";
      if (child.isDirectory()) return stateOf(path);
      const stats = child.isFile() ? statSync(path, { throwIfNoEntry: false }) : undefined;
      return `${path} ${stats?.ino} ${stats?.size} ${stats?.ctimeMs}\n`;
    });
    return lines.join("");
  } catch (error) {
    // Reading the theme says what is wrong with it.
    return `${folder} ${codeOf(error)}\n`;
  }
}
