// A site's past imports: those that finished, by the admin or the command, and uploads that have not.
import type { EntryRow } from "../content/entries/entry.ts";
import { inChunks } from "../db/query.ts";
import type { Db, Ref } from "../db/tables.ts";
import { NotFound } from "../errors.ts";
import type { Instant } from "../time.ts";
import type { Report } from "./report.ts";
import { type Upload, uploadsOf } from "./uploads.ts";

interface Listed {
  /** Under `/transfer/`. */
  path: string;
  name: string;
  state: Upload["state"] | "undone";
  at: Instant;
}

export interface Finished {
  id: number;
  name: string;
  finished_at: Instant | null;
  undone_at: Instant | null;
  report: Report;
}

function finishedOf(db: Db, site: Ref) {
  return db
    .selectFrom("imports")
    .select(["id", "name", "finished_at", "undone_at"])
    .where("site_id", "=", site.id)
    .where("finished_at", "is not", null);
}

/** Newest first. */
export async function pastImports(db: Db, site: Ref): Promise<Listed[]> {
  const uploads = (await uploadsOf(db, site))
    .filter(({ import_id }) => import_id === null)
    .map(
      ({ id, name, state, created_at }): Listed => ({ path: `imports/${id}`, name, state, at: created_at }),
    );
  const finished = (await finishedOf(db, site).orderBy("id", "desc").execute()).map(
    ({ id, name, finished_at, undone_at }): Listed => {
      return { path: `reports/${id}`, name, state: undone_at ? "undone" : "done", at: finished_at ?? "" };
    },
  );
  return [...uploads, ...finished].sort((a, b) => b.at.localeCompare(a.at));
}

export async function findFinished(db: Db, site: Ref, id: number): Promise<Finished> {
  const { report, ...finished } = await finishedOf(db, site)
    .select("report")
    .where("id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such import."));
  return { ...finished, report: JSON.parse(report ?? "{}") };
}

/** Those of a report's entries that the site has now, by guid. */
export async function entriesAmong(
  db: Db,
  site: Ref,
  guids: string[],
): Promise<Map<string, Pick<EntryRow, "id" | "kind">>> {
  const entries = db.selectFrom("entries").select(["id", "kind", "guid"]).where("site_id", "=", site.id);
  const found = new Map();
  for (const some of inChunks(guids))
    for (const { guid, ...entry } of await entries.where("guid", "in", some).execute())
      found.set(guid, entry);
  return found;
}
