// An export's files for the site's root. None takes the place of something that the site has.

import { type RootFile, rootFilesOf, saveRootFile } from "../../../content/root-files/files.ts";
import type { Site } from "../../../content/sites/site.ts";
import type { Tx } from "../../../db/tables.ts";
import { Invalid } from "../../../errors.ts";
import { noteIn } from "../../report.ts";
import type { Note } from "../../warnings.ts";
import type { Import } from "../context.ts";

/** Leaves out those that the site has. One with content also keeps what it publishes, such as its robots.txt. */
export async function newRootFiles(
  { db, storage, site, report }: Import,
  files: RootFile[],
  isBlank: boolean,
): Promise<RootFile[]> {
  if (files.length === 0) return [];
  const own = new Map((await rootFilesOf(db, site)).map(({ path, content }) => [path, content]));
  const live = isBlank ? undefined : await storage.live.open(site.slug);
  return files.filter(({ path, content }) => {
    if (!own.has(path) && !live?.has(path)) return true;
    if (!own.get(path)?.equals(content))
      noteIn(report)(`This site keeps its own ${path}. The export’s was not imported.`, "left-out");
    return false;
  });
}

export async function storeRootFiles(tx: Tx, site: Site, files: RootFile[], warn: Note): Promise<void> {
  for (const file of files) {
    try {
      await saveRootFile(tx, site, file);
    } catch (error) {
      if (!(error instanceof Invalid)) throw error;
      warn(`${file.path} was not imported. ${error.message}`, "left-out");
    }
  }
}
