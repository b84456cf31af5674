// How scheduled backups stand, for the doctor and for the mail to operators.
import { counted } from "../amounts.ts";
import type { Db } from "../db/tables.ts";
import type { Instant } from "../time.ts";

/** A backup that is due may take this long before it counts as overdue. */
export const GRACE_HOURS = 2;

/** `ended` is `at` in words. */
export type LastBackup = { at: Instant; ended: string; error: string | null } | undefined;

export async function lastBackup(db: Db): Promise<LastBackup> {
  const last = await db.selectFrom("last_backup").select(["ended_at as at", "error"]).executeTakeFirst();
  return last && { ...last, ended: `${last.at.slice(0, 16).replace("T", " at ")} UTC` };
}

export function scheduleInWords(everyHours: number, atHour?: number): string {
  const often = everyHours === 1 ? "every hour" : `every ${counted(everyHours, "hour")}`;
  return atHour === undefined ? often : `${often} from ${String(atHour).padStart(2, "0")}:00 UTC`;
}
