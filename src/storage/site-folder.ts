import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Database } from "better-sqlite3";
import Sqlite from "../db/sqlite-library.mjs";
import { codeOf } from "../errors.ts";
import { tryFileLock } from "../queue/locks.ts";

export function cacheFile(siteFolder: string): string {
  return join(siteFolder, "cache.sqlite");
}

/** Whoever holds it may change the site's build cache and live folder on this machine. */
export function tryPublishLock(siteFolder: string): (() => void) | undefined {
  return tryFileLock(siteFolder, "publish");
}

/** Only under that lock. The site's next publish then trusts nothing, and compares every file. */
export function discardCache(siteFolder: string): void {
  for (const suffix of ["", "-wal", "-shm"]) rmSync(cacheFile(siteFolder) + suffix, { force: true });
}

/** Published with every site, so that the built-in host needs no database. It is never served. */
export const HOST_FILE = ".pressrun.json";

export interface HostFile {
  /** The path of the site's URL, such as `/blog/`. */
  basePath: string;
  /** Media types by file name, for feeds and a theme's own formats. */
  types: Record<string, string>;
  /** Pairs of an address, which may end in a query, and the URL that it leads to. */
  redirects: [source: string, location: string][];
  /** The rules that an import left for how old addresses ended, such as `feed/`. */
  endings?: [ending: string, target: string][];
  /** Left out for a public site, as is the language. */
  visibility?: "hidden" | "private";
  /** For the page that asks for the passphrase. */
  language?: string;
}

/** Lets one process at a time publish a site. */
export async function withPublishLock<T>(
  folder: string,
  onWait: () => unknown,
  work: () => Promise<T>,
): Promise<T> {
  let unlock = tryPublishLock(folder);
  for (; !unlock; unlock = tryPublishLock(folder)) {
    await onWait();
    await setTimeout(10);
  }
  try {
    return await work();
  } finally {
    unlock();
  }
}

/** Differs after every publish. Empty during one, and undefined if there is no cache to read. */
export function readGeneration(folder: string): string | undefined {
  return readCache(folder, generationIn);
}

export function generationIn(cache: Database): string | undefined {
  return cache.prepare<[], string>("select generation from state").pluck().get();
}

/** Reads a build cache while a builder may be using it. A full disk or a busy cache is no damage, and is thrown. */
export function readCache<T>(folder: string, read: (cache: Database) => T): T | undefined {
  if (!existsSync(cacheFile(folder))) return undefined;
  // Not read-only: such a connection would leave SQLite's working files behind.
  const cache = new Sqlite(cacheFile(folder), { fileMustExist: true });
  try {
    return read(cache);
  } catch (error) {
    if (error instanceof SyntaxError || /^SQLITE_(CORRUPT|NOTADB|ERROR)/.test(codeOf(error) ?? ""))
      return undefined;
    throw error;
  } finally {
    cache.close();
  }
}
