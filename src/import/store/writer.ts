import { setTimeout } from "node:timers/promises";
import { editSite } from "../../content/sites/edit.ts";
import type { SiteView } from "../../content/sites/roles.ts";
import { siteById } from "../../content/sites/site.ts";
import { refuseIfSuspended } from "../../content/sites/suspension.ts";
import { cannotRepeat } from "../../db/postgres/deadlocks.ts";
import { inChunks } from "../../db/query.ts";
import type { Db, Tables, Tx } from "../../db/tables.ts";
import { now } from "../../time.ts";
import { type Report, storedReport } from "../report.ts";
import type { Original } from "./identity.ts";
import { withWayBack } from "./undo/way-back.ts";

/** A process that waits for SQLite's write lock tries again at growing intervals, up to this. */
const LONGEST_RETRY_MS = 100;

/** Where an import came from, for the list of past ones. */
export interface Origin {
  name: string;
  uploadId?: number;
}

/** One import's writes: many short ones that no reader sees, then one that shows them all. */
export class Writer {
  readonly id: number;
  readonly #db: Db;
  readonly #site: SiteView;
  #restsUntil = 0;

  constructor(db: Db, site: SiteView, id: number) {
    this.#db = db;
    this.#site = site;
    this.id = id;
  }

  static async begin(db: Db, site: SiteView): Promise<Writer> {
    const { id } = await db
      .insertInto("imports")
      .values({ site_id: site.id, state: "running" })
      .returning("id")
      .executeTakeFirstOrThrow();
    return new Writer(db, site, id);
  }

  /** Leaves the database free after each write for long enough that whoever waited gets a turn. */
  async write<T>(change: (tx: Tx) => Promise<T>): Promise<T> {
    const rest = this.#restsUntil - performance.now();
    if (rest > 0) await setTimeout(rest);
    const start = performance.now();
    const result = await editSite(this.#db, { id: this.#site.id }, "Importing", (tx, edit) => {
      edit.nothingPublic();
      // An import counts and remembers as it writes.
      cannotRepeat(tx);
      return change(tx);
    });
    const end = performance.now();
    this.#restsUntil = end + Math.min((end - start) / 2, LONGEST_RETRY_MS) + 5;
    return result;
  }

  /** Remembers records for `undo`. */
  async added(tx: Tx, kind: Tables["import_additions"]["kind"], ids: number[]): Promise<void> {
    for (const some of inChunks(ids)) {
      const rows = some.map((record_id) => ({ import_id: this.id, kind, record_id }));
      await tx.insertInto("import_additions").values(rows).execute();
    }
  }

  async remember(tx: Tx, originals: Original[]): Promise<void> {
    const rows = originals.map((original) => ({ ...original, import_id: this.id }));
    await tx.insertInto("import_originals").values(rows).execute();
  }

  finish(
    cause: string,
    lastChanges: (tx: Tx) => Promise<void>,
    { report, origin }: { report: Report; origin: Origin },
  ): Promise<void> {
    return editSite(this.#db, this.#site, cause, async (tx) => {
      refuseIfSuspended(await siteById(tx, this.#site.id));
      cannotRepeat(tx);
      const authors = await additionsOf(tx, this.id, "byline").execute();
      const wayBack = await withWayBack(tx, this.#site, this.id, () => lastChanges(tx));
      // Filling in their profiles has spared them, as if a member had.
      const left = new Set((await additionsOf(tx, this.id, "byline").execute()).map((one) => one.record_id));
      await this.added(
        tx,
        "byline",
        authors.map((one) => one.record_id).filter((id) => !left.has(id)),
      );

      const kept = { name: origin.name, way_back: JSON.stringify(wayBack), report: storedReport(report) };
      await tx
        .updateTable("import_uploads")
        .set({ import_id: this.id })
        .where("site_id", "=", this.#site.id)
        .where("id", "=", origin.uploadId ?? 0)
        .execute();
      await tx
        .updateTable("imports")
        .set({ state: "done", finished_at: now(), ...kept })
        .where("id", "=", this.id)
        .execute();
      // Marked as changed, they are not called live before readers have them.
      const entries = await tx.selectFrom("entries").select("id").where("import_id", "=", this.id).execute();
      await editSite(tx, this.#site, cause, async (_, edit) => edit.onlyEntries(entries.map(({ id }) => id)));
    });
  }
}

/** The query for the ids of what an import `added`, and has not been spared since. */
export function additionsOf(db: Db, importId: number, kind: Tables["import_additions"]["kind"]) {
  return db
    .selectFrom("import_additions")
    .select("record_id")
    .where("import_id", "=", importId)
    .where("kind", "=", kind);
}
