// A contributor changes nothing that readers see. `editSite` holds each of their edits against that before it
// commits, so a route or a feature that has never heard of contributors is refused to them, not open.
import { inChunks, inSite } from "../../db/query.ts";
import type { Tx } from "../../db/tables.ts";
import { hasRole, PUBLISHED_POST, requireRole, type SiteView } from "./roles.ts";

/** What an edit says that it changed. */
export interface Reach {
  entryIds: number[];
  /** It went beyond those entries, and nobody vouched that readers see none of that. */
  mayBeSeen: boolean;
}

/** Call it before the change, and what it gives after. Others than contributors need no check, and get none. */
export async function keepToDrafts(tx: Tx, site: SiteView): Promise<(reach: Reach) => Promise<void>> {
  if (hasRole(site, "author")) return async () => {};
  const drafts = tx
    .selectFrom("entries")
    .select("id")
    .where(inSite(site.id))
    .where((row) => row.and({ kind: "post", status: "draft", author_id: site.actor?.userId ?? 0 }));
  const before = new Set((await drafts.execute()).map(({ id }) => id));
  const { lastId } = await tx
    .selectFrom("entries")
    .select(({ fn }) => fn.max<number | null>("id").as("lastId"))
    .executeTakeFirstOrThrow();

  return async ({ entryIds, mayBeSeen }) => {
    if (entryIds.some((id) => id <= (lastId ?? 0) && !before.has(id)))
      requireRole(site, "author", PUBLISHED_POST);
    for (const ids of inChunks([...new Set(entryIds)])) {
      const after = await drafts.where("id", "in", ids).execute();
      if (after.length < ids.length) requireRole(site, "author", "Publishing");
    }
    if (mayBeSeen) requireRole(site, "author", "Changing what readers see");
  };
}
