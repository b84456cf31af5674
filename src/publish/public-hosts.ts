// Keeps the list of hosts that a proxy may serve from their files while Pressrun is down.
import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import type { Config } from "../config/config.ts";
import { plainHost, twinName } from "../content/domains/names.ts";
import { type FormerHost, formerHosts, readInstallation } from "../content/installation.ts";
import type { Db } from "../db/tables.ts";
import { messageOf, Unavailable } from "../errors.ts";
import type { Log } from "../log.ts";
import { hasMark, MARKS } from "../storage/marks.ts";
import { type PublicSite, publicFolder, writePublicLinks } from "../storage/public-links.ts";

/** With very many sites, renewing takes about a hundredth of the time. */
const PAUSE_MS = { min: 1000, perSite: 5, max: 60_000 };

/** Renews the list until `signal` aborts, and once more then. Closing a site does not wait for it: see `setMark`. */
export async function keepPublicHosts(
  { db, config, log }: { db: Db; config: Config; log: Log },
  signal: AbortSignal,
): Promise<void> {
  let logged = "";
  let listed = 0;
  async function renew(): Promise<void> {
    try {
      listed = await listPublicHosts(db, config);
    } catch (error) {
      if (error instanceof Unavailable || messageOf(error) === logged) return;
      logged = messageOf(error);
      log.warn({ err: error }, "The list of public hosts could not be renewed");
    }
  }
  while (!signal.aborted) {
    await renew();
    const pauseMs = Math.min(PAUSE_MS.min + listed * PAUSE_MS.perSite, PAUSE_MS.max);
    await setTimeout(pauseMs, undefined, { signal }).catch(() => {});
  }
  await renew();
}

/** For a command, which may have changed a host while no server runs. Only a server begins the list. */
export async function renewPublicHosts(db: Db, config: Config): Promise<void> {
  if (existsSync(publicFolder(config.dataDir))) await listPublicHosts(db, config);
}

/** Gives the number of sites. */
async function listPublicHosts(db: Db, { dataDir, bucket }: Config): Promise<number> {
  // With a bucket, any live folder is left over from before it.
  const sites = bucket ? [] : await publicSites(db);
  // A mark comes before its commit, so it may know more than the database.
  const open = sites.filter(({ slug }) => !MARKS.some((mark) => hasMark(dataDir, slug, mark)));
  await writePublicLinks(dataDir, open);
  return open.length;
}

/**
 * A name that would redirect gets the site's files too. The name that it leads to may be so new that it cannot be
 * reached yet, and a browser would remember the redirect.
 */
async function publicSites(db: Db): Promise<PublicSite[]> {
  const { url, sites_domain } = await readInstallation(db);
  const sites = await db
    .selectFrom("sites")
    .leftJoin("domains", (join) => join.onRef("site_id", "=", "sites.id").on("approved_at", "is not", null))
    .select(["sites.id", "slug", "url", "visibility", "suspended_at", "domains.name as domain"])
    .execute();
  const formerSlugs = new Map<number, string[]>();
  for (const { site_id, slug } of await db.selectFrom("former_slugs").selectAll().execute())
    formerSlugs.set(site_id, [...(formerSlugs.get(site_id) ?? []), slug]);
  const former = await formerHosts(db);
  const formerNames = (kind: FormerHost["kind"]): string[] =>
    former.filter((host) => host.kind === kind).map(({ name }) => name);

  // A name goes to the first that takes it, in the built-in host's order. A closed site keeps its names too.
  const taken = new Set([plainHost(new URL(url).hostname)]);
  const take = (host: string): boolean => !taken.has(host) && Boolean(taken.add(host));
  const named = sites.map((site) => {
    const { id, slug, domain } = site;
    const slugs = [slug, ...(formerSlugs.get(id) ?? [])];
    // The sites domain may have changed since the domain was approved.
    const own = (domain ? [domain, twinName(domain)] : []).filter(
      (host) => !host.endsWith(`.${sites_domain}`),
    );
    return { ...site, slugs, hosts: [...under([sites_domain], slugs), ...own].filter(take) };
  });
  // Browsers may still hold sessions for these, which a site's scripts must not meet.
  for (const host of formerNames("admin")) taken.add(host);
  return named
    .filter(({ visibility, suspended_at }) => visibility !== "private" && !suspended_at)
    .map((site) => ({
      slug: site.slug,
      hosts: [...site.hosts, ...under(formerNames("sites"), site.slugs).filter(take)],
      path: foldersOf(site.url),
      isHidden: site.visibility === "hidden",
    }));
}

function under(domains: string[], slugs: string[]): string[] {
  return domains.flatMap((domain) => slugs.map((slug) => `${slug}.${domain}`));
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
