// Which of a newsletter's mails have yet to leave, and what became of the others.
import type { Selectable } from "kysely";
import type { Db, Ref, Tables } from "../../db/tables.ts";
import type { Blame } from "../../mail/refusals.ts";
import { inSeconds, now } from "../../time.ts";
import { markRefused } from "../subscribers/recipients.ts";
import type { Newsletter } from "./newsletters.ts";

export type Unsent = Selectable<Tables["newsletter_mails"]>;

const AT_ONCE = 200;
/** The pause after each failed attempt for one reader, two days in all. The next failure is the last. */
const RETRY_MINUTES = [0.25, 1, 5, 15, 60, 240, 1080, 1440];
const FIRST_PAUSE_SECONDS = 5;
const LAST_PAUSE_SECONDS = 600;

/** Each once, in the order that they became due. */
export async function* dueMails(db: Db, id: number): AsyncGenerator<Unsent> {
  const due = mailsOf(db, id).selectAll().where("due_at", "<=", now());
  for (let after: [string, number] = ["", 0]; ; ) {
    const some: Unsent[] = await due
      .where(({ eb, refTuple, tuple }) => eb(refTuple("due_at", "subscriber_id"), ">", tuple(...after)))
      .orderBy("due_at")
      .orderBy("subscriber_id")
      .limit(AT_ONCE)
      .execute();
    const last = some.at(-1);
    if (!last) return;
    after = [last.due_at, last.subscriber_id];
    yield* some;
  }
}

export async function isSending(db: Db, id: number): Promise<boolean> {
  const newsletter = await db
    .selectFrom("newsletters")
    .select("state")
    .where("id", "=", id)
    .executeTakeFirst();
  return newsletter?.state === "sending";
}

export function recordOutcome(
  db: Db,
  site: Ref,
  { newsletter_id, subscriber_id, attempts }: Unsent,
  outcome: "sent" | "left" | Blame,
  reason?: string,
): Promise<void> {
  const key = { newsletter_id, subscriber_id };
  const minutes = RETRY_MINUTES[attempts];
  const retry = minutes ? { attempts: attempts + 1, due_at: inSeconds(minutes * 60) } : undefined;
  // An outage costs no attempt. The mail goes to the back, in case it is what breaks the connection.
  const again = { server: { due_at: inSeconds(1) }, us: retry, passing: retry }[outcome as string];
  const count = outcome === "sent" ? "sent" : outcome === "address" ? "refused" : "failed";

  return db.transaction().execute(async (tx) => {
    // The newsletter's row first, as in stopping it, so that the two cannot deadlock.
    const newsletter = tx.updateTable("newsletters").where("id", "=", newsletter_id);
    if (reason && outcome !== "address")
      await newsletter.where("state", "=", "sending").set({ reason }).execute();
    if (again) {
      await tx
        .updateTable("newsletter_mails")
        .set(again)
        .where((row) => row.and(key))
        .execute();
      return;
    }
    if (outcome !== "left") await newsletter.set(count, (row) => row(count, "+", 1)).execute();
    if (outcome === "address") await markRefused(tx, site, subscriber_id);
    await tx
      .deleteFrom("newsletter_mails")
      .where((row) => row.and(key))
      .execute();
  });
}

/** Sets the time of the next turn, if there is to be one. */
export async function endTurn(db: Db, { id, pauses }: Newsletter, isCutShort: boolean): Promise<void> {
  const next = await mailsOf(db, id).select("due_at").orderBy("due_at").limit(1).executeTakeFirst();
  const pause = isCutShort ? Math.min(FIRST_PAUSE_SECONDS * 2 ** pauses, LAST_PAUSE_SECONDS) : 0;
  await db
    .updateTable("newsletters")
    .set(next ? { due_at: [next.due_at, inSeconds(pause)].sort()[1] } : { due_at: null, state: "sent" })
    .set({ pauses: isCutShort ? pauses + 1 : 0 })
    .where((row) => row.and({ id, state: "sending" }))
    .execute();
}

function mailsOf(db: Db, id: number) {
  return db.selectFrom("newsletter_mails").where("newsletter_id", "=", id);
}
