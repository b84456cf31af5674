// A file reaches readers only through what uses it. So a contributor may touch one that nothing uses but their drafts,
// and none of those may wait for review, or the editor would publish another picture than they saw.
import type { Edit } from "../content/sites/edit.ts";
import { hasRole, requireRole, type SiteView } from "../content/sites/roles.ts";
import type { Db } from "../db/tables.ts";
import { type Use, usesOfEach } from "./uses.ts";

/** The first of these names that is out of the actor's reach. It need not be a file's: a live page may name a missing one. */
export async function firstInUse(db: Db, site: SiteView, names: string[]): Promise<string | undefined> {
  if (hasRole(site, "author")) return undefined;
  const uses = await usesOfEach(db, site, names);
  const waiting = await db
    .selectFrom("entries")
    .select("id")
    .where((row) => row.and({ site_id: site.id, review_requested: 1, author_id: site.actor?.userId ?? 0 }))
    .execute();
  const isTheirs = ({ where, state, id }: Use): boolean =>
    where === "post" && (state === "trashed" || (state === "draft" && !waiting.some((one) => one.id === id)));
  return names.find((name) => !(uses.get(name) ?? []).every(isTheirs));
}

/** Vouches for a contributor's edit of these files, or refuses it. */
export async function requireUnseen(db: Db, site: SiteView, edit: Edit, names: string[]): Promise<void> {
  const used = await firstInUse(db, site, names);
  if (used) requireRole(site, "author", `Changing ${used}, which is in review or used outside your drafts,`);
  edit.unseen();
}
