// Host names from before a slug, the sites domain or the admin's address changed.
import type { Db, Ref } from "../../db/tables.ts";
import { hostedOrigin } from "../addresses.ts";
import { type FormerHost, formerHosts, readInstallation } from "../installation.ts";
import { formerSlugsOf } from "../sites/slugs.ts";
import { slugIn } from "./names.ts";

export type FormerName = { kind: "former-admin" | "vacant" } | { kind: "former"; slug: string };

/** What a host name stood for under the server's earlier settings. */
export function formerName(former: FormerHost[], host: string): FormerName | undefined {
  if (former.some(({ kind, name }) => kind === "admin" && name === host)) return { kind: "former-admin" };
  const domains = former.filter(({ kind, name }) => kind === "sites" && host.endsWith(`.${name}`));
  const slug = domains.map(({ name }) => slugIn(host, name)).find(Boolean);
  if (slug) return { kind: "former", slug };
  return domains.length > 0 ? { kind: "vacant" } : undefined;
}

/** Every origin on the built-in host that leads to the site, its present one first. Old links and apps name them. */
export async function hostedOrigins(db: Db, site: Ref & { slug: string }): Promise<string[]> {
  const { url, sites_domain } = await readInstallation(db);
  const former = (await formerHosts(db)).filter(({ kind }) => kind === "sites");
  const slugs = [site.slug, ...(await formerSlugsOf(db, site))];
  return [sites_domain, ...former.map(({ name }) => name)].flatMap((sites_domain) =>
    slugs.map((slug) => hostedOrigin({ url, sites_domain }, slug)),
  );
}
