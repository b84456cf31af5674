import type { Selectable } from "kysely";
import { hasHadSlug } from "../../db/query.ts";
import type { Db, Tables } from "../../db/tables.ts";
import { NotFound } from "../../errors.ts";
import type { Actor, SiteView } from "./roles.ts";

export type Site = Selectable<Tables["sites"]> & SiteView;

/** A former slug finds it too. */
export function siteBySlug(db: Db, slug: string): Promise<Site> {
  return db
    .selectFrom("sites")
    .selectAll()
    .where(hasHadSlug(slug))
    .executeTakeFirstOrThrow(() => new NotFound(`There is no site “${slug}”.`));
}

export function siteById(db: Db, id: number): Promise<Site> {
  return db
    .selectFrom("sites")
    .selectAll()
    .where("id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such site."));
}

/** A site that the user is no member of does not exist for them. One that they are is limited to their role. */
export async function memberSite(
  db: Db,
  user: { id: number },
  id: number,
  via: Actor["via"] = "admin",
): Promise<Site> {
  const { role, ...site } = await db
    .selectFrom("sites")
    .innerJoin("memberships", "memberships.site_id", "sites.id")
    .selectAll("sites")
    .select("role")
    .where("user_id", "=", user.id)
    .where("sites.id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such site, or you are not one of its members."));
  return { ...site, actor: { userId: user.id, via, role } };
}

export function sitesOf(
  db: Db,
  user: { id: number },
  limit?: number,
): Promise<Pick<Site, "id" | "slug" | "title" | "url">[]> {
  return db
    .selectFrom("sites")
    .innerJoin("memberships", "memberships.site_id", "sites.id")
    .select(["sites.id", "slug", "title", "url"])
    .where("user_id", "=", user.id)
    .orderBy("memberships.site_id")
    .$if(limit !== undefined, (query) => query.limit(limit ?? 0))
    .execute();
}
