import type { Updateable } from "kysely";
import type { Config } from "../config/config.ts";
import { siteTransaction } from "../db/locks.ts";
import type { Db, Tables, Tx } from "../db/tables.ts";
import { MAX_DUE, type Task } from "../queue/task.ts";
import { nextTry } from "../remote/failures.ts";
import { now } from "../time.ts";
import { type Delivery, trimLog, type Webhook, waitingFor } from "./deliveries.ts";
import { type Attempt, send } from "./send.ts";

/** About three days, as the waits grow to an hour. */
export const MAX_FAILURES = 80;

export const NO_TROUBLE = { failures: 0, error: null, not_before: null, stuck_since: null };

/** A turn sends a webhook's oldest message, and the queue gives a webhook one turn at a time. That keeps the order. */
export function webhookTask(db: Db, config: Config): Task {
  return {
    name: "webhook",
    atOnce: 8,
    spareSeconds: 5,
    async due() {
      const longestFirst = dueWebhooks(db)
        .select("id")
        .orderBy((row) => row.fn.coalesce("not_before", row.val("")));
      return (await longestFirst.orderBy("id").limit(MAX_DUE).execute()).map(({ id }) => id);
    },
    async siteOf(id) {
      return (await db.selectFrom("webhooks").select("site_id").where("id", "=", id).executeTakeFirst())
        ?.site_id;
    },
    async run(id, signal) {
      const webhook = await dueWebhooks(db).selectAll().where("id", "=", id).executeTakeFirst();
      const delivery =
        webhook && (await waitingFor(db, webhook).selectAll().orderBy("id").limit(1).executeTakeFirst());
      if (!webhook || !delivery) return;
      const attempt = await send(config, webhook, delivery, signal);
      await siteTransaction(db, { id: webhook.site_id }, (tx) =>
        recordAttempt(tx, webhook, delivery, attempt),
      );
    },
  };
}

function dueWebhooks(db: Db) {
  return db
    .selectFrom("webhooks")
    .where(
      "id",
      "in",
      db.selectFrom("webhook_deliveries").select("webhook_id").where("state", "=", "waiting"),
    )
    .where("paused_by", "is", null)
    .where((row) => row("not_before", "is", null).or("not_before", "<=", now()))
    .where(({ exists, selectFrom }) =>
      exists(
        selectFrom("sites")
          .select("sites.id")
          .whereRef("sites.id", "=", "webhooks.site_id")
          .where("suspended_at", "is", null),
      ),
    );
}

async function recordAttempt(tx: Tx, webhook: Webhook, delivery: Delivery, attempt: Attempt): Promise<void> {
  const { isTaken, answer } = attempt;
  await tx
    .updateTable("webhook_deliveries")
    .set({ state: isTaken ? "delivered" : "waiting", answer, tries: delivery.tries + 1, tried_at: now() })
    .where((row) => row.and({ id: delivery.id, state: "waiting" }))
    .execute();
  await tx
    .updateTable("webhooks")
    .set(isTaken ? NO_TROUBLE : troubleAfter(webhook, attempt))
    // An owner may have changed the URL or paused it during the try.
    .where((row) => row.and({ id: webhook.id, url: webhook.url }))
    .where("paused_by", "is", null)
    .execute();
  if (isTaken) await trimLog(tx, webhook);
}

/** Giving up pauses the webhook and keeps its messages. It counts as new trouble, so the owners are mailed again. */
function troubleAfter(
  webhook: Webhook,
  { answer, isGone, askedSeconds }: Attempt,
): Updateable<Tables["webhooks"]> {
  const failed = { failures: webhook.failures + 1, error: answer };
  if (isGone || failed.failures >= MAX_FAILURES)
    return { ...failed, paused_by: "failure", not_before: null, stuck_since: now() };
  return {
    ...failed,
    not_before: nextTry(webhook.failures, askedSeconds),
    stuck_since: webhook.stuck_since ?? now(),
  };
}
