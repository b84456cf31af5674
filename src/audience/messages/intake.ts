// A reader's message, from the contact form to the inbox.
import { z } from "zod";
import { isMailAddress } from "../../config/mail.ts";
import { admit, Envelope, type OpenEntry, TurnedAway } from "../../content/comments/intake.ts";
import { isPublic } from "../../content/entries/entry.ts";
import type { Site } from "../../content/sites/site.ts";
import { siteTransaction } from "../../db/locks.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { line, lines, parse, requiredLine } from "../../fields.ts";
import { enqueue } from "../../queue/enqueue.ts";
import { type Instant, inSeconds, now } from "../../time.ts";
import { unreadCount } from "./inbox.ts";

export const MESSAGE_LIMITS = { name: 100, email: 254, message: 5000 };
export const MESSAGE_TASK = "messages";
/** So many of a site's messages in an hour get a mail each. The rest share one, at the full hour. */
export const MAILED_AT_ONCE = 10;
/** Someone who got no answer may well write the same words again next week. */
const REPEAT_SECONDS = 24 * 3600;
const HOUR_MS = 3_600_000;

const MessageText = z.object({
  name: requiredLine("The name", MESSAGE_LIMITS.name),
  email: line("The e-mail address", MESSAGE_LIMITS.email).refine(
    (email) => isMailAddress(email) && /@[^.]+(\.[^.]+)+$/.test(email),
    "The e-mail address must look like you@example.org.",
  ),
  message: lines("The message", MESSAGE_LIMITS.message)
    .transform((message) => message.trim())
    .refine((message) => message !== "", "The message cannot be empty."),
});

function pagesWithForm(db: Db, site: Ref) {
  return db
    .selectFrom("entries")
    .select(["id", "kind", "title", "slug", "path", "published_at", "section_id"])
    .where("site_id", "=", site.id)
    .where("kind", "=", "page")
    .where("show_contact_form", "=", 1)
    .where(isPublic())
    .limit(1);
}

/** None alike for a draft, a page without the form and one that never was. */
export function pageWithForm(db: Db, site: Ref, guid: string): Promise<OpenEntry | undefined> {
  return pagesWithForm(db, site).where("guid", "=", guid).executeTakeFirst();
}

export async function takesMessages(db: Db, site: Ref): Promise<boolean> {
  return Boolean(await pagesWithForm(db, site).executeTakeFirst());
}

/**
 * A repeat, and whatever fills the honeypot, is dropped without a word. A form need not name its page,
 * but on a private site that name shows that the writer has passed the gate.
 */
export async function receiveMessage(db: Db, site: Site, input: unknown, ip: string): Promise<void> {
  const { entry, subject } = parse(Envelope, input);
  const page = entry ? await pageWithForm(db, site, entry) : undefined;
  const mustName = entry || site.visibility === "private";
  if (mustName ? !page : !(await takesMessages(db, site))) throw new TurnedAway("closed");
  const text = parse(MessageText, input);
  if (subject) return;

  await siteTransaction(db, site, async (tx) => {
    if (await isRepeat(tx, site, text)) return;
    const earlier = await admit(tx, site, { form: "contact", ip, waiting: await unreadCount(tx, site) });
    const created_at = now();
    const mail_due_at = earlier < MAILED_AT_ONCE ? created_at : nextFullHour();
    await tx
      .insertInto("messages")
      .values({ ...text, site_id: site.id, entry_id: page?.id ?? null, mail_due_at, created_at })
      .execute();
    if (mail_due_at === created_at) await enqueue(tx, MESSAGE_TASK, site.id);
  });
}

async function isRepeat(db: Db, site: Ref, text: z.output<typeof MessageText>): Promise<boolean> {
  const twin = db
    .selectFrom("messages")
    .select("id")
    .where("site_id", "=", site.id)
    .where("created_at", ">", inSeconds(-REPEAT_SECONDS))
    .where((row) => row.and(text));
  return Boolean(await twin.limit(1).executeTakeFirst());
}

function nextFullHour(): Instant {
  return new Date((Math.floor(Date.now() / HOUR_MS) + 1) * HOUR_MS).toISOString();
}
