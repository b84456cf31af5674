import { counted } from "../../../amounts.ts";
import { isUnedited } from "../../../content/entries/imported.ts";
import { editSite } from "../../../content/sites/edit.ts";
import type { Site } from "../../../content/sites/site.ts";
import { countOf, inChunks } from "../../../db/query.ts";
import type { Db, Ref, Tx } from "../../../db/tables.ts";
import { removeFiles, sweepFiles } from "../../../media/remove.ts";
import { MediaStore } from "../../../media/store.ts";
import { mentionedNames } from "../../../media/uses.ts";
import { tryLock } from "../../../queue/locks.ts";
import { MAX_DUE, type Task } from "../../../queue/task.ts";
import type { Storage } from "../../../storage/storage.ts";
import type { Stores } from "../context.ts";
import { additionsOf, Writer } from "../writer.ts";

type SiteRef = Pick<Site, "id" | "slug" | "folder">;

const AT_ONCE = 200;

/** Undoes the imports whose process has died, also those of commands run beside the server. */
export function undoTask(stores: Stores): Task {
  const { db, config } = stores;
  const unfinished = db
    .selectFrom("imports")
    .innerJoin("sites", "sites.id", "imports.site_id")
    .select(["sites.id", "sites.slug", "sites.folder"])
    .where("state", "=", "running");
  return {
    name: "undo-import",
    atOnce: 1,
    everySeconds: 10,
    async due() {
      const abandoned = [];
      for (const { id } of await unfinished.limit(MAX_DUE).execute()) {
        const lock = await tryLock(config, "import", id);
        await lock?.release();
        if (lock) abandoned.push(id);
      }
      return abandoned;
    },
    async run(id) {
      const site = await unfinished.where("sites.id", "=", id).executeTakeFirst();
      if (site) await undoAbandoned(stores, site);
    },
  };
}

/** Leaves alone an import that still runs. */
export async function undoAbandoned({ db, config, storage }: Stores, site: SiteRef): Promise<void> {
  const lock = await tryLock(config, "import", site.id);
  if (lock) await undoUnfinished(db, storage, site).finally(lock.release);
}

/**
 * Keeps whatever someone has edited or begun to use, and looks for that in the transaction that deletes.
 * The caller holds the site's import lock. If this is cut short, running it again finishes it.
 */
export async function undoUnfinished(db: Db, storage: Storage, site: SiteRef): Promise<void> {
  const unfinished = db.selectFrom("imports").select("id").where("site_id", "=", site.id);
  for (const { id } of await unfinished.where("state", "=", "running").execute()) {
    const writer = new Writer(db, site, id);
    await removeEntries(db, writer);
    for (const kind of ["category", "byline"] as const) {
      const added = (await additionsOf(db, id, kind).execute()).map(({ record_id }) => record_id);
      for (const some of inChunks(added, AT_ONCE))
        await writer.write((tx) => removeChoices(tx, site, id, kind, some));
    }
    const store = new MediaStore(storage, site);
    await writer.write((tx) => removeMedia(tx, store, id));
    await sweepFiles(db, store);
    await editSite(db, { id: site.id }, "Undid an import", async (tx, edit) => {
      const kept = await countOf(tx.selectFrom("entries").where("import_id", "=", id));
      if (kept === 0) edit.nothingPublic();
      else
        edit.describe(
          `Undid an import, and kept ${counted(kept, "entry", "entries")} that had been worked on`,
        );
      await tx.deleteFrom("imports").where("id", "=", id).execute();
    });
  }
}

/** Their comments and redirects go with them. */
async function removeEntries(db: Db, writer: Writer): Promise<void> {
  const entries = await db.selectFrom("entries").select("id").where("import_id", "=", writer.id).execute();
  for (const some of inChunks(entries, AT_ONCE)) {
    const ids = some.map(({ id }) => id);
    // Trashing an entry, or moderating its comments, sets `changed`.
    await writer.write((tx) =>
      tx.deleteFrom("entries").where("id", "in", ids).where(isUnedited).where("changed", "=", 0).execute(),
    );
  }
}

/** The tables of what an entry chooses from, where a saved entry names its choice, and the editor's field. */
const CHOICES = {
  category: { table: "categories", users: "entry_categories", column: "category_id", field: "category_ids" },
  byline: { table: "bylines", users: "entries", column: "byline_id", field: "byline_id" },
} as const;

/** Removes those of the ids that no entry has chosen, saved or not. */
export async function removeChoices(
  tx: Tx,
  site: Ref,
  importId: number,
  kind: keyof typeof CHOICES,
  ids: number[],
): Promise<void> {
  const { table, users, column, field } = CHOICES[kind];
  const copies = await tx
    .selectFrom("working_copies")
    .select("fields")
    .where("site_id", "=", site.id)
    .execute();
  const unsaved = new Set(
    copies.flatMap(({ fields }) => JSON.parse(fields ?? "{}")[field] ?? []).map(Number),
  );
  await tx
    .deleteFrom(table)
    .where("id", "in", [0, ...ids.filter((id) => !unsaved.has(id))])
    .where("id", "in", additionsOf(tx, importId, kind))
    .where("id", "not in", tx.selectFrom(users).select(column).where(column, "in", ids))
    .execute();
}

/** All at once, so that the site's texts are read only once. Their bytes stay until `sweepFiles`. */
export async function removeMedia(tx: Tx, store: MediaStore, importId: number): Promise<void> {
  const added = tx
    .selectFrom("media")
    .select(["id", "name"])
    .where("id", "in", additionsOf(tx, importId, "media"));
  const files = await added.execute();
  if (files.length === 0) return;
  const mentioned = await mentionedNames(tx, store.site);
  await removeFiles(
    tx,
    store,
    files.filter(({ name }) => !mentioned.has(name)).map(({ id }) => id),
  );
}
