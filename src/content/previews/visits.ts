// A visit lets one browser see a member's drafts on the site itself. The admin issues a ticket, and the site's
// origin exchanges it for the token of a cookie, so the admin's session never goes there.
import type { Db } from "../../db/tables.ts";
import { newToken, tokenHash } from "../../storage/secrets.ts";
import { inSeconds, now } from "../../time.ts";
import { hostedOrigin, siteUrl, Urls } from "../addresses.ts";
import { domainOf } from "../domains/domains.ts";
import { readInstallation } from "../installation.ts";
import type { Site } from "../sites/site.ts";

const TICKET_SECONDS = 60;

/** Where a ticket or a cookie was shown. Each works for one site under one host name. */
export interface Place {
  slug: string;
  host: string;
}

export interface Visit {
  id: number;
  /** With the member's rights as they are now. */
  site: Site;
}

/** The site on the built-in host: at its own domain if its URL is there, and else at its subdomain. */
export async function hostedUrls(db: Db, site: Site): Promise<Urls> {
  const installation = await readInstallation(db);
  const { hostname, pathname } = new URL(siteUrl(installation, site));
  const url = new URL(hostedOrigin(installation, site.slug));
  const domain = site.url ? await domainOf(db, site) : undefined;
  if (domain?.approved_at && domain.name === hostname) url.hostname = hostname;
  return new Urls(url.origin + pathname);
}

/** False for a site that readers get from another server, such as a deploy target. */
export async function isHostedHere(db: Db, site: Site): Promise<boolean> {
  return !site.url || new URL(site.url).origin === (await hostedUrls(db, site)).origin;
}

/** `session` is the token of the member's sign-in, with which the visit ends. */
export async function issueVisit(db: Db, site: Site, session: string, host: string): Promise<string> {
  const ticket = newToken();
  await db
    .deleteFrom("visits")
    .where("site_id", "=", site.id)
    .where("ticket_expires_at", "<", now())
    .execute();
  await db
    .insertInto("visits")
    .values({
      site_id: site.id,
      session_hash: tokenHash(session),
      host,
      token_hash: tokenHash(ticket),
      ticket_expires_at: inSeconds(TICKET_SECONDS),
    })
    .execute();
  return ticket;
}

/** Gives the cookie's token, to the first that shows the ticket in time. */
export async function beginVisit(db: Db, { slug, host }: Place, ticket: string): Promise<string | undefined> {
  const token = newToken();
  const visit = await db
    .updateTable("visits")
    .set({ token_hash: tokenHash(token), ticket_expires_at: null })
    .where((row) => row.and({ token_hash: tokenHash(ticket), host }))
    .where("site_id", "=", db.selectFrom("sites").select("id").where("slug", "=", slug))
    .where("ticket_expires_at", ">", now())
    .returning(["id", "site_id", "session_hash"])
    .executeTakeFirst();
  if (!visit) return undefined;
  // The browser is about to lose their cookie.
  await db
    .deleteFrom("visits")
    .where((row) => row.and({ site_id: visit.site_id, session_hash: visit.session_hash, host }))
    .where("ticket_expires_at", "is", null)
    .where("id", "<", visit.id)
    .execute();
  return token;
}

/** None once the member has signed out or left, or while they or the site are suspended. */
export async function findVisit(db: Db, { slug, host }: Place, token: string): Promise<Visit | undefined> {
  const found = await db
    .selectFrom("visits")
    .innerJoin("sites", "sites.id", "visits.site_id")
    .innerJoin("sessions", "sessions.token_hash", "visits.session_hash")
    .innerJoin("users", "users.id", "sessions.user_id")
    .innerJoin("memberships", (join) =>
      join.onRef("memberships.site_id", "=", "sites.id").onRef("memberships.user_id", "=", "users.id"),
    )
    .selectAll("sites")
    .select(["visits.id as visitId", "users.id as userId", "memberships.role"])
    .where((row) =>
      row.and({ "visits.token_hash": tokenHash(token), "visits.host": host, "sites.slug": slug }),
    )
    .where("ticket_expires_at", "is", null)
    .where("sessions.expires_at", ">", now())
    .where("users.suspended_at", "is", null)
    .where("sites.suspended_at", "is", null)
    .executeTakeFirst();
  if (!found) return undefined;
  const { visitId, userId, role, ...site } = found;
  return { id: visitId, site: { ...site, actor: { userId, via: "admin", role } } };
}

export async function endVisit(db: Db, token: string): Promise<void> {
  await db.deleteFrom("visits").where("token_hash", "=", tokenHash(token)).execute();
}
