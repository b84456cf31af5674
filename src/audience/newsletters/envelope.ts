// Who a newsletter's mail is from, and the headers by which mail programs know a list.
import { hash } from "node:crypto";
import type { SendMailOptions } from "nodemailer";
import type { MailSettings } from "../../config/mail.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import { addressLetter, type Letter } from "./mail/letter.ts";

export interface Sender {
  settings: MailSettings;
  site: Site;
  replyTo: string | undefined;
}

export interface Reader {
  email: string;
  unsubscribeUrl: string;
  /** The same for a mail that is repeated, so that a mailbox can drop the second. */
  key: string;
}

/** The address stays the installation's, since that is the one which its mail server may sign for. */
export function mailOf({ settings, site, replyTo }: Sender, letter: Letter, reader: Reader): SendMailOptions {
  const { address } = settings.from;
  const domain = address.slice(address.lastIndexOf("@") + 1);
  // Unfolded, since some mail programs lose a link that is broken over lines.
  const asItIs = (value: string) => ({ prepared: true, value });
  return {
    ...addressLetter(letter, reader.unsubscribeUrl),
    from: { name: site.title, address },
    to: { name: "", address: reader.email },
    replyTo: replyTo && { name: "", address: replyTo },
    messageId: `<${hash("sha1", `${site.guid} ${reader.key}`)}@${domain}>`,
    headers: {
      "List-Id": asItIs(`${site.slug} <${site.guid}.${domain}>`),
      // RFC 8058 takes both of these.
      "List-Unsubscribe": asItIs(`<${reader.unsubscribeUrl}>`),
      "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
      Precedence: "bulk",
    },
  };
}

/** A member who has left the site gets no more of its readers' replies. */
export async function replyAddress(db: Db, site: Site, userId: number | null): Promise<string | undefined> {
  const member = await db
    .selectFrom("memberships")
    .innerJoin("users", "users.id", "user_id")
    .select("email")
    .where((row) => row.and({ site_id: site.id, user_id: userId ?? 0 }))
    .executeTakeFirst();
  return member?.email;
}
