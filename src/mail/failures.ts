// Which mail could not be sent. The outbox holds every site's and every account's, so each look-up is narrow.
import type { Db, Ref } from "../db/tables.ts";
import { inSeconds, now } from "../time.ts";
import { FAILURES_KEPT_SECONDS } from "./outbox.ts";

/** Nobody can dismiss a mail that was given up, so it counts for this long only. */
const NEWS_SECONDS = 24 * 3600;

function failedMail(db: Db) {
  return db.selectFrom("outbox").where("error", "is not", null).where("outbox.expires_at", ">", now());
}

/** The addresses whose open invitation to the site has not left. */
export async function unsentInvitations(db: Db, site: Ref): Promise<string[]> {
  const invitations = await db
    .selectFrom("invitations")
    .innerJoin("outbox", "outbox.id", "mail_id")
    .select("email")
    .where("site_id", "=", site.id)
    .where("invitations.expires_at", ">", now())
    .where("error", "is not", null)
    .orderBy("email")
    .execute();
  return invitations.map(({ email }) => email);
}

/** Why a mail is to be tried again: one to this address, or else any member's. */
export async function delayedMail(db: Db, recipient?: string): Promise<string | undefined> {
  let delayed = failedMail(db).select("error").where("due_at", "is not", null);
  // Strangers type any address into a subscribe form, and that should alarm nobody.
  delayed = recipient
    ? delayed.where("recipient", "=", recipient)
    : delayed.where("recipient", "not in", db.selectFrom("subscription_requests").select("email"));
  return (await delayed.limit(1).executeTakeFirst())?.error ?? undefined;
}

export async function hasLostMail(db: Db, recipient: string): Promise<boolean> {
  const lost = failedMail(db)
    .select("id")
    .where("due_at", "is", null)
    .where("recipient", "=", recipient)
    .where("expires_at", ">", inSeconds(FAILURES_KEPT_SECONDS - NEWS_SECONDS));
  return Boolean(await lost.limit(1).executeTakeFirst());
}
