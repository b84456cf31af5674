import { randomUUID } from "node:crypto";
import { type Selectable, sql } from "kysely";
import { installationTransaction, lockSite } from "../../db/locks.ts";
import { countOf, type Paged, paged, type Search } from "../../db/query.ts";
import type { Db, Tables } from "../../db/tables.ts";
import { mentions } from "../../db/typed-search.ts";
import { Conflict, Invalid, NotFound } from "../../errors.ts";
import { now } from "../../time.ts";
import { formerHosts, readInstallation } from "../installation.ts";
import { record } from "../sites/activity.ts";
import { editSite } from "../sites/edit.ts";
import type { Actor, SiteView } from "../sites/roles.ts";
import { saveSettings } from "../sites/settings.ts";
import { siteById } from "../sites/site.ts";
import { holderOf } from "../sites/slugs.ts";
import { formerName } from "./former.ts";
import { bareName, readDomainName, refuseServerNames, twinName } from "./names.ts";

export type Domain = Selectable<Tables["domains"]>;
export type SiteDomain = Pick<Domain, "name" | "approved_at"> & { slug: string };
export type ListedDomain = Domain & { slug: string; title: string; owner: string | null };

export function domainOf(db: Db, site: { id: number }): Promise<Domain | undefined> {
  return db.selectFrom("domains").selectAll().where("site_id", "=", site.id).executeTakeFirst();
}

export function domainById(db: Db, id: number): Promise<Domain> {
  return db
    .selectFrom("domains")
    .selectAll()
    .where("id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("That domain has been removed from its site."));
}

/** The approved domain that covers a host name, or else one of the claims on it. */
export function domainAt(db: Db, host: string): Promise<SiteDomain | undefined> {
  return db
    .selectFrom("domains")
    .innerJoin("sites", "sites.id", "domains.site_id")
    .select(["name", "approved_at", "slug"])
    .where("bare_name", "=", bareName(host))
    .limit(1)
    .executeTakeFirst();
}

export async function isFormerDomain(db: Db, host: string): Promise<boolean> {
  const former = db.selectFrom("former_domains").selectAll().where("bare_name", "=", bareName(host));
  return (await former.executeTakeFirst()) !== undefined;
}

/** Call it when a domain, or its site, is about to go. */
export async function retireDomain(db: Db, domain: Domain | undefined): Promise<void> {
  if (!domain?.approved_at) return;
  await db
    .insertInto("former_domains")
    .values({ bare_name: domain.bare_name })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** For the operator: every site's domain, with rival claims side by side. */
export function allDomains(db: Db): Promise<ListedDomain[]> {
  return listed(withSites(db)).execute();
}

/** The filters are `waiting` and `approved`. Without one, those that wait come first. */
export async function listDomains(db: Db, { q, filter, page }: Search): Promise<Paged<ListedDomain>> {
  let found = withSites(db);
  if (q) found = found.where(mentions(["name", "slug", "title"], q));
  if (filter) found = found.where("approved_at", filter === "waiting" ? "is" : "is not", null);
  return paged(await countOf(found), page, (offset, limit) =>
    listed(found.orderBy(sql`approved_at is not null`)).offset(offset).limit(limit).execute(),
  );
}

function withSites(db: Db) {
  return db.selectFrom("domains").innerJoin("sites", "sites.id", "domains.site_id");
}

function listed(domains: ReturnType<typeof withSites>) {
  return domains
    .selectAll("domains")
    .select(["slug", "title"])
    .select((query) =>
      query
        .selectFrom("memberships")
        .innerJoin("users", "users.id", "memberships.user_id")
        .select("email")
        .whereRef("memberships.site_id", "=", "domains.site_id")
        .where("role", "=", "owner")
        .orderBy("users.id")
        .limit(1)
        .as("owner"),
    )
    .orderBy("bare_name")
    .orderBy("domains.id");
}

/** Several sites may claim one name, so that a false claim cannot keep its owner out. */
export function claimDomain(db: Db, site: SiteView, input: unknown): Promise<void> {
  return installationTransaction(db, async (tx) => {
    const name = readDomainName(input);
    refuseServerNames(await readInstallation(tx), name);
    await refuseFormerName(tx, site, name);
    const own = await domainOf(tx, site);
    if (own) throw new Conflict(`This site already has the domain ${own.name}. Remove that first.`);
    if ((await domainAt(tx, name))?.approved_at)
      throw new Invalid(`Another site has ${name}. If it is yours, ask the server’s operator.`, "domain");
    await tx
      .insertInto("domains")
      .values({ site_id: site.id, name, bare_name: bareName(name), token: randomUUID(), created_at: now() })
      .execute();
    await record(tx, site, `Claimed the domain ${name}`);
  });
}

/** Makes the domain its site's URL, and drops other sites' claims on it. */
export function approveDomain(db: Db, { id }: { id: number }, actor?: Actor): Promise<void> {
  return installationTransaction(db, async (tx) => {
    const domain = await domainById(tx, id);
    if (domain.approved_at) return;
    const installation = await readInstallation(tx);
    refuseServerNames(installation, domain.name);
    await refuseFormerName(tx, { id: domain.site_id }, domain.name);
    await lockSite(tx, { id: domain.site_id });
    const site = { ...(await siteById(tx, domain.site_id)), actor };
    await tx.deleteFrom("domains").where("bare_name", "=", domain.bare_name).where("id", "!=", id).execute();
    await tx
      .updateTable("domains")
      .set({ approved_at: now(), previous_url: site.url })
      .where("id", "=", id)
      .execute();

    const url = new URL(installation.url);
    url.hostname = domain.name;
    // A blog that moves here from example.org/blog/ keeps its addresses.
    if (isAt(site.url, domain)) url.pathname = new URL(site.url).pathname;
    await changeUrl(tx, site, url.href, `Moved to ${domain.name}`);
  });
}

/** The site gets back the URL that it had, unless it has since been given another. */
export function removeDomain(db: Db, { id }: { id: number }, actor?: Actor): Promise<void> {
  return installationTransaction(db, async (tx) => {
    const domain = await domainById(tx, id);
    await retireDomain(tx, domain);
    await tx.deleteFrom("domains").where("id", "=", id).execute();
    await lockSite(tx, { id: domain.site_id });
    const site = { ...(await siteById(tx, domain.site_id)), actor };
    const cause = `Removed the domain ${domain.name}`;
    if (domain.previous_url !== null && isAt(site.url, domain))
      await changeUrl(tx, site, domain.previous_url, cause);
    else await record(tx, site, cause);
  });
}

/** A site may take its own old host as a domain, and so stay where it was. */
async function refuseFormerName(db: Db, site: { id: number }, name: string): Promise<void> {
  const hosts = await formerHosts(db);
  for (const host of [name, twinName(name)]) {
    const former = formerName(hosts, host);
    const holder = former?.kind === "former" && (await holderOf(db, former.slug));
    if (holder && holder.id !== site.id)
      throw new Invalid(`${host} was another site’s address, and still leads to it.`, "domain");
  }
}

function isAt(url: string, domain: Domain): boolean {
  return bareName(URL.parse(url)?.hostname ?? "") === domain.bare_name;
}

async function changeUrl(db: Db, site: SiteView, url: string, cause: string): Promise<void> {
  await editSite(db, site, cause, (tx) => saveSettings(tx, site, { url }));
}
