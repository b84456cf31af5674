// Empty files in a site's folder, for a host whose database is down, and for Caddy. They only ever close a site.
// They go by the slug, which is all that a host knows. See slug-links.ts for a renamed site.
import { existsSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { siteFolder } from "../config/config.ts";
import { unlistSite } from "./public-links.ts";

/** The strictest comes first. */
export const MARKS = ["gone", "suspended", "private"] as const;
export type Mark = (typeof MARKS)[number];

/** Longer than the transaction that sets a mark can last. */
const SETTLED_MS = 60_000;

function fileOf(dataDir: string, slug: string, mark: Mark): string {
  return join(siteFolder(dataDir, slug), mark);
}

export function hasMark(dataDir: string, slug: string, mark: Mark): boolean {
  return existsSync(fileOf(dataDir, slug, mark));
}

/** Call it last in the transaction that makes the change: the commit may be the last thing that the database does. */
export function setMark(dataDir: string, slug: string, mark: Mark, isSet = true): void {
  const file = fileOf(dataDir, slug, mark);
  if (isSet) {
    unlistSite(dataDir, slug);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, "", { flush: true });
  } else rmSync(file, { force: true });
}

/** For a mark that the database contradicts: its transaction failed, or another machine or a restore undid it. */
export function dropOldMark(dataDir: string, slug: string, mark: Mark): void {
  const stats = statSync(fileOf(dataDir, slug, mark), { throwIfNoEntry: false });
  if (stats && stats.mtimeMs < Date.now() - SETTLED_MS) setMark(dataDir, slug, mark, false);
}
