// A site's files never move, so nothing that is at work on them can be disturbed by a new slug. They stay in the
// folder that is named for its first slug, and each later slug is a link to that.
import { lstatSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { readdir, readlink, unlink } from "node:fs/promises";
import { join } from "node:path";
import { siteFolder } from "../config/config.ts";
import { codeOf, ifMissing } from "../errors.ts";

/** Only for a slug that the database already keeps for this site: a new site would else share the folder. */
export function linkSlug(dataDir: string, { slug, folder }: { slug: string; folder: string }): void {
  if (slug === folder) return;
  const [link, target] = [siteFolder(dataDir, slug), siteFolder(dataDir, folder)];
  const found = lstatSync(link, { throwIfNoEntry: false });
  if (found?.isSymbolicLink()) return;
  mkdirSync(target, { recursive: true });
  if (found) {
    // A mark was set while the link was missing, or a tool that copied the data folder followed the link.
    for (const item of readdirSync(link, { withFileTypes: true }))
      if (item.isFile() && !item.name.includes("."))
        renameSync(join(link, item.name), join(target, item.name));
    rmSync(link, { recursive: true });
  }
  try {
    symlinkSync(folder, link);
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
  }
}

export function isSlugLink(dataDir: string, slug: string): boolean {
  return lstatSync(siteFolder(dataDir, slug), { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

/** Before other data takes the installation's place, in which these slugs may be other sites'. A publish links them again. */
export async function unlinkSlugs(dataDir: string): Promise<void> {
  const names = await readdir(siteFolder(dataDir, "")).catch(ifMissing([]));
  for (const slug of names) {
    const link = siteFolder(dataDir, slug);
    // One that leads out of this folder is the operator's own, as to another disk.
    if (isSlugLink(dataDir, slug) && !(await readlink(link)).includes("/")) await unlink(link);
  }
}
