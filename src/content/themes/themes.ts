import type { Db } from "../../db/tables.ts";
import { Conflict, Invalid, NotFound } from "../../errors.ts";
import { builtInFiles, builtInThemes, namesakeOf, SHARED, type ThemeFiles } from "../../themes/built-in.ts";
import { checkTheme } from "../../themes/check.ts";
import { editSite } from "../sites/edit.ts";
import { type Site, siteById } from "../sites/site.ts";
import { slugify } from "../slugs.ts";
import {
  DRAFT,
  keyOf,
  LIVE,
  manifestOf,
  replaceFiles,
  replaceOriginals,
  storedFiles,
  type ThemeRef,
  themeRef,
} from "./files.ts";
import { dropInvalidOptions } from "./options.ts";

export const MAX_UPLOADED = 20;
const THUMBNAILS = ["thumbnail.webp", "thumbnail.png", "thumbnail.jpg"];

export interface ThemeCard {
  name: string;
  title: string;
  description: string;
  isBuiltIn: boolean;
}

/** The built-in themes, then the site's own. */
export async function themeNames(db: Db, site: Site): Promise<string[]> {
  const rows = await db
    .selectFrom("theme_files")
    .select("theme")
    .where("site_id", "=", site.id)
    .union(db.selectFrom("theme_originals").select("theme").where("site_id", "=", site.id))
    .orderBy("theme")
    .execute();
  return [...new Set([...builtInThemes(), ...rows.map((row) => row.theme), site.theme])];
}

export async function findTheme(db: Db, site: Site, name: unknown): Promise<ThemeRef> {
  const theme = (await themeNames(db, site)).find((one) => one === name);
  if (!theme) throw new NotFound("This site has no such theme.");
  return themeRef(site, theme);
}

export async function cardOf(db: Db, ref: ThemeRef): Promise<ThemeCard> {
  const { title, description = "" } = await manifestOf(db, ref);
  // The copy that keeps a theme's edits has the same manifest as the theme.
  const copy = /-(edited(-\d+)?)$/.exec(ref.theme)?.[1];
  const shown = title && copy ? `${title} (${copy})` : title || ref.theme;
  return { name: ref.theme, title: shown, description, isBuiltIn: isBuiltIn(ref.theme) };
}

/** Only the theme's own: the default theme's picture would mislead. */
export async function thumbnailOf(
  db: Db,
  ref: ThemeRef,
): Promise<{ path: string; content: Buffer } | undefined> {
  for (const path of THUMBNAILS) {
    const stored = db.selectFrom("theme_files").where((row) => row.and({ ...keyOf(ref), path, draft: LIVE }));
    const row = await stored.select("content").executeTakeFirst();
    const content = row?.content ?? builtInFiles(ref.theme).get(path);
    if (content) return { path, content };
  }
  return undefined;
}

/** What a download holds: the theme as it is live, without what lies under every theme. */
export async function wholeTheme(db: Db, ref: ThemeRef): Promise<ThemeFiles> {
  return new Map([...builtInFiles(ref.theme), ...(await storedFiles(db, ref, LIVE))]);
}

/** The name for a theme that came in a folder or zip. It never takes the place of a built-in one. */
export async function themeNameFor(fileName: string): Promise<string> {
  // A browser numbers a second download, as in `notes (1).zip`.
  const bare = fileName.replace(/( ?\(\d+\))?\.zip$/i, "");
  if (isNamesake(bare)) return bare;
  const name = (await slugify(bare, "ascii")) || "theme";
  return isBuiltIn(name) || name === SHARED ? namesakeOf(name) : name;
}

/**
 * Checks and stores a theme, in place of any of that name. Under a built-in name, the files lie over it.
 * Its templates should have passed `checkSyntax`.
 */
export async function installTheme(db: Db, site: Site, name: string, files: ThemeFiles): Promise<ThemeRef> {
  if (!(/^[a-z0-9][a-z0-9-]{0,99}$/.test(name) || isNamesake(name)) || name === SHARED) {
    throw new Invalid(`“${name.slice(0, 100)}” cannot be the name of a theme.`);
  }
  const checked = checkTheme(name, files);
  return editSite(db, site, `Installed the theme ${name}`, async (tx) => {
    if (!(await hasRoomForTheme(tx, site, name))) {
      throw new Invalid(`This site has ${MAX_UPLOADED} uploaded themes, the limit. Delete one first.`);
    }
    const ref = themeRef(site, name);
    await replaceFiles(tx, ref, LIVE, checked);
    await replaceFiles(tx, ref, DRAFT, new Map());
    if (!isBuiltIn(name)) await replaceOriginals(tx, ref, checked);
    await dropInvalidOptions(tx, site.id);
    return ref;
  });
}

export async function hasRoomForTheme(db: Db, site: Site, name: string): Promise<boolean> {
  const others = (await themeNames(db, site)).filter((one) => one !== name && !isBuiltIn(one));
  return isBuiltIn(name) || others.length < MAX_UPLOADED;
}

export function chooseTheme(db: Db, site: Site, name: string): Promise<void> {
  return editSite(db, site, `Chose the theme ${name}`, async (tx) => {
    const { theme } = await findTheme(tx, site, name);
    await tx.updateTable("sites").set({ theme }).where("id", "=", site.id).execute();
    await dropInvalidOptions(tx, site.id);
  });
}

export function deleteTheme(db: Db, ref: ThemeRef): Promise<void> {
  return editSite(db, ref.site, "Deleted a theme", async (tx, edit) => {
    edit.nothingPublic();
    if (isBuiltIn(ref.theme)) throw new Invalid("A built-in theme cannot be deleted. Reset it instead.");
    if ((await siteById(tx, ref.site.id)).theme === ref.theme) {
      throw new Conflict("The site uses this theme. Choose another before you delete it.");
    }
    for (const layer of [LIVE, DRAFT]) await replaceFiles(tx, ref, layer, new Map());
    await replaceOriginals(tx, ref, new Map());
  });
}

function isNamesake(name: string): boolean {
  return builtInThemes().map(namesakeOf).includes(name);
}

function isBuiltIn(name: string): boolean {
  return builtInThemes().includes(name);
}
