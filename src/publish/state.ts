import { type Selectable, sql } from "kysely";
import type { Progress, Published } from "../build/messages.ts";
import { causeOf, type Requests } from "../content/sites/edit.ts";
import { lockSite } from "../db/locks.ts";
import { countOf, type Paged, paged } from "../db/query.ts";
import type { Db, Ref, Tables, Tx } from "../db/tables.ts";
import { codeOf, isDiskFull, messageOf, UserError } from "../errors.ts";
import { enqueue } from "../queue/enqueue.ts";
import { type Instant, inSeconds, now } from "../time.ts";

export type HistoryRow = Selectable<Tables["publishes"]>;
type NewRow = Omit<HistoryRow, "id" | "tries">;
export type PublishState =
  { state: "publishing"; progress?: Progress } | { state: "live" } | { state: "failed"; error: string };

const HISTORY_LENGTH = 200;
/** For failures that are nobody's edit, such as a full disk or a killed builder. */
const FIRST_RETRY_SECONDS = 5;
const LAST_RETRY_SECONDS = 300;
/** The cause of a publish that follows a failure by itself. */
export const RETRY = "Tried again";
const NO_EDIT = "Published by command";

export async function publishState(db: Db, site: { id: number }): Promise<PublishState> {
  const { requested, attempted, error, progress } = await db
    .selectFrom("publish_states")
    .select(["requested", "attempted", "error", "progress"])
    .where("site_id", "=", site.id)
    .executeTakeFirstOrThrow();
  const unstored = unstoredFailures(db).get(site.id);
  if (requested > attempted && unstored) return { state: "failed", error: unstored };
  if (requested > attempted)
    return { state: "publishing", ...(progress && { progress: JSON.parse(progress) }) };
  return error === null ? { state: "live" } : { state: "failed", error };
}

/** Newest first. */
export async function publishHistory(db: Db, site: { id: number }, page: number): Promise<Paged<HistoryRow>> {
  const rows = db.selectFrom("publishes").where("site_id", "=", site.id);
  return paged(await countOf(rows), page, (offset, limit) =>
    rows.selectAll().orderBy("id", "desc").offset(offset).limit(limit).execute(),
  );
}

export async function recordPublish(
  db: Db,
  site: Ref,
  started_at: Instant,
  published: Published,
): Promise<void> {
  const { request, cause = NO_EDIT, nextDue, written, removed, durationMs: duration_ms } = published;
  const lost_media = JSON.stringify(published.lostMedia);
  await db.transaction().execute(async (tx) => {
    await settle(tx, site.id, request, { published: request, error: null, due_at: nextDue, lost_media });
    await addToHistory(tx, {
      site_id: site.id,
      started_at,
      cause,
      duration_ms,
      written,
      removed,
      error: null,
    });
    const targets = tx.selectFrom("deploy_targets").select("id").where("site_id", "=", site.id);
    for (const { id } of await targets.where("schedule", "!=", "manual").execute())
      await enqueue(tx, "deploy", id);
  });
  unstoredFailures(db).delete(site.id);
}

/** A build that fails gives no snapshot, so `waiting` is what was asked for when it began. */
export async function recordFailure(
  db: Db,
  site: Ref,
  started_at: Instant,
  { waiting, failure, dataDir }: { waiting: Requests; failure: unknown; dataDir: string },
): Promise<void> {
  const error = reasonFor(failure, dataDir);
  const row = {
    site_id: site.id,
    started_at,
    cause: causeOf(waiting) ?? NO_EDIT,
    written: 0,
    removed: 0,
    error,
  };
  try {
    await db.transaction().execute(async (tx) => {
      await lockSite(tx, site);
      const tries = await addFailure(tx, { ...row, duration_ms: Date.now() - Date.parse(started_at) });
      const pause = Math.min(FIRST_RETRY_SECONDS * 2 ** (tries - 1), LAST_RETRY_SECONDS);
      // A theme's fault would only come again, so it waits for the next edit or for Try again.
      const retry = failure instanceof UserError ? {} : { due_at: inSeconds(pause) };
      await settle(tx, site.id, waiting.requested, { error, ...retry });
    });
    unstoredFailures(db).delete(site.id);
  } catch (cause) {
    unstoredFailures(db).set(site.id, error);
    throw cause;
  }
}

const byDatabase = new WeakMap<Db, Map<number, string>>();

/** Why a site's publish failed, by its id, for as long as the database has no room to record that. */
function unstoredFailures(db: Db): Map<number, string> {
  const failures = byDatabase.get(db) ?? new Map<number, string>();
  byDatabase.set(db, failures);
  return failures;
}

/** Another process may have published a later request meanwhile; its outcome stands. */
async function settle(
  tx: Tx,
  siteId: number,
  request: number,
  outcome: { published?: number; lost_media?: string; error: string | null; due_at?: Instant | null },
): Promise<void> {
  await tx
    .updateTable("publish_states")
    .set({ attempted: request, progress: null, ...outcome })
    // Edits that came during the build wait from now, behind the sites that had no turn meanwhile.
    .set({ waiting_since: sql`case when requested > ${request} then ${now()} end` })
    .where("site_id", "=", siteId)
    .where("attempted", "<=", request)
    .execute();
}

/** A retry that fails is merged with the failure before it. Gives the number of tries so far. */
async function addFailure(tx: Tx, row: NewRow): Promise<number> {
  const history = tx.selectFrom("publishes").selectAll().where("site_id", "=", row.site_id);
  const last = await history.orderBy("id", "desc").limit(1).executeTakeFirst();
  if (row.cause !== RETRY || !last?.error) {
    await addToHistory(tx, row);
    return 1;
  }
  const tries = last.tries + 1;
  await tx
    .updateTable("publishes")
    .set({ ...row, cause: last.cause, tries })
    .where("id", "=", last.id)
    .execute();
  return tries;
}

async function addToHistory(tx: Tx, row: NewRow): Promise<void> {
  await tx.insertInto("publishes").values(row).execute();
  const oldestKept = sql<number>`(select id from publishes where site_id = ${row.site_id} order by id desc limit 1 offset ${HISTORY_LENGTH - 1})`;
  await tx.deleteFrom("publishes").where("site_id", "=", row.site_id).where("id", "<", oldestKept).execute();
}

/** Members read this, so the server's paths are left to the log. */
function reasonFor(failure: unknown, dataDir: string): string {
  if (isDiskFull(failure)) return "The server’s disk is full.";
  const message = messageOf(failure);
  if (failure instanceof UserError) return message;
  // Pressrun's own messages are sentences. Those of the system and of libraries are not.
  if (!message.includes(dataDir))
    return message.endsWith(".")
      ? message
      : `Something went wrong on the server. Its log says more about this: ${message}`;
  return `The server could not write the site’s files (${codeOf(failure) ?? "unknown cause"}). Its log says more.`;
}
