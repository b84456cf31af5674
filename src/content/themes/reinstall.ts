// Installing a theme over one of its name. What was edited in the browser exists nowhere else, so it is kept.

import type { Db, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import type { ThemeFiles } from "../../themes/built-in.ts";
import { editSite } from "../sites/edit.ts";
import type { Site } from "../sites/site.ts";
import { firstFreeSlug } from "../slugs.ts";
import {
  DRAFT,
  LIVE,
  originalFiles,
  replaceFiles,
  replaceOriginals,
  storedFiles,
  themeRef,
} from "./files.ts";
import { hasRoomForTheme, installTheme, MAX_UPLOADED, themeNames } from "./themes.ts";

export interface Replaced {
  /** The files whose edits, published or drafted, the new theme does not have. */
  paths: string[];
  /** The theme that now holds the old one whole, drafts included. */
  keptAs: string;
}

export function installKeepingEdits(
  db: Db,
  site: Site,
  name: string,
  files: ThemeFiles,
): Promise<Replaced | undefined> {
  return editSite(db, site, `Installed the theme ${name}`, async (tx) => {
    const replaced = await keepEdits(tx, site, name, files);
    await installTheme(tx, site, name, files);
    return replaced;
  });
}

async function keepEdits(tx: Tx, site: Site, name: string, files: ThemeFiles): Promise<Replaced | undefined> {
  const ref = themeRef(site, name);
  const originals = await originalFiles(tx, ref);
  const live = await storedFiles(tx, ref, LIVE);
  const drafts = await storedFiles(tx, ref, DRAFT);
  const isLost = (path: string): boolean =>
    (differs(path, live, originals) && differs(path, live, files)) ||
    (drafts.has(path) && differs(path, drafts, files));
  const paths = [...new Set([...originals.keys(), ...live.keys(), ...drafts.keys()])].filter(isLost).sort();
  if (paths.length === 0) return undefined;

  const taken = await themeNames(tx, site);
  const base = `${name.replaceAll("_", "-").slice(0, 80)}-edited`;
  const keptAs = await firstFreeSlug(base, async (candidate) => !taken.includes(candidate));
  if (!(await hasRoomForTheme(tx, site, keptAs))) {
    throw new Invalid(
      `Nothing was installed. ${name} was edited in the browser, and there is no room to keep those edits: this site has ${MAX_UPLOADED} uploaded themes, the limit. Delete one first.`,
    );
  }
  const kept = themeRef(site, keptAs);
  await replaceFiles(tx, kept, LIVE, live);
  await replaceFiles(tx, kept, DRAFT, drafts);
  await replaceOriginals(tx, kept, originals);
  return { paths, keptAs };
}

function differs(path: string, one: ThemeFiles, other: ThemeFiles): boolean {
  const [a, b] = [one.get(path), other.get(path)];
  return a && b ? !a.equals(b) : a !== b;
}
