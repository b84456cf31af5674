// A file reaches readers only through what uses it. So a contributor may touch one that nothing uses but their drafts.
import type { Edit } from "../content/sites/edit.ts";
import { hasRole, requireRole, type SiteView } from "../content/sites/roles.ts";
import type { Db } from "../db/tables.ts";
import { usesOfEach } from "./uses.ts";

/** The first of these names that is out of the actor's reach. It need not be a file's: a live page may name a missing one. */
export async function firstInUse(db: Db, site: SiteView, names: string[]): Promise<string | undefined> {
  if (hasRole(site, "author")) return undefined;
  const uses = await usesOfEach(db, site, names);
  return names.find((name) =>
    uses
      .get(name)
      ?.some(({ where, state }) => where !== "post" || (state !== "draft" && state !== "trashed")),
  );
}

/** Vouches for a contributor's edit of these files, or refuses it. */
export async function requireUnseen(db: Db, site: SiteView, edit: Edit, names: string[]): Promise<void> {
  const used = await firstInUse(db, site, names);
  if (used) requireRole(site, "author", `Changing ${used}, which is used outside your drafts,`);
  edit.unseen();
}
