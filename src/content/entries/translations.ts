// Entries that say the same in several languages form a star: each translation names the original, which names none.
import { inChunks, inSite } from "../../db/query.ts";
import type { Db, Ref, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { editSite } from "../sites/edit.ts";
import { mayOpen, type SiteView } from "../sites/roles.ts";
import { type Entry, type NewEntry, nameOf, stateOf } from "./entry.ts";
import type { EntryForm } from "./form.ts";

/** The original that a form gives an entry. The one that it names may be a translation itself. */
export async function originalFor(
  db: Db,
  site: SiteView,
  entry: NewEntry,
  { translation_of: wanted, unlink_ids }: EntryForm,
): Promise<number | null> {
  if (wanted === undefined)
    return unlink_ids?.includes(entry.translation_of ?? 0) ? null : entry.translation_of;
  if (wanted === null || wanted === entry.translation_of) return wanted;
  const refuse = (message: string): never => {
    throw new Invalid(message, "translation_of");
  };
  const other = await db
    .selectFrom("entries")
    .select([
      "id",
      "kind",
      "title",
      "slug",
      "translation_of",
      "author_id",
      "status",
      "published_at",
      "deleted_at",
    ])
    .where((row) => row.and({ site_id: site.id, kind: entry.kind, id: wanted }))
    .executeTakeFirst();
  if (!other || !(mayOpen(site, other) || stateOf(other) === "published"))
    return refuse(
      `A ${entry.kind} can only translate another ${entry.kind} of this site, and ${wanted} is none.`,
    );
  if (other.id === entry.id) refuse(`A ${entry.kind} cannot be a translation of itself.`);
  if (other.translation_of === entry.id)
    refuse(`“${nameOf(other)}” is a translation of this ${entry.kind}, so the two are linked already.`);
  return other.translation_of ?? other.id;
}

/** After a save: the `unlinked` leave the entry's group, and its own translations follow it to its new original. */
export async function settleTranslations(
  tx: Tx,
  site: SiteView,
  before: Entry,
  saved: Entry,
  unlinked: number[] = [],
): Promise<void> {
  const isJoining = saved.translation_of !== null && before.translation_of === null;
  if (!isJoining && unlinked.length === 0) return;
  const others = (await translationsOf(tx, site, [before.translation_of ?? before.id])).filter(
    ({ id }) => id !== saved.id,
  );
  const leaving = others.filter(({ id }) => unlinked.includes(id));
  // Whoever has the original may send any translation away.
  if (before.translation_of !== null && leaving.some((other) => !mayOpen(site, other)))
    throw new Invalid("Only an editor can unlink someone else’s translation.", "translation_of");
  await link(tx, site, leaving, null);
  const staying = others.filter((other) => !leaving.includes(other));
  if (isJoining) await link(tx, site, staying, saved.translation_of);
}

/** Call it before entries are deleted for good. Of each one's translations, the oldest becomes the original. */
export async function handOverTranslations(tx: Tx, site: SiteView, ids: number[]): Promise<void> {
  const going = new Set(ids);
  const left = (await translationsOf(tx, site, ids)).filter(({ id }) => !going.has(id));
  for (const original of new Set(left.map(({ translation_of }) => translation_of))) {
    const [heir, ...others] = left.filter(({ translation_of }) => translation_of === original);
    if (heir) await link(tx, site, others, heir.id);
  }
}

async function translationsOf(db: Db, site: Ref, originals: number[]) {
  const rows = db
    .selectFrom("entries")
    .select(["id", "kind", "author_id", "translation_of"])
    .where(inSite(site.id))
    .orderBy("id");
  const found = [];
  for (const some of inChunks(originals))
    found.push(...(await rows.where("translation_of", "in", some).execute()));
  return found;
}

/** It leaves their versions alone, so that nobody who is writing one of them meets a conflict. */
async function link(tx: Tx, site: SiteView, entries: Ref[], translation_of: number | null): Promise<void> {
  const ids = entries.map(({ id }) => id);
  if (ids.length === 0) return;
  await editSite(tx, site, "Linked translations", async (_, edit) => {
    edit.onlyEntries(ids);
    for (const some of inChunks(ids))
      await tx
        .updateTable("entries")
        .set({ translation_of })
        .where(inSite(site.id))
        .where("id", "in", some)
        .execute();
  });
}
