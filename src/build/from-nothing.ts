import { join } from "node:path";
import { siteFolder } from "../config/config.ts";
import Sqlite from "../db/sqlite-library.mjs";
import type { Db } from "../db/tables.ts";
import { Context } from "./context.ts";
import type { BuildTarget } from "./messages.ts";
import { byPath, Tree } from "./output/tree.ts";
import type { Run } from "./run.ts";
import { SearchIndex } from "./search/search-index.ts";
import { libraryIn, withLibrary } from "./snapshot/library.ts";
import { SiteModel } from "./snapshot/model.ts";
import { readSnapshot } from "./snapshot/site.ts";
import { jobsOf } from "./steps/index.ts";
import { renderAlongside } from "./texts/render.ts";
import { Texts } from "./texts/sources.ts";

/** Builds a site from nothing, with no cache, and returns how many files it has. */
export async function buildFromNothing(
  db: Db,
  dataDir: string,
  run: Run,
  { siteId, out, now, mediaFolder }: BuildTarget,
): Promise<number> {
  // The other thread loads the Markdown renderer while this one reads the site.
  run
    .secondThread()
    .renderAndWeigh([], [])
    .catch(() => {});
  // A database with no name is temporary, and spills to disk as it grows.
  const scratch = new Sqlite("");
  try {
    scratch.exec("pragma page_size = 32768; pragma journal_mode = memory; pragma cache_size = -2000");
    const texts = new Texts(scratch);
    const index = new SearchIndex(scratch, texts);
    return await db.transaction().execute(async (snapshot) => {
      const rows = await readSnapshot(snapshot, siteId, now);
      const library = libraryIn(mediaFolder ?? join(siteFolder(dataDir, rows.site.folder), "media"));
      const model = new SiteModel(withLibrary(rows, library));
      const arriving = renderAlongside(snapshot, model, { texts, index }, run);

      const hashes = new Map<string, string>();
      const place = byPath(library.folder, "copy");
      const jobs = jobsOf(new Context(model, arriving, index, { once: true }));
      try {
        await jobs.update(new Tree({ root: out, place, isOutside: true, hashes }, run), run);
      } finally {
        await arriving.all;
      }
      return hashes.size;
    });
  } finally {
    scratch.close();
  }
}
