import type { Config } from "../../config/config.ts";
import type { Db } from "../../db/tables.ts";
import { inSeconds } from "../../time.ts";
import { GRACE_HOURS, lastBackup, scheduleInWords } from "../backup-status.ts";
import { advice, fault, type Note, ok } from "./findings.ts";

export async function checkBackups(db: Db, { backups }: Config): Promise<Note[]> {
  const { everyHours, atHour, folder } = backups;
  const last = await lastBackup(db);
  if (everyHours === 0) {
    return [
      advice(
        `None are scheduled.${last ? ` The last was on ${last.ended}.` : ""}`,
        "Set `PRESSRUN_BACKUP_HOURS=24` for one a day, or run `pressrun backup FILE` yourself.",
      ),
    ];
  }
  const schedule = `${scheduleInWords(everyHours, atHour)}, into ${folder}`;
  if (!last)
    return [
      advice(
        `None has been made yet. They go ${schedule}.`,
        "The first is made once Pressrun runs and has a user.",
      ),
    ];
  if (last.error) {
    const remedy =
      "Mend that, and press “Back up now” on the operator’s Backups page: the schedule tries again only at its next turn.";
    return [fault(`The last backup failed on ${last.ended}: ${last.error}`, remedy)];
  }
  if (last.at < inSeconds(-(everyHours + GRACE_HOURS) * 3600)) {
    const remedy = "See that Pressrun is running with these settings, and read its log.";
    return [fault(`A backup is overdue. The last was made on ${last.ended}.`, remedy)];
  }
  return [ok(`The last was made on ${last.ended}. They go ${schedule}.`)];
}
