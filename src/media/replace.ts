import { extname } from "node:path";
import { requireImage } from "../content/pictures.ts";
import { editSite } from "../content/sites/edit.ts";
import { PICTURE_SETTINGS } from "../content/sites/fields.ts";
import { requireStorage } from "../content/sites/quotas.ts";
import { siteById } from "../content/sites/site.ts";
import type { MediaKind } from "../db/tables/media.ts";
import type { Db, Ref, Tx } from "../db/tables.ts";
import { Invalid } from "../errors.ts";
import { copiesToMake } from "./add.ts";
import { publishedNames } from "./follow.ts";
import { findFile, type MediaFile } from "./library.ts";
import { numberedName } from "./names.ts";
import { type PreparedFile, prepareFile, type Upload } from "./prepare.ts";
import { sweepFiles } from "./remove.ts";
import { changeFile, clashOf, requireMayChange } from "./rename.ts";
import { type Copies, stageCopies, stagedIn } from "./resizer.ts";
import { keepSharingCopy } from "./sharing.ts";
import type { MediaStore } from "./store.ts";
import { requireUnseen } from "./unseen.ts";
import { keepVariants } from "./variants.ts";

const KINDS: Record<MediaKind, string> = {
  image: "a picture",
  audio: "a sound file",
  video: "a video",
  file: "a document",
};

/**
 * Puts an upload in a file's place, and gives the file as it is then. It keeps its name, unless the type differs.
 * Its copies are made first, so that readers go from the whole old picture to the whole new one.
 */
export async function replaceFile(db: Db, store: MediaStore, id: number, upload: Upload): Promise<MediaFile> {
  const { site } = store;
  const found = await findFile(db, site, id);
  await requireMayChange(db, site, found, "Replacing");
  const prepared = await prepareFile(store, upload, { withSize: false });
  const copies: Copies = { variants: [] };
  try {
    if (prepared.kind !== found.kind) {
      throw new Invalid(
        `${found.name} is ${KINDS[found.kind]}, so ${KINDS[prepared.kind]} cannot take its place. Upload that as a new file.`,
      );
    }
    await stageCopies(store, { ...prepared, ...copiesToMake(prepared) }, copies);
    const published = await publishedNames(store, found);
    return await editSite(db, site, "Replaced a file", async (tx, edit) => {
      const before = await findFile(tx, site, id);
      await requireMayChange(tx, site, before, "Replacing");
      await requireStorage(tx, site, prepared.bytes - before.bytes);
      const name = await nameFor(tx, before, extname(prepared.name));
      await requireUnseen(tx, site, edit, [before.name, name]);
      edit.describe(`Replaced ${before.name}${name === before.name ? "" : ` with ${name}`}`);
      const replaced = await keepContent(tx, store, before, prepared, copies);
      await changeFile(tx, site, before, { ...replaced, name }, published);
      await requireLightEnough(tx, site, name);
      return findFile(tx, site, id);
    });
  } finally {
    await store.discard([prepared, ...stagedIn(copies)]);
    // The old bytes, or the new ones if the edit was refused.
    await sweepFiles(db, store);
  }
}

async function nameFor(tx: Tx, file: MediaFile, extension: string): Promise<string> {
  const wanted = file.name.replace(/\..*/, extension);
  let number = 1;
  while (await clashOf(tx, file, numberedName(wanted, number))) number++;
  return numberedName(wanted, number);
}

async function keepContent(
  tx: Tx,
  store: MediaStore,
  file: MediaFile,
  prepared: PreparedFile,
  copies: Copies,
): Promise<MediaFile> {
  const { content_type, bytes, hash, width, height } = prepared;
  await tx
    .updateTable("media")
    .set({ content_type, bytes, hash, width, height, variants: null, sharing: null })
    .where("site_id", "=", file.site_id)
    .where("id", "=", file.id)
    .execute();
  await store.keep(tx, prepared);
  await keepVariants(tx, store, { ...file, variants: null }, copies.variants);
  await keepSharingCopy(tx, store, file, copies.sharing);
  return findFile(tx, store.site, file.id);
}

/** The logo and the icon have a limit of their own. */
async function requireLightEnough(tx: Tx, { id }: Ref, name: string): Promise<void> {
  const site = await siteById(tx, id);
  for (const { maxMb } of PICTURE_SETTINGS.filter((setting) => site[setting.name] === name))
    await requireImage(tx, site, name, "file", maxMb);
}
