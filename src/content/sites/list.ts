import type { Db } from "../../db/tables.ts";
import { siteUrl } from "../addresses.ts";
import { readInstallation } from "../installation.ts";
import type { Site } from "./site.ts";

export interface SiteInList extends Pick<Site, "id" | "slug" | "title" | "url" | "visibility"> {
  suspended: boolean;
  owners: string[];
  former_slugs: string[];
}

/** The whole installation's, by slug. */
export async function allSites(db: Db): Promise<SiteInList[]> {
  const installation = await readInstallation(db);
  const rows = db.selectFrom("sites").select(["id", "slug", "title", "url", "visibility", "suspended_at"]);
  const sites = new Map<number, SiteInList>();
  for (const { suspended_at, ...site } of await rows.orderBy("slug").execute()) {
    const url = siteUrl(installation, site);
    sites.set(site.id, { ...site, url, suspended: suspended_at !== null, owners: [], former_slugs: [] });
  }
  const owners = db
    .selectFrom("memberships")
    .innerJoin("users", "users.id", "user_id")
    .where("role", "=", "owner");
  for (const { site_id, email } of await owners.select(["site_id", "email"]).orderBy("email").execute())
    sites.get(site_id)?.owners.push(email);
  for (const { site_id, slug } of await db.selectFrom("former_slugs").selectAll().orderBy("slug").execute())
    sites.get(site_id)?.former_slugs.push(slug);
  return [...sites.values()];
}
