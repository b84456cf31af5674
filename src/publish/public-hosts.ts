// Keeps the list of hosts that a proxy may serve from their files while Pressrun is down.
import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import type { Config } from "../config/config.ts";
import { plainHost, twinName } from "../content/domains/names.ts";
import { readInstallation } from "../content/installation.ts";
import type { Db } from "../db/tables.ts";
import { messageOf, Unavailable } from "../errors.ts";
import type { Log } from "../log.ts";
import { hasMark, MARKS } from "../storage/marks.ts";
import { listSites, type PublicSite, publicFolder } from "../storage/public-links.ts";

const PAUSE_MS = { min: 1000, max: 60_000 };

/** Renews the list until `signal` aborts, and once more then. Closing a site does not wait for it: see `setMark`. */
export async function keepPublicHosts(
  { db, config, log }: { db: Db; config: Config; log: Log },
  signal: AbortSignal,
): Promise<void> {
  let logged = "";
  const renew = (): Promise<void> =>
    listPublicHosts(db, config).catch((error: unknown) => {
      if (error instanceof Unavailable || messageOf(error) === logged) return;
      logged = messageOf(error);
      log.warn({ err: error }, "The list of public hosts could not be renewed");
    });
  while (!signal.aborted) {
    const started = performance.now();
    await renew();
    // With very many sites, this takes a hundredth of the time.
    const pauseMs = Math.min(Math.max(PAUSE_MS.min, 100 * (performance.now() - started)), PAUSE_MS.max);
    await setTimeout(pauseMs, undefined, { signal }).catch(() => {});
  }
  await renew();
}

/** For a command, which may have changed a host while no server runs. Only a server begins the list. */
export async function renewPublicHosts(db: Db, config: Config): Promise<void> {
  if (existsSync(publicFolder(config.dataDir))) await listPublicHosts(db, config);
}

async function listPublicHosts(db: Db, { dataDir, bucket }: Config): Promise<void> {
  // With a bucket, any live folder is left over from before it.
  const sites = bucket ? [] : await publicSites(db);
  // A mark comes before its commit, so it may know more than the database.
  const open = sites.filter(({ slug }) => !MARKS.some((mark) => hasMark(dataDir, slug, mark)));
  await listSites(dataDir, open);
}

async function publicSites(db: Db): Promise<PublicSite[]> {
  const { url, sites_domain } = await readInstallation(db);
  const admin = new URL(url);
  const isAdmin = (host: string): boolean => host === plainHost(admin.hostname);
  // As in the built-in host, the server's own names outrank a domain that was approved before they changed.
  const isFree = (host: string): boolean => !isAdmin(host) && !host.endsWith(`.${sites_domain}`);
  const withPort = (host: string): string => (admin.port ? `${host}:${admin.port}` : host);
  const sites = await db
    .selectFrom("sites")
    .leftJoin("domains", (join) => join.onRef("site_id", "=", "sites.id").on("approved_at", "is not", null))
    .select(["slug", "url", "visibility", "domains.name as domain"])
    .where("visibility", "in", ["public", "hidden"])
    .where("suspended_at", "is", null)
    .execute();
  return sites.map(({ slug, url, visibility, domain }) => {
    const own = domain && isFree(domain) ? [domain] : [];
    const twins = own.map((name): [string, string] => [twinName(name), withPort(name)]);
    return {
      slug,
      hosts: [`${slug}.${sites_domain}`, ...own].filter((host) => !isAdmin(host)),
      moved: twins.filter(([twin]) => isFree(twin)),
      path: foldersOf(url),
      isHidden: visibility === "hidden",
    };
  });
}

/** An owner types the URL, so a path that could lead out of a folder counts as none. */
function foldersOf(url: string): string[] {
  try {
    const names = new URL(url).pathname.split("/").filter(Boolean).map(decodeURIComponent);
    return names.some((name) => /^\.|[/\\\0]/.test(name) || Buffer.byteLength(name) > 255) ? [] : names;
  } catch {
    return [];
  }
}
