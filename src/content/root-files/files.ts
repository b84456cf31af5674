// Files that an owner puts at the site's root, such as ads.txt. They are published as they are.
import { sql } from "kysely";
import { inUnits, MB } from "../../amounts.ts";
import type { Db, Ref, Tx } from "../../db/tables.ts";
import { Invalid, NotFound } from "../../errors.ts";
import { FONTS } from "../../themes/fonts.ts";
import { RESERVED_FOLDERS } from "../addresses.ts";
import { editSite } from "../sites/edit.ts";
import { requireStorage } from "../sites/quotas.ts";
import type { SiteView } from "../sites/roles.ts";

export const ROOT_FILE_LIMITS = { files: 50, bytes: MB, path: 200 };

const WELL_KNOWN = ".well-known";
/** With a file in the last two, a site's owner could get a certificate for a name of the operator's. */
const CLOSED_FOLDERS = [
  ...RESERVED_FOLDERS,
  FONTS.slice(1, -1),
  `${WELL_KNOWN}/acme-challenge`,
  `${WELL_KNOWN}/pki-validation`,
];

export interface RootFile {
  /** From the site's root, with no slash before it. */
  path: string;
  content: Buffer;
}

export interface ListedRootFile {
  id: number;
  path: string;
  bytes: number;
}

function rowsOf(db: Db, site: Ref) {
  return db.selectFrom("root_files").where("site_id", "=", site.id).orderBy("path");
}

export function listRootFiles(db: Db, site: Ref): Promise<ListedRootFile[]> {
  return rowsOf(db, site)
    .select(["id", "path", sql<number>`octet_length(content)`.as("bytes")])
    .execute();
}

export function rootFilesOf(db: Db, site: Ref): Promise<RootFile[]> {
  return rowsOf(db, site).select(["path", "content"]).execute();
}

export function findRootFile(db: Db, site: Ref, id: number): Promise<RootFile & Ref> {
  return rowsOf(db, site)
    .select(["id", "path", "content"])
    .where("id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such file."));
}

/** Adds a file, or changes the one with `id`. It refuses a path that another file has. */
export async function saveRootFile(db: Db, site: SiteView, file: RootFile, id?: number): Promise<void> {
  const path = rootFilePath(file.path);
  const { content } = file;
  if (content.length > ROOT_FILE_LIMITS.bytes)
    throw new Invalid(`${path} is too large: ${inUnits(ROOT_FILE_LIMITS.bytes)} at most.`, "content");
  await editSite(db, site, `${id === undefined ? "Added" : "Changed"} the file ${path}`, async (tx) => {
    const before = id === undefined ? undefined : await findRootFile(tx, site, id);
    await requirePlace(tx, site, path, id);
    await requireStorage(tx, site, content.length - (before?.content.length ?? 0));
    const stored = before
      ? tx.updateTable("root_files").set({ path, content }).where("id", "=", before.id)
      : tx.insertInto("root_files").values({ site_id: site.id, path, content });
    await stored.execute();
  });
}

export function deleteRootFile(db: Db, site: SiteView, id: number): Promise<void> {
  return editSite(db, site, "Deleted a file", async (tx, edit) => {
    const { path } = await findRootFile(tx, site, id);
    edit.describe(`Deleted the file ${path}`);
    await tx.deleteFrom("root_files").where("site_id", "=", site.id).where("id", "=", id).execute();
  });
}

/** Letter case is ignored, as it is by Netlify and on some disks. */
async function requirePlace(tx: Tx, site: Ref, path: string, id?: number): Promise<void> {
  const others = (await listRootFiles(tx, site)).filter((other) => other.id !== id);
  const holds = (outer: string, inner: string): boolean =>
    `${inner}/`.toLowerCase().startsWith(`${outer}/`.toLowerCase());
  const clash = others.find((other) => holds(other.path, path) || holds(path, other.path));
  if (clash) {
    const message =
      clash.path.length === path.length
        ? `The site already has ${clash.path}. Open that file to change it.`
        : `The site has ${clash.path}, so it cannot also have ${path}: no name is both a file and a folder.`;
    throw new Invalid(message, "path");
  }
  const below = await tx
    .selectFrom("entries")
    .select(["kind", "path"])
    .where("site_id", "=", site.id)
    // All that start with the folder: a zero follows a slash in every order of bytes.
    .where("path", ">=", `/${path}/`)
    .where("path", "<", `/${path}0`)
    .orderBy("path")
    .execute();
  const entry = below.find((one) => one.kind === "post" || one.path !== `/${path}/`);
  if (entry) throw new Invalid(`A ${entry.kind} is at ${entry.path}, so ${path} cannot be a file.`, "path");
  if (others.length >= ROOT_FILE_LIMITS.files)
    throw new Invalid(`A site has ${ROOT_FILE_LIMITS.files} of these files at most. Delete one first.`);
}

/** A path as typed, tidied, or an `Invalid` that says what is wrong with it. */
export function rootFilePath(typed: string): string {
  const path = typed.trim().replace(/^\//, "");
  if (!path) throw new Invalid("Give the file a name, such as ads.txt.", "path");
  const objection = objectionTo(path);
  if (objection) throw new Invalid(`“${path.slice(0, 100)}” cannot be used: ${objection}.`, "path");
  return path;
}

function objectionTo(path: string): string | undefined {
  if (path.length > ROOT_FILE_LIMITS.path) return `a name has ${ROOT_FILE_LIMITS.path} characters at most`;
  if (/^\w+:\/\//.test(path)) return "leave out the site’s address, as in ads.txt";
  if (!/^[\w./-]+$/.test(path)) return "a name has only the letters a to z, digits, dots, - and _";
  const names = path.split("/");
  if (names.includes("") || path === WELL_KNOWN)
    return `it must name a file, as in ${WELL_KNOWN}/security.txt`;
  const isWellKnown = names[0] === WELL_KNOWN;
  if (names.slice(isWellKnown ? 1 : 0).some((name) => /^\.|\.$/.test(name)))
    return `no name may start or end with a dot, except the folder ${WELL_KNOWN}`;
  const closed = CLOSED_FOLDERS.find((folder) => `${path.toLowerCase()}/`.startsWith(`${folder}/`));
  if (closed) return `the folder ${closed} is the server’s own`;
  return isWellKnown ? undefined : objectionAmongPages(names);
}

/** Folders are named as slugs are and files are not, so that neither ever needs the other's place. */
function objectionAmongPages(names: string[]): string | undefined {
  const folder = names.slice(0, -1).find((name) => !/^[a-z0-9-]+$/.test(name));
  if (folder) return `a folder’s name has only small letters, digits and -, unlike ${folder}`;
  if (/\.|^[_A-Z]/.test(names.at(-1) ?? "")) return undefined;
  return `outside ${WELL_KNOWN}, a name needs an ending such as .txt, or it could be a post’s address`;
}
