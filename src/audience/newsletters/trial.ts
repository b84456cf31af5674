// A newsletter that goes to nobody but the member who is about to send it.
import type { MailSettings } from "../../config/mail.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { adminLink } from "../../mail/outbox.ts";
import { publicReasonOf } from "../../mail/refusals.ts";
import { openPool } from "../../mail/smtp.ts";
import { newToken } from "../../storage/secrets.ts";
import { mailOf } from "./envelope.ts";
import type { Letter } from "./mail/letter.ts";

/** In place of a reader's link to unsubscribe. */
export function standInUrl(db: Db, site: Site): Promise<string> {
  return adminLink(db, `/sites/${site.id}/subscribers`);
}

/** It does not wait in a queue, so that the member learns at once if mail does not work. */
export async function sendTest(
  db: Db,
  settings: MailSettings,
  site: Site,
  letter: Letter,
  email: string,
): Promise<void> {
  const reader = { email, unsubscribeUrl: await standInUrl(db, site), key: newToken() };
  const mail = mailOf(
    { settings, site, replyTo: email },
    { ...letter, subject: `[Test] ${letter.subject}` },
    reader,
  );
  const pool = await openPool(settings, await adminLink(db, ""), 1);
  try {
    await pool.sendMail(mail);
  } catch (failure) {
    throw new Invalid(`The test was not sent. ${publicReasonOf(failure, email)}`);
  } finally {
    pool.close();
  }
}
