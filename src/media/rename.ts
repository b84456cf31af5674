import { extname } from "node:path";
import { z } from "zod";
import { MEDIA } from "../content/addresses.ts";
import { spareFromUndo } from "../content/entries/imported.ts";
import { editSite } from "../content/sites/edit.ts";
import { hasRole, requireOwnFile, type SiteView } from "../content/sites/roles.ts";
import { slugify } from "../content/slugs.ts";
import { sharingCopyOf, variantsOf } from "../db/tables/media.ts";
import type { Db, Tx } from "../db/tables.ts";
import { Invalid } from "../errors.ts";
import { parse, requiredLine } from "../fields.ts";
import { followFile, publishedNames } from "./follow.ts";
import { findFile, type MediaFile } from "./library.ts";
import { sharingName, variantName } from "./names.ts";
import type { MediaStore } from "./store.ts";
import { requireUnseen } from "./unseen.ts";
import { requireOwnUses, usesOf } from "./uses.ts";

/** A slug, a number and an extension. */
const MAX_NAME = 90;
const NameForm = z.object({ name: requiredLine("The name", MAX_NAME) });

/** Gives the new name. The file keeps its extension, which says what it holds. */
export async function renameFile(db: Db, store: MediaStore, id: number, input: unknown): Promise<string> {
  const { site } = store;
  const found = await findFile(db, site, id);
  requireOwnFile(site, found);
  const stem = await stemOf(parse(NameForm, input).name, extname(found.name));
  if (stem + extname(found.name) === found.name) return found.name;
  const published = await publishedNames(store, found);
  return editSite(db, site, "Renamed a file", async (tx, edit) => {
    const before = await findFile(tx, site, id);
    const name = stem + extname(before.name);
    await requireMayChange(tx, site, before, "Renaming");
    await requireUnseen(tx, site, edit, [before.name, name]);
    const clash = await clashOf(tx, before, name);
    if (clash) throw new Invalid(clash, "name");
    edit.describe(`Renamed ${before.name} to ${name}`);
    await changeFile(tx, site, before, { ...before, name }, published);
    return name;
  });
}

async function stemOf(typed: string, extension: string): Promise<string> {
  const bare = typed.toLowerCase().endsWith(extension) ? typed.slice(0, -extension.length) : typed;
  if (/\.(jpe?g|png|gif|webp|avif|svg|pdf|mp[34]|txt)$/i.test(bare)) {
    throw new Invalid(
      `The name must end in ${extension}, which says what the file holds. For another type, replace the file.`,
      "name",
    );
  }
  const stem = await slugify(bare, "ascii");
  if (!stem) throw new Invalid("The name needs at least one letter or digit.", "name");
  return stem;
}

/** An author may change their own file, while nothing but their own posts uses it. */
export async function requireMayChange(
  db: Db,
  site: SiteView,
  file: MediaFile,
  doing: string,
): Promise<void> {
  requireOwnFile(site, file);
  if (hasRole(site, "editor")) return;
  requireOwnUses(site, await usesOf(db, site, file.name), `${doing} a file that others use`);
}

/** Why the file cannot have this name, if it cannot. It may take back one that it had. */
export async function clashOf(db: Db, file: MediaFile, name: string): Promise<string | undefined> {
  if (name === file.name) return undefined;
  const { site_id } = file;
  const other = db.selectFrom("media").where((row) => row.and({ site_id, name }));
  if (await other.select("id").executeTakeFirst())
    return `Another file is named ${name}. Choose another name.`;
  const moved = db.selectFrom("redirects").where((row) => row.and({ site_id, source: MEDIA + name }));
  const redirect = await moved.select("url").executeTakeFirst();
  if (!redirect || redirect.url === MEDIA + file.name) return undefined;
  return `${MEDIA}${name} redirects to ${redirect.url ?? "a page"}, and old links rely on that. Choose another name.`;
}

/** Stores a file's new row, with its copies named after it, and has its uses follow. */
export async function changeFile(
  tx: Tx,
  site: SiteView,
  before: MediaFile,
  { id, site_id, ...row }: MediaFile,
  published: string[],
): Promise<void> {
  const sizes = variantsOf(row).map((size) => ({ ...size, name: variantName(row.name, size.width) }));
  const shared = sharingCopyOf(row);
  const after = await tx
    .updateTable("media")
    .set({
      ...row,
      variants: row.variants && JSON.stringify(sizes),
      sharing: shared ? JSON.stringify({ ...shared, name: sharingName(row.name) }) : row.sharing,
    })
    .where((file) => file.and({ id, site_id }))
    .returningAll()
    .executeTakeFirstOrThrow();
  await spareFromUndo(tx, "media", id);
  await followFile(tx, site, [before, after], published);
}
