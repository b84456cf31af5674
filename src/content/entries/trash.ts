import type { Db, Tx } from "../../db/tables.ts";
import { Conflict } from "../../errors.ts";
import { type Instant, now } from "../../time.ts";
import { TRASHED, withdrawPosts } from "../newsletters/requests.ts";
import { movingEntry } from "../redirects/moves.ts";
import { editSite } from "../sites/edit.ts";
import type { Site } from "../sites/site.ts";
import { type EntryKind, findEntry, nameOf } from "./entry.ts";
import { handOverTranslations } from "./translations.ts";

export function trashEntry(db: Db, site: Site, kind: EntryKind, id: number): Promise<void> {
  return setDeleted(db, site, kind, id, now());
}

export function restoreEntry(db: Db, site: Site, kind: EntryKind, id: number): Promise<void> {
  return setDeleted(db, site, kind, id, null);
}

/** Only from the trash, so that no single request can destroy an entry. */
export function purgeEntry(db: Db, site: Site, kind: EntryKind, id: number): Promise<void> {
  return editSite(db, site, `Purged a ${kind}`, async (tx, edit) => {
    const entry = await findEntry(tx, site, kind, id);
    edit.describe(`Deleted “${nameOf(entry)}” for good`);
    if (!entry.deleted_at) throw new Conflict(`“${nameOf(entry)}” is not in the trash. Move it there first.`);
    if (entry.status === "draft") edit.unseen();
    await handOverTranslations(tx, site, [id]);
    await tx.deleteFrom("entries").where("site_id", "=", site.id).where("id", "=", id).execute();
  });
}

function setDeleted(
  db: Db,
  site: Site,
  kind: EntryKind,
  id: number,
  deleted_at: Instant | null,
): Promise<void> {
  return editSite(db, site, "", async (tx: Tx, edit) => {
    const entry = await findEntry(tx, site, kind, id);
    edit.describe(`${deleted_at ? "Trashed" : "Restored"} “${nameOf(entry)}”`);
    edit.onlyEntries([id]);
    if (deleted_at && kind === "post") await withdrawPosts(tx, site, [id], TRASHED);
    await movingEntry(tx, site, id, () =>
      tx
        .updateTable("entries")
        .set({ deleted_at })
        .where("site_id", "=", site.id)
        .where("id", "=", id)
        .execute(),
    );
  });
}
