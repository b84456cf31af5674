// When a target is due. It is all in the target's row, so nothing is lost to a restart.
import { type RawBuilder, type SqlBool, sql } from "kysely";
import type { Db } from "../db/tables.ts";
import { flag } from "../fields.ts";
import { enqueue } from "../queue/enqueue.ts";
import { nextTry } from "../remote/failures.ts";
import { type Instant, inSeconds, now } from "../time.ts";
import { refuseIfPrivate } from "./privacy.ts";
import type { Target } from "./target-form.ts";

export interface Counts {
  sent: number;
  removed: number;
}

/** Asks for a deploy now, whatever the schedule or an earlier failure says. */
export async function requestDeploy(
  db: Db,
  target: Pick<Target, "id" | "site_id">,
  { full = false } = {},
): Promise<void> {
  await refuseIfPrivate(db, { id: target.site_id });
  await db
    .updateTable("deploy_targets")
    .set((row) => ({
      requested: row("requested", "+", 1),
      full_requested: full ? row("requested", "+", 1) : undefined,
      not_before: null,
    }))
    .where("id", "=", target.id)
    .execute();
  await enqueue(db, "deploy", target.id);
}

/** The longest waiting first. One that is under way, or was cut off, is among them. */
export function dueTargets(db: Db, only?: number): Promise<{ id: number; slug: string }[]> {
  // A cross join makes SQLite start from the targets, so sites that have none cost nothing.
  return db
    .selectFrom("deploy_targets as target")
    .crossJoin("publish_states as state")
    .crossJoin("sites")
    .select(["target.id", "sites.slug"])
    .whereRef("state.site_id", "=", "target.site_id")
    .whereRef("sites.id", "=", "target.site_id")
    .$if(only !== undefined, (query) => query.where("target.id", "=", only ?? 0))
    .where("sites.suspended_at", "is", null)
    .where("sites.visibility", "!=", "private")
    .where("state.published", ">", 0)
    .where(sql<SqlBool>`(target.requested > served or (schedule <> 'manual' and published > deployed))`)
    .where(sql<SqlBool>`(not_before is null or not_before <= ${now()})`)
    .orderBy(sql`coalesce(not_before, deployed_at, '')`)
    .execute();
}

export async function publishedNumber(db: Db, site: { id: number }): Promise<number> {
  const state = await db
    .selectFrom("publish_states")
    .select("published")
    .where("site_id", "=", site.id)
    .executeTakeFirstOrThrow();
  return state.published;
}

/** `target` is the row as the deploy found it. A deploy that had nothing to do starts no interval. */
export async function recordSuccess(
  db: Db,
  target: Target,
  deployed: number,
  counts?: Counts,
): Promise<void> {
  const next = counts && target.schedule === "interval" ? inSeconds(target.minutes * 60) : null;
  await db
    .updateTable("deploy_targets")
    .set({ deployed, progress: null, failures: 0, error: null, not_before: unlessAskedSince(target, next) })
    .set({
      stuck_since: null,
      served: sql<number>`case when served > ${target.requested} then served else ${target.requested} end`,
    })
    .set(counts ? { ...counts, deployed_at: now() } : {})
    .where("id", "=", target.id)
    .execute();
}

export async function recordFailure(db: Db, target: Target, error: string, askedSeconds = 0): Promise<void> {
  const next = nextTry(target.failures, askedSeconds);
  await db
    .updateTable("deploy_targets")
    .set({ progress: null, failures: target.failures + 1, error, not_before: unlessAskedSince(target, next) })
    .set({ stuck_since: (target.failures > 0 && target.stuck_since) || now() })
    .where("id", "=", target.id)
    .execute();
}

function unlessAskedSince(target: Target, time: Instant | null): RawBuilder<Instant | null> {
  return sql`case when requested = ${target.requested} then ${time} end`;
}

/** As a target's `not_before`, it waits until someone asks for a deploy or saves the target. */
export const HELD = "9999-12-31T00:00:00.000Z";

/**
 * For a database that was restored: its targets may have been sent anything since, so each is sent everything.
 * Gives the number of targets that would have deployed by themselves and are now held.
 */
export async function doubtTargets(db: Db, { hold }: { hold: boolean }): Promise<number> {
  await db
    .updateTable("deploy_files")
    .set({ in_doubt: flag(true) })
    .execute();
  await db
    .updateTable("deploy_targets")
    .set((row) => ({
      served: row.ref("requested"),
      progress: null,
      not_before: null,
      error: null,
      failures: 0,
      stuck_since: null,
    }))
    .execute();
  if (!hold) return 0;
  const automatic = db.updateTable("deploy_targets").where("schedule", "!=", "manual");
  const held = await automatic.set({ not_before: HELD, stuck_since: now() }).executeTakeFirstOrThrow();
  return Number(held.numUpdatedRows);
}
