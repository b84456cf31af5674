import { hash } from "node:crypto";
import { join } from "node:path";
import { applyChanges, type Change } from "../../storage/file-changes.ts";
import type { Run } from "../run.ts";

/** A file's bytes, a file of the media library by its hash, or nothing: the path is to stay empty. */
export type Content = string | Buffer | { media: string } | null;

/** What to do in the tree's folder, if anything, when a path gets new content. */
export type Place = (path: string, content: Content, hash: string, replaces: boolean) => Change | undefined;

export interface TreeOptions {
  root: string;
  place: Place;
  /** A folder outside the data folder is written once, so its files need no real hashes. */
  isOutside: boolean;
  /** What the folder holds now, by path. It is kept up to date. */
  hashes: Map<string, string>;
}

const BATCH = 100;
/** Changes made on this thread before a second is worth starting. */
const WORTH_A_SECOND_THREAD = 256;
const MAX_BATCHES_WAITING = 8;

export function hashOf(content: Content): string {
  if (content === null) return "";
  return isMedia(content) ? content.media : hash("sha256", content, "hex");
}

export function isMedia(content: NonNullable<Content>): content is { media: string } {
  return typeof content === "object" && "media" in content;
}

/** Each file at its path, as a web server wants it. Media is copied into a folder that may then be edited. */
export function byPath(mediaFolder: string, media: "link" | "copy"): Place {
  return (path, content, _, replaces) => {
    if (content === null) return { path, action: "remove" };
    if (!isMedia(content)) return { path, action: "write", replaces, content };
    return { path, action: media, replaces, from: join(mediaFolder, content.media) };
  };
}

/** The folder that a build writes to. Only bytes that differ reach the disk. */
export class Tree {
  readonly #options: TreeOptions;
  readonly #run: Run;
  /** The paths changed so far, each with the hash that it had before. */
  readonly #before = new Map<string, string | undefined>();
  readonly #sent: Promise<void>[] = [];
  #batch: Change[] = [];
  #stamps = 0;

  constructor(options: TreeOptions, run: Run) {
    this.#options = options;
    this.#run = run;
  }

  hashOf(content: Content): string {
    return this.#options.isOutside && content !== null ? String(++this.#stamps) : hashOf(content);
  }

  holds(path: string, hash: string): boolean {
    return (this.#options.hashes.get(path) ?? "") === hash;
  }

  put(path: string, content: Content, hash: string): void {
    if (this.holds(path, hash)) return;
    if (/(^|\/)\.{0,2}(\/|$)|\0/.test(path)) throw new Error(`Refused to publish a file at “${path}”.`);
    const { hashes, place } = this.#options;
    const change = place(path, content, hash, hashes.has(path));
    if (!this.#before.has(path)) this.#before.set(path, hashes.get(path));
    if (content === null) hashes.delete(path);
    else hashes.set(path, hash);
    if (change) this.#batch.push(change);
    if (this.#batch.length >= BATCH) this.#send();
  }

  /** Waits while the disk is far behind, which keeps pages from piling up in memory. */
  async keepUp(): Promise<void> {
    while (this.#sent.length > MAX_BATCHES_WAITING) await this.#sent.shift();
  }

  async flush(): Promise<void> {
    this.#send();
    await Promise.all(this.#sent.splice(0));
  }

  /** Every path that was touched, and whether it was there before and is there now. */
  changes(): { path: string; was: boolean; is: boolean }[] {
    return [...this.#before].map(([path, hash]) => ({
      path,
      was: hash !== undefined,
      is: this.#options.hashes.has(path),
    }));
  }

  #send(): void {
    const [batch, { root }] = [this.#batch, this.#options];
    this.#batch = [];
    // While the other thread still renders texts, pages wait for it, so this one has the time to write them.
    const isForThisThread = this.#run.hasSecondThread
      ? this.#sent.length === 0 && this.#run.secondThread().isBusy
      : this.#before.size < WORTH_A_SECOND_THREAD;
    if (isForThisThread) {
      applyChanges(root, batch);
      return;
    }
    const sent = this.#run.secondThread().applyChanges(root, batch);
    // A failure is thrown when this is awaited, which may be later than it happens.
    sent.catch(() => {});
    this.#sent.push(sent);
  }
}
