// Keeps the list of hosts that a proxy may serve from their files while Pressrun is down.
import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import type { Config } from "../config/config.ts";
import { plainHost, twinName } from "../content/domains/names.ts";
import { formerHosts, readInstallation } from "../content/installation.ts";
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

/** Each name leads where the built-in host sends it. */
async function publicSites(db: Db): Promise<PublicSite[]> {
  const { url, sites_domain } = await readInstallation(db);
  const admin = new URL(url);
  const sites = await db
    .selectFrom("sites")
    .leftJoin("domains", (join) => join.onRef("site_id", "=", "sites.id").on("approved_at", "is not", null))
    .select(["sites.id", "slug", "url", "visibility", "suspended_at", "domains.name as domain"])
    .execute();
  const formerHostsOf = await formerHostsOfSites(db, sites_domain);

  // A name goes to the first that takes it. A closed site keeps its names too.
  const taken = new Set([plainHost(admin.hostname)]);
  const take = (host: string): boolean => !taken.has(host) && Boolean(taken.add(host));
  const leadingTo = (to: string, hosts: string[]): PublicSite["moved"] =>
    hosts.filter(take).map((host) => [host, admin.port ? `${to}:${admin.port}` : to]);
  const named = sites.map((site) => {
    const { slug, domain } = site;
    const subdomain = `${slug}.${sites_domain}`;
    // The sites domain may have changed since the domain was approved.
    const own = domain && !domain.endsWith(`.${sites_domain}`) ? [domain] : [];
    const twins = own.flatMap((name) => leadingTo(name, [twinName(name)]));
    return { ...site, subdomain, hosts: [subdomain, ...own].filter(take), twins };
  });
  return named
    .filter(({ visibility, suspended_at }) => visibility !== "private" && !suspended_at)
    .map((site) => ({
      slug: site.slug,
      hosts: site.hosts,
      moved: [...site.twins, ...leadingTo(site.subdomain, formerHostsOf(site))],
      path: foldersOf(site.url),
      isHidden: site.visibility === "hidden",
    }));
}

/** Every slug that a site has had, under every domain that sites have been under. */
async function formerHostsOfSites(
  db: Db,
  sitesDomain: string,
): Promise<(site: { id: number; slug: string }) => string[]> {
  const former = (await formerHosts(db)).filter(({ kind }) => kind === "sites").map(({ name }) => name);
  const slugs = new Map<number, string[]>();
  for (const { site_id, slug } of await db.selectFrom("former_slugs").selectAll().execute())
    slugs.set(site_id, [...(slugs.get(site_id) ?? []), slug]);
  return ({ id, slug }) =>
    [slug, ...(slugs.get(id) ?? [])].flatMap((one) =>
      [sitesDomain, ...former].map((domain) => `${one}.${domain}`),
    );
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
