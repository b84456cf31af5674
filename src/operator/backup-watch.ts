// Operators get one mail when scheduled backups go wrong, and no other until one has succeeded.
import type { Db, Tx } from "../db/tables.ts";
import { adminLink, type Mail, queueMail } from "../mail/outbox.ts";
import { quoted } from "../mail/owner-notices.ts";
import { chore } from "../queue/chore.ts";
import type { Task } from "../queue/task.ts";
import { inSeconds, now } from "../time.ts";
import { GRACE_HOURS, type LastBackup, lastBackup, scheduleInWords } from "./backup-status.ts";

export function backupWatchChore(db: Db, everyHours: number): Task {
  return chore(db, "backup-watch", 60, () => watchBackups(db, everyHours));
}

export function watchBackups(db: Db, everyHours: number): Promise<void> {
  return db.transaction().execute(async (tx) => {
    const last = await lastBackup(tx);
    if (last && last.error === null) {
      await tx.deleteFrom("backup_watch").where("since", "<=", last.at).execute();
      if (last.at > inSeconds(-everyHours * 3600)) return;
    }
    const operators = await tx
      .selectFrom("users")
      .select("email")
      .where("is_admin", "=", 1)
      .where("suspended_at", "is", null)
      .execute();
    if (operators.length === 0 || !(await isTimeToTell(tx, last))) return;
    const mail = await warning(tx, last, everyHours);
    for (const { email } of operators) await queueMail(tx, { ...mail, to: email });
  });
}

/** True once in each run of trouble, however many processes ask. */
async function isTimeToTell(tx: Tx, last: LastBackup): Promise<boolean> {
  await tx
    .insertInto("backup_watch")
    .values({ id: 1, since: now() })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  let untold = tx.updateTable("backup_watch").set({ mailed_at: now() }).where("mailed_at", "is", null);
  // From when it was first seen to be due, so that a server that was switched off can catch up.
  if (!last?.error) untold = untold.where("since", "<", inSeconds(-GRACE_HOURS * 3600));
  return (await untold.returning("id").executeTakeFirst()) !== undefined;
}

async function warning(tx: Tx, last: LastBackup, everyHours: number): Promise<Omit<Mail, "to">> {
  const news = last?.error
    ? `The scheduled backup failed on ${last.ended}:\n\n${quoted(last.error, 1000)}`
    : `A backup should be made ${scheduleInWords(everyHours)}, and the next is over ${GRACE_HOURS} hours late. ${last ? `The last was made on ${last.ended}.` : "None has been made yet."}`;
  const text = `${news}

You get no more mail about this until a backup has succeeded. See how the server stands:

${await adminLink(tx, "/operator")}
`;
  return { subject: last?.error ? "A backup failed" : "A backup is overdue", text };
}
