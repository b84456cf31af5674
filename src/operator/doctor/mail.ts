import type { Config } from "../../config/config.ts";
import type { MailSettings } from "../../config/mail.ts";
import { readInstallation } from "../../content/installation.ts";
import type { Db } from "../../db/tables.ts";
import { delayedMail } from "../../mail/failures.ts";
import { openPool } from "../../mail/smtp.ts";
import { inPlainWords } from "../../remote/failures.ts";
import { advice, fault, type Note, ok } from "./findings.ts";

export async function checkMail(db: Db, { mail }: Config, isThorough: boolean): Promise<Note[]> {
  if (!mail) {
    return [
      advice(
        "No mail is sent, so there are no password resets, notices or newsletters by mail.",
        "Set `PRESSRUN_SMTP_URL` and `PRESSRUN_MAIL_FROM`.",
      ),
    ];
  }
  const server = `${mail.host}:${mail.port}`;
  const failure = isThorough && (await signIn(mail, (await readInstallation(db)).url));
  if (failure) {
    const remedy =
      "Check the host, port, user and password in `PRESSRUN_SMTP_URL`. Some hosts block port 25.";
    return [fault(`Mail cannot be sent through ${server}. ${failure}`, remedy)];
  }
  const delay = await delayedMail(db);
  if (delay)
    return [
      advice(
        `A mail waits to be tried again: ${delay}`,
        "See who it is for on the operator’s Failures page.",
      ),
    ];
  return [ok(isThorough ? `${server} lets Pressrun in.` : `Mail goes through ${server}.`)];
}

/** Connects as a delivery would, and sends nothing. Gives what went wrong. */
async function signIn(mail: MailSettings, adminUrl: string): Promise<string | undefined> {
  const pool = await openPool(mail, adminUrl, 1);
  try {
    await pool.verify();
    return undefined;
  } catch (failure) {
    return inPlainWords(failure, [mail.auth?.pass ?? ""]);
  } finally {
    pool.close();
  }
}
