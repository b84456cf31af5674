import { spareFromUndo } from "../content/entries/imported.ts";
import { editSite } from "../content/sites/edit.ts";
import { requireStorage } from "../content/sites/quotas.ts";
import { isFitToShare } from "../db/tables/media.ts";
import type { Db, Tx } from "../db/tables.ts";
import { enqueue } from "../queue/enqueue.ts";
import { now } from "../time.ts";
import { findFile, lostFiles, MAX_ALT, type MediaFile } from "./library.ts";
import { numberedName } from "./names.ts";
import { type PreparedFile, prepareFile, type Upload } from "./prepare.ts";
import type { MediaStore } from "./store.ts";
import { firstInUse } from "./unseen.ts";
import { formerNames } from "./uses.ts";
import { variantFor } from "./variants.ts";

export interface Added {
  file: MediaFile;
  /** False if the library already had this content under this name. */
  isNew: boolean;
}

/** Adds a file to a site's library, or throws an `Invalid` that says why not. */
export async function addFile(db: Db, store: MediaStore, upload: Upload): Promise<Added> {
  return insertFile(db, store, await prepareFile(store, upload));
}

/** The quick half of `addFile`. If a transaction around it is rolled back, call `sweepFiles`. */
export async function insertFile(
  db: Db,
  store: MediaStore,
  prepared: PreparedFile,
  { isImported = false } = {},
): Promise<Added> {
  try {
    return await editSite(db, store.site, `Added ${prepared.name}`, async (tx, edit) => {
      // It gets a name that no live page shows, if its uploader may not publish.
      edit.unseen();
      const namesakes = await tx
        .selectFrom("media")
        .select(["id", "name", "hash"])
        .where("site_id", "=", store.site.id)
        .where("name", "like", prepared.name.replace(".", "%."))
        .execute();
      const byName = new Map(namesakes.map((file) => [file.name, file]));
      // Old links to a file that was renamed must not come to show another.
      const redirected = await formerNames(tx, store.site);
      for (let number = 1; ; number++) {
        const name = numberedName(prepared.name, number);
        const other = byName.get(name);
        if (!other && (redirected.has(name) || (await firstInUse(tx, store.site, [name])))) continue;
        if (!other) {
          edit.onlyNewMedia();
          return { file: await insertRow(tx, store, { ...prepared, name }), isNew: true };
        }
        if (other.hash !== prepared.hash) continue;
        // The stored bytes may have been lost or damaged.
        await store.keep(tx, prepared);
        if (prepared.kind === "image" && (await lostFiles(tx, store.site)).includes(name)) {
          await tx.updateTable("media").set(copiesToMake(prepared)).where("id", "=", other.id).execute();
          await enqueue(tx, "images", store.site.id);
        }
        if (!isImported) await spareFromUndo(tx, "media", other.id);
        return { file: await findFile(tx, store.site, other.id), isNew: false };
      }
    });
  } finally {
    await store.discard([prepared]);
  }
}

export async function insertRow(tx: Tx, store: MediaStore, prepared: PreparedFile): Promise<MediaFile> {
  const { name, kind, content_type, bytes, hash, width, height, firstSize } = prepared;
  await requireStorage(tx, store.site, bytes);
  const alt = [...prepared.alt.replace(/[\r\n\0]+/g, " ").trim()].slice(0, MAX_ALT).join("");
  const file = await tx
    .insertInto("media")
    .values({
      site_id: store.site.id,
      uploader_id: store.site.actor?.userId ?? null,
      name,
      kind,
      content_type,
      bytes,
      hash,
      width,
      height,
      alt,
      ...copiesToMake(prepared),
      ...(firstSize && { variants: JSON.stringify([variantFor(name, firstSize)]) }),
      created_at: now(),
    })
    .returningAll()
    .executeTakeFirstOrThrow();
  await store.keep(tx, prepared);
  // With a first size, the rest can wait until the queue next looks.
  if (firstSize) await store.keep(tx, firstSize);
  else if (file.variants === null || file.sharing === null) await enqueue(tx, "images", store.site.id);
  return file;
}

export function copiesToMake(file: PreparedFile): Pick<MediaFile, "variants" | "sharing"> {
  return {
    variants: file.resizable ? null : "[]",
    sharing: file.kind === "image" && !isFitToShare(file) ? null : "",
  };
}
