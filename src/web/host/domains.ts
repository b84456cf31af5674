import { isIP } from "node:net";
import { LRUCache } from "lru-cache";
import type { Config } from "../../config/config.ts";
import { domainAt } from "../../content/domains/domains.ts";
import { plainHost } from "../../content/domains/names.ts";
import { queryText } from "../forms.ts";
import type { Routes } from "../services.ts";
import { type Directory, isServed, type KnownDomain } from "./directory.ts";
import { type HostedSite, hostedSites } from "./hosted-site.ts";

/** What a host name stands for. `vacant` is a name that is, or may be, a tenant's, but has no site. */
type Name =
  | { kind: "admin" | "unknown" | "vacant" }
  | { kind: "subdomain" | "domain"; slug: string }
  | { kind: "twin"; slug: string; of: string };

/** Where a request for a host name goes. */
export type Destination =
  | { kind: "admin" | "unknown" | "vacant" | "suspended" }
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
    fetchMethod: async (host) => byDomain(host, await directory.domain(host)),
  });
  const siteOf = hostedSites(directory);
  function checked(name: Name): Destination | Promise<Destination> {
    if (!("slug" in name)) return name;
    const site = siteOf(name.slug);
    return site instanceof Promise
      ? site.then((found) => destinationAt(name, found))
      : destinationAt(name, site);
  }
  return (host) => {
    const known = byName(host) ?? recent.get(host);
    return known ? checked(known) : recent.forceFetch(host).then(checked);
  };
}

function destinationAt(name: Extract<Name, { slug: string }>, site: HostedSite): Destination {
  if (!isServed(site.standing)) return { kind: site.standing === "gone" ? "vacant" : "suspended" };
  return name.kind === "twin" ? { kind: "twin", site, of: name.of } : { kind: name.kind, site };
}

/** Caddy asks here before it gets a certificate for a name. */
export const tlsCheck: Routes = (app, { db, config }) => {
  const byName = serverNames(config);

  async function isOurs(host: string): Promise<boolean> {
    const found = byName(host) ?? byDomain(host, await domainAt(db, host));
    if (found.kind !== "subdomain") return ["admin", "domain", "twin"].includes(found.kind);
    return Boolean(
      await db.selectFrom("sites").select("id").where("slug", "=", found.slug).executeTakeFirst(),
    );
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
      const slug = host.slice(0, -suffix.length);
      return /^[a-z0-9-]{1,63}$/.test(slug) ? { kind: "subdomain", slug } : { kind: "vacant" };
    }
    const isDomain = host.includes(".") && host.length <= MAX_HOST_LENGTH && !isIP(host);
    return isDomain ? undefined : { kind: "unknown" };
  };
}

function byDomain(host: string, domain: KnownDomain | undefined): Name {
  if (!domain) return { kind: "unknown" };
  if (domain === "former" || !domain.approved_at) return { kind: "vacant" };
  const { slug, name } = domain;
  return name === host ? { kind: "domain", slug } : { kind: "twin", slug, of: name };
}
