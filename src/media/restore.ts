// Brings back a file of an export as it was, so that the site is published byte for byte the same.
import { extname } from "node:path";
import { editSite } from "../content/sites/edit.ts";
import type { Db } from "../db/tables.ts";
import { Invalid } from "../errors.ts";
import { insertRow } from "./add.ts";
import { findFile, type MediaFile } from "./library.ts";
import { isSafeName } from "./names.ts";
import { type PreparedFile, prepareFile, type Upload } from "./prepare.ts";
import type { Content, MediaStore } from "./store.ts";
import { keepVariants, type StagedVariant } from "./variants.ts";

export interface ExportedFile extends Upload {
  /** Each is opened when its turn comes. Null if they had not been made yet. */
  variants: (() => Content | Promise<Content>)[] | null;
}

export interface PreparedRestore {
  file: PreparedFile;
  variants: StagedVariant[] | null;
}

const MAX_VARIANTS = 16;

/** Checks the file and its variants as uploads. What Pressrun stored is clean already, so it does not change. */
export async function prepareRestore(store: MediaStore, exported: ExportedFile): Promise<PreparedRestore> {
  const { name } = exported;
  const file = await prepareFile(store, exported, { withSize: !exported.variants });
  const variants: StagedVariant[] = [];
  try {
    if (!isSafeName(name) || extname(name) !== extname(file.name)) {
      throw new Invalid(`The name does not fit the file, which an upload would call ${file.name}.`);
    }
    if ((exported.variants?.length ?? 0) > (file.resizable ? MAX_VARIANTS : 0)) {
      throw new Invalid("The file has more sizes than Pressrun makes.");
    }
    for (const open of exported.variants ?? []) {
      const variant = await prepareFile(store, { name, content: await open() }, { withSize: false });
      const repeated = variants.some(({ width }) => width === variant.width);
      variants.push({ ...variant, width: variant.width ?? 0 });
      if (variant.content_type !== "image/webp" || repeated) {
        throw new Invalid("The image’s sizes must be WebP images of different widths.");
      }
    }
    return { file: { ...file, name }, variants: exported.variants && variants };
  } catch (error) {
    await store.discard([file, ...variants]);
    throw error;
  }
}

/** Refuses a name that is taken. If a transaction around it is rolled back, call `sweepFiles`. */
export async function insertRestored(
  db: Db,
  store: MediaStore,
  restore: PreparedRestore,
): Promise<MediaFile> {
  const { name } = restore.file;
  try {
    return await editSite(db, store.site, `Added ${name}`, async (tx) => {
      const namesake = tx.selectFrom("media").select("id").where("site_id", "=", store.site.id);
      if (await namesake.where("name", "=", name).executeTakeFirst()) {
        throw new Invalid(`The media library already has a file named ${name}.`);
      }
      const file = await insertRow(tx, store, restore.file);
      if (restore.variants) await keepVariants(tx, store, file, restore.variants);
      return findFile(tx, store.site, file.id);
    });
  } finally {
    await store.discard([restore.file, ...(restore.variants ?? [])]);
  }
}
