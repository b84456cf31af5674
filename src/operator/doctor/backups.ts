import { counted } from "../../amounts.ts";
import type { Config } from "../../config/config.ts";
import type { Db } from "../../db/tables.ts";
import { inSeconds } from "../../time.ts";
import { advice, fault, type Note, ok } from "./findings.ts";

/** The next is due by then, and may still be under way. */
const GRACE_HOURS = 2;

export async function checkBackups(db: Db, { backups: { everyHours, folder } }: Config): Promise<Note[]> {
  const last = await db.selectFrom("last_backup").select(["ended_at as at", "error"]).executeTakeFirst();
  const ended = last && `${last.at.slice(0, 16).replace("T", " at ")} UTC`;
  if (everyHours === 0) {
    return [
      advice(
        `None are scheduled.${ended ? ` The last scheduled one was on ${ended}.` : ""}`,
        "Set `PRESSRUN_BACKUP_HOURS=24` for one a day, or run `pressrun backup FILE` yourself.",
      ),
    ];
  }
  const schedule = `every ${counted(everyHours, "hour")}, into ${folder}`;
  if (!last)
    return [
      advice(
        `None has been made yet. They go ${schedule}.`,
        "The first is made once Pressrun runs and has a user.",
      ),
    ];
  if (last.error) {
    const remedy =
      "Mend that, and run `pressrun backup FILE`: the schedule tries again only at its next turn.";
    return [fault(`The last backup failed on ${ended}: ${last.error}`, remedy)];
  }
  if (last.at < inSeconds(-(everyHours + GRACE_HOURS) * 3600)) {
    const remedy = "See that Pressrun is running with these settings, and read its log.";
    return [fault(`A backup is overdue. The last was made on ${ended}.`, remedy)];
  }
  return [ok(`The last was made on ${ended}. They go ${schedule}.`)];
}
