import type { Selectable } from "kysely";
import type { MailSettings } from "../config/mail.ts";
import type { Db, Tables } from "../db/tables.ts";
import type { Log } from "../log.ts";
import { MAX_DUE, type Task } from "../queue/task.ts";
import { inSeconds } from "../time.ts";
import { adminLink, FAILURES_KEPT_SECONDS, MAIL_TASK, waitingMail } from "./outbox.ts";
import { isAboutTheMail, isRefusedForGood, publicReasonOf, reasonOf } from "./refusals.ts";
import { sendOverSmtp } from "./smtp.ts";

type Queued = Selectable<Tables["outbox"]>;

/** The pause after each failed attempt. The next failure is the last. */
const RETRY_MINUTES = [1, 5, 15, 60, 240, 720];

/** A process that dies between sending and deleting sends that mail again: twice is better than never. */
export function mailTask(db: Db, settings: MailSettings, log: Log): Task {
  return {
    name: MAIL_TASK,
    atOnce: 2,
    async due() {
      return (await waitingMail(db).select("id").orderBy("due_at").limit(MAX_DUE).execute()).map(
        ({ id }) => id,
      );
    },
    async run(id, signal) {
      const mail = await waitingMail(db).selectAll().where("id", "=", id).executeTakeFirst();
      if (!mail) return;
      const adminUrl = await adminLink(db, "");
      try {
        await sendOverSmtp(
          settings,
          adminUrl,
          { to: mail.recipient, subject: mail.subject, text: mail.body, replyTo: mail.reply_to },
          signal,
        );
      } catch (failure) {
        if (!signal.aborted) await recordFailure(db, log, mail, failure);
        return;
      }
      await db.deleteFrom("outbox").where("id", "=", id).execute();
    },
  };
}

async function recordFailure(db: Db, log: Log, mail: Queued, failure: unknown): Promise<void> {
  const pause = RETRY_MINUTES[mail.attempts];
  const next = pause && !isRefusedForGood(failure) && inSeconds(pause * 60);
  const outcome =
    next && next < mail.expires_at
      ? { due_at: next }
      : { due_at: null, body: "", reply_to: null, expires_at: inSeconds(FAILURES_KEPT_SECONDS) };
  // Either address may be a reader's, and the server's answer may quote it. Only the operator sees the recipient.
  const whole = reasonOf(failure).slice(0, 500);
  const reason = isAboutTheMail(failure) ? publicReasonOf(failure, mail.reply_to ?? mail.recipient) : whole;
  const error = mail.reply_to ? reason : whole;
  await db
    .updateTable("outbox")
    .set({ attempts: mail.attempts + 1, error, ...outcome })
    .where("id", "=", mail.id)
    .execute();
  log.warn({ mail: mail.id, reason, retryAt: outcome.due_at }, "A mail could not be sent");
}
