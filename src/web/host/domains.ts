import { isIP } from "node:net";
import { LRUCache } from "lru-cache";
import type { Config } from "../../config/config.ts";
import { domainAt } from "../../content/domains/domains.ts";
import { type FormerName, formerName } from "../../content/domains/former.ts";
import { plainHost, slugIn } from "../../content/domains/names.ts";
import { type FormerHost, formerHosts } from "../../content/installation.ts";
import { holderOf } from "../../content/sites/slugs.ts";
import { queryText } from "../forms.ts";
import type { Routes } from "../services.ts";
import { type Directory, isServed, type KnownDomain } from "./directory.ts";
import { type HostedSite, hostedSites } from "./hosted-site.ts";

/** What a host name stands for. `vacant` is a name that is, or may be, a tenant's, but has no site. */
type Name =
  | { kind: "admin" | "unknown" | "vacant" }
  | { kind: "subdomain" | "domain"; slug: string }
  | { kind: "twin"; slug: string; of: string }
  | FormerName;

type SiteName = Extract<Name, { slug: string }>;

/** Where a request for a host name goes. */
export type Destination =
  | { kind: "admin" | "unknown" | "former-admin" | "vacant" | "suspended" }
  | { kind: "moved"; to: string }
  | { kind: "subdomain" | "domain"; site: HostedSite }
  | { kind: "twin"; site: HostedSite; of: string };

/** Short, because a command in another process may change a domain. */
const REMEMBER_MS = 1000;
const MAX_HOST_LENGTH = 253;

/** Finds where host names lead. A name that is served needs the database at most once a second. */
export function destinations(
  config: Config,
  directory: Directory,
): (host: string) => Destination | Promise<Destination> {
  const byName = serverNames(config);
  const recent = new LRUCache<string, Name>({
    max: 10_000,
    ttl: REMEMBER_MS,
    // A look-up that is pushed out of the cache still has a request waiting for it.
    ignoreFetchAbort: true,
    fetchMethod: async (host) =>
      orFormer(byName(host) ?? byDomain(host, await directory.domain(host)), host, () =>
        directory.formerHosts(),
      ),
  });
  const siteOf = hostedSites(directory);

  function checked(name: Name, host: string): Destination | Promise<Destination> {
    if (!("slug" in name)) return name;
    const site = siteOf(name.slug);
    if (!(site instanceof Promise)) return destinationAt(name, site, config);
    return site.then((found) =>
      found.standing === "gone" ? afterRename(name, host) : destinationAt(name, found, config),
    );
  }

  /** Never remembered: after a rename back, two hosts would lead to each other. */
  async function afterRename(name: SiteName, host: string): Promise<Destination> {
    const slug = await directory.renamed(name.slug);
    if (slug) return destinationAt(name, await siteOf(slug), config);
    const wasAdmin = formerName(await directory.formerHosts(), host)?.kind === "former-admin";
    return { kind: wasAdmin ? "former-admin" : "vacant" };
  }

  return (host) => {
    const named = byName(host);
    const known = named && named.kind !== "vacant" ? named : recent.get(host);
    return known ? checked(known, host) : recent.forceFetch(host).then((name) => checked(name, host));
  };
}

/** An old name counts only where nothing of today's has taken its place. */
async function orFormer(name: Name, host: string, former: () => Promise<FormerHost[]>): Promise<Name> {
  if (name.kind !== "unknown" && name.kind !== "vacant") return name;
  return formerName(await former(), host) ?? name;
}

function destinationAt(name: SiteName, site: HostedSite, { sitesDomain }: Config): Destination {
  if (!isServed(site.standing)) return { kind: site.standing === "gone" ? "vacant" : "suspended" };
  if (name.kind === "former" || (name.kind === "subdomain" && name.slug !== site.slug))
    return { kind: "moved", to: `${site.slug}.${sitesDomain}` };
  return name.kind === "twin" ? { kind: "twin", site, of: name.of } : { kind: name.kind, site };
}

/** Caddy asks here before it gets a certificate for a name. */
export const tlsCheck: Routes = (app, { db, config }) => {
  const byName = serverNames(config);

  async function isOurs(host: string): Promise<boolean> {
    const named = byName(host) ?? byDomain(host, await domainAt(db, host));
    if (["admin", "domain", "twin"].includes(named.kind)) return true;
    if ("slug" in named && (await holderOf(db, named.slug))) return true;
    const former = formerName(await formerHosts(db), host);
    if (former?.kind === "former") return Boolean(await holderOf(db, former.slug));
    // No certificate is to be had for the name of a first trial.
    return former?.kind === "former-admin" && isDomainName(host);
  }

  app.get("/tls-check", async (request, reply) => {
    const ok = await isOurs(plainHost(queryText(request, "domain")));
    return reply.code(ok ? 200 : 404).send({ ok });
  });
};

/** The names that the settings decide. They outrank every tenant's domain. */
function serverNames({ url, sitesDomain }: Config): (host: string) => Name | undefined {
  const adminHost = url ? plainHost(new URL(url).hostname) : "localhost";
  const suffix = `.${sitesDomain}`;
  return (host) => {
    if (host === adminHost) return { kind: "admin" };
    if (host.endsWith(suffix)) {
      const slug = slugIn(host, sitesDomain);
      return slug ? { kind: "subdomain", slug } : { kind: "vacant" };
    }
    return isDomainName(host) ? undefined : { kind: "unknown" };
  };
}

function isDomainName(host: string): boolean {
  return host.includes(".") && host.length <= MAX_HOST_LENGTH && !isIP(host);
}

function byDomain(host: string, domain: KnownDomain | undefined): Name {
  if (!domain) return { kind: "unknown" };
  if (domain === "former" || !domain.approved_at) return { kind: "vacant" };
  const { slug, name } = domain;
  return name === host ? { kind: "domain", slug } : { kind: "twin", slug, of: name };
}
