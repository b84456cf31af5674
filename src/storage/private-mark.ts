// An empty file in a private site's folder, for a host whose database is down. It only ever closes a site.
import { existsSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { siteFolder } from "../config/config.ts";

/** Longer than the transaction that follows a new mark can last. */
const SETTLED_MS = 60_000;

function markOf(dataDir: string, slug: string): string {
  return join(siteFolder(dataDir, slug), "private");
}

export function isMarkedPrivate(dataDir: string, slug: string): boolean {
  return existsSync(markOf(dataDir, slug));
}

export function markPrivate(dataDir: string, slug: string, isPrivate: boolean): void {
  const mark = markOf(dataDir, slug);
  if (isPrivate) {
    mkdirSync(dirname(mark), { recursive: true });
    writeFileSync(mark, "", { flush: true });
  } else rmSync(mark, { force: true });
}

/** For a site that is not private: another machine, or a restore, has opened it. */
export function dropOldMark(dataDir: string, slug: string): void {
  const stats = statSync(markOf(dataDir, slug), { throwIfNoEntry: false });
  if (stats && stats.mtimeMs < Date.now() - SETTLED_MS) markPrivate(dataDir, slug, false);
}
