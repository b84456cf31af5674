// What each role may touch. Routes state the least role that they need; the rules about single records are here.
import { type Expression, type ExpressionBuilder, type SqlBool, sql } from "kysely";
import type { Role } from "../../db/tables/people.ts";
import type { Tables } from "../../db/tables.ts";
import { Forbidden } from "../../errors.ts";

export type { Role };

/** Each may do all that those before it may. */
export const ROLES: Record<Role, string> = {
  contributor: "Writes drafts for an editor to publish",
  author: "Writes and publishes their own posts",
  editor: "Changes all content",
  owner: "Changes everything, members and settings too",
};
export const ROLE_NAMES = Object.keys(ROLES) as Role[];

export const PUBLISHED_POST = "Changing a post that has been published";

/** Such as "an editor". */
export function aRole(role: string): string {
  return `${/^[aeiou]/.test(role) ? "an" : "a"} ${role}`;
}

/** Who is acting, and by what way. */
export interface Actor {
  /** None for a command. */
  userId: number | null;
  via: Tables["activities"]["via"];
  /** Set for a member, whom it limits. The operator and commands have every right. */
  role?: Role;
}

/**
 * A site as someone sees it. Queries that are given it keep to its actor's rights, and changes are put
 * down to that actor. Without one, the caller is Pressrun itself.
 */
export type SiteView = { id: number; actor?: Actor };

export const BY_COMMAND: Actor = { userId: null, via: "command" };

/** A user in the admin who is not acting as a member: they join, make a site, or are the operator. */
export function actorFor(user: { id: number }): Actor {
  return { userId: user.id, via: "admin" };
}

type Owned = { kind: "post" | "page"; author_id: number | null };

export function hasRole({ actor }: SiteView, least: Role): boolean {
  return !actor?.role || ROLE_NAMES.indexOf(actor.role) >= ROLE_NAMES.indexOf(least);
}

export function requireRole(site: SiteView, least: Role, action = "This"): void {
  if (hasRole(site, least)) return;
  const enough = ROLE_NAMES.slice(ROLE_NAMES.indexOf(least)).map(aRole);
  const who = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(enough);
  throw new Forbidden(`${action} takes ${who} of the site, and you are ${aRole(site.actor?.role ?? "")}.`);
}

export function mayOpen(site: SiteView, entry: Owned): boolean {
  return hasRole(site, "editor") || (entry.kind === "post" && entry.author_id === site.actor?.userId);
}

export function requireOwnEntry(site: SiteView, entry: Owned): void {
  if (mayOpen(site, entry)) return;
  requireRole(site, "editor", entry.kind === "post" ? "Working on someone else’s post" : "Working on a page");
}

/** Whether an entry that the actor may open is also theirs to change. `editSite` enforces it. */
export function mayChange(site: SiteView, entry: { status: string }): boolean {
  return entry.status === "draft" || hasRole(site, "author");
}

/** `mayOpen` as the condition of a query. */
export function isOpenTo(site: SiteView): (row: ExpressionBuilder<Tables, "entries">) => Expression<SqlBool> {
  return (row) =>
    hasRole(site, "editor") ? sql.lit(true) : row.and({ kind: "post", author_id: site.actor?.userId ?? 0 });
}

export function mayChangeFile(site: SiteView, file: { uploader_id: number | null }): boolean {
  return hasRole(site, "editor") || file.uploader_id === site.actor?.userId;
}

export function requireOwnFile(site: SiteView, file: { uploader_id: number | null }): void {
  if (!mayChangeFile(site, file)) requireRole(site, "editor", "Changing someone else’s file");
}
