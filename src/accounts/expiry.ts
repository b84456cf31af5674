import type { Db } from "../db/tables.ts";
import { chore } from "../queue/chore.ts";
import type { Task } from "../queue/task.ts";
import { now } from "../time.ts";

export function expiryChore(db: Db): Task {
  return chore(db, "expiry", 3600, () => sweepExpired(db));
}

/** Only frees space: each reader of these tables checks the time itself. */
export async function sweepExpired(db: Db): Promise<void> {
  for (const table of [
    "sessions",
    "tickets",
    "link_requests",
    "subscription_requests",
    "account_requests",
    "rate_limits",
    "claims",
    "open_entries",
    "outbox",
    "replacements",
  ] as const)
    await db.deleteFrom(table).where("expires_at", "<", now()).execute();
}
