import { readInstallation } from "../content/installation.ts";
import type { Db } from "../db/tables.ts";
import { enqueue } from "../queue/enqueue.ts";
import { type Instant, inSeconds, now } from "../time.ts";

export interface Mail {
  to: string;
  subject: string;
  /** Plain text. There is no HTML part, so nothing in it is markup. */
  text: string;
  /** One address, where an answer should not go to the sender's. */
  replyTo?: string | null;
  /** When it is no longer worth sending, as when its link expires. */
  expiresAt?: Instant;
}

export const MAIL_TASK = "mail";
const KEPT_SECONDS = 24 * 3600;
/** How long the row of a mail that was given up stays. */
export const FAILURES_KEPT_SECONDS = 7 * 24 * 3600;

/**
 * The mail leaves if, and only if, the caller's transaction commits. Call it only where `config.mail` is set.
 * Returns the id of its row, which is deleted once it is sent.
 */
export async function queueMail(tx: Db, { to, subject, text, replyTo, expiresAt }: Mail): Promise<number> {
  const { id } = await tx
    .insertInto("outbox")
    .values({
      recipient: to,
      reply_to: replyTo,
      subject: subject.replace(/[\s\p{Cc}]+/gu, " "),
      body: text,
      due_at: now(),
      expires_at: expiresAt ?? inSeconds(KEPT_SECONDS),
    })
    .returning("id")
    .executeTakeFirstOrThrow();
  await enqueue(tx, MAIL_TASK, id);
  return id;
}

/** What is due to leave now. */
export function waitingMail(db: Db) {
  return db.selectFrom("outbox").where("due_at", "<=", now()).where("expires_at", ">", now());
}

/** A link for a mail. It never comes from a request, whose `Host` a stranger chooses. */
export async function adminLink(db: Db, path: string): Promise<string> {
  return (await readInstallation(db)).url + path;
}
