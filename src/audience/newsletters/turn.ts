// A few seconds of sending one newsletter. Each mail's row goes only after the mail has, so a kill skips nobody.
import type { MailSettings } from "../../config/mail.ts";
import type { EntryRow } from "../../content/entries/entry.ts";
import { readPolicy } from "../../content/policy.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import { codeOf } from "../../errors.ts";
import type { Log } from "../../log.ts";
import { adminLink } from "../../mail/outbox.ts";
import { blameFor, publicReasonOf } from "../../mail/refusals.ts";
import { openPool } from "../../mail/smtp.ts";
import { recipientById, unsubscribeUrl } from "../subscribers/recipients.ts";
import { mailOf, replyAddress } from "./envelope.ts";
import { dueMails, endTurn, isSending, recordOutcome, type Unsent } from "./ledger.ts";
import { composeLetter } from "./mail/letter.ts";
import type { Newsletter } from "./newsletters.ts";
import { keepPace } from "./pace.ts";

export interface Turn {
  db: Db;
  log: Log;
  signal: AbortSignal;
  settings: MailSettings;
  newsletter: Newsletter;
  site: Site;
  post: EntryRow;
}

const TURN_MS = 10_000;
/** Also the most mails that a kill can repeat. */
export const CONNECTIONS = 3;
/** After this many refusals in a row that are not about the address, the next would be refused too. */
const MAX_REFUSALS = 10;

export async function takeTurn({ db, log, signal, settings, newsletter, site, post }: Turn): Promise<void> {
  const letter = await composeLetter(db, site, post);
  const sender = { settings, site, replyTo: await replyAddress(db, site, newsletter.sender_id) };
  const adminUrl = await adminLink(db, "");
  const perMinute = (await readPolicy(db)).newsletter_mails_per_minute;
  // The trouble may have been that the server allows fewer connections.
  const connections = newsletter.pauses > 0 ? 1 : CONNECTIONS;
  const pool = await openPool(settings, adminUrl, connections);
  let isCutShort = false;
  let refusals = 0;

  async function send(mail: Unsent): Promise<void> {
    const reader = await recipientById(db, site, mail.subscriber_id);
    if (!reader) return recordOutcome(db, site, mail, "left");
    const key = `${newsletter.created_at} ${newsletter.id} ${reader.id}`;
    const addressed = { email: reader.email, unsubscribeUrl: unsubscribeUrl(adminUrl, reader), key };
    try {
      await pool.sendMail({ ...mailOf(sender, letter, addressed), signal });
    } catch (failure) {
      if (signal.aborted) return;
      const [blame, reason] = [blameFor(failure), publicReasonOf(failure, reader.email)];
      if (blame === "us") refusals++;
      if (!isCutShort && (blame === "server" || refusals >= MAX_REFUSALS)) {
        isCutShort = true;
        log.warn({ newsletter: newsletter.id, code: codeOf(failure), reason }, "A newsletter has to wait");
      }
      return recordOutcome(db, site, mail, blame, reason);
    }
    refusals = 0;
    await recordOutcome(db, site, mail, "sent");
  }

  const deadline = performance.now() + TURN_MS;
  const inFlight = new Set<Promise<void>>();
  const errors: unknown[] = [];
  const mustEnd = (): boolean => isCutShort || signal.aborted || errors.length > 0;
  try {
    for await (const mail of dueMails(db, newsletter.id)) {
      if (inFlight.size >= connections) await Promise.race(inFlight);
      if (mustEnd() || performance.now() > deadline) break;
      await keepPace(db, perMinute, signal);
      if (mustEnd() || !(await isSending(db, newsletter.id))) break;
      const sending: Promise<void> = send(mail)
        .catch((error: unknown) => void errors.push(error))
        .finally(() => inFlight.delete(sending));
      inFlight.add(sending);
    }
  } finally {
    await Promise.all(inFlight);
    pool.close();
  }
  if (errors.length > 0) throw errors[0];
  if (!signal.aborted) await endTurn(db, newsletter, isCutShort);
}
