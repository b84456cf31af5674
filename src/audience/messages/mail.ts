// Owners get each message by mail, and can answer it from there. The reader is never mailed.
import { counted } from "../../amounts.ts";
import { type Site, siteById } from "../../content/sites/site.ts";
import { siteTransaction } from "../../db/locks.ts";
import type { Db, Tx } from "../../db/tables.ts";
import { adminLink, type Mail, waitingMail } from "../../mail/outbox.ts";
import { mailOwners, quoted } from "../../mail/owner-notices.ts";
import { MAX_DUE, type Task } from "../../queue/task.ts";
import { now } from "../../time.ts";
import type { Message } from "./inbox.ts";
import { MESSAGE_TASK } from "./intake.ts";
import { quotedLines } from "./reply-link.ts";

type Letter = Omit<Mail, "to">;

/** A mail about many messages quotes this many. */
const QUOTED = 20;

/**
 * Messages enter the outbox one at a time, and only when nothing else waits there, so a flood of them cannot hold up
 * a password reset. It also runs where there is no mail, so that setting mail up later sends no old news.
 */
export function messageTask(db: Db, { hasMail }: { hasMail: boolean }): Task {
  const mustWait = async () =>
    hasMail && Boolean(await waitingMail(db).select("id").limit(1).executeTakeFirst());
  return {
    name: MESSAGE_TASK,
    atOnce: 1,
    async due() {
      const sites = await unmailed(db)
        .select("site_id")
        .groupBy("site_id")
        .orderBy(({ fn }) => fn.min("mail_due_at"))
        .limit(MAX_DUE)
        .execute();
      return sites.length === 0 || (await mustWait()) ? [] : sites.map(({ site_id }) => site_id);
    },
    async run(id) {
      if (await mustWait()) return;
      await siteTransaction(db, { id }, async (tx) => {
        const messages = await nextToMail(tx, id);
        if (messages.length === 0) return;
        if (hasMail) await tellOwners(tx, await siteById(tx, id), messages);
        const ids = messages.map((message) => message.id);
        await tx.updateTable("messages").set({ mail_due_at: null }).where("id", "in", ids).execute();
      });
    },
  };
}

function unmailed(db: Db) {
  return db.selectFrom("messages").where("mail_due_at", "<=", now());
}

/** The oldest message, or all that were held back if it is one of those. */
async function nextToMail(tx: Tx, siteId: number): Promise<Message[]> {
  const due = unmailed(tx).selectAll().where("site_id", "=", siteId).orderBy("id");
  const oldest = await due.limit(1).execute();
  if (oldest.every((one) => one.mail_due_at === one.created_at)) return oldest;
  return due.whereRef("mail_due_at", ">", "created_at").execute();
}

async function tellOwners(tx: Tx, site: Site, messages: Message[]): Promise<void> {
  if (site.suspended_at) return;
  const inbox = await adminLink(tx, `/sites/${site.id}/messages`);
  const [first, second] = messages;
  const mail = first && !second ? mailOfOne(site, first, inbox) : mailOfMany(site, messages, inbox);
  await mailOwners(tx, site.id, "messages", mail);
}

function mailOfOne(site: Site, { id, name, email, message }: Message, inbox: string): Letter {
  const text = `Someone wrote to “${site.title}” with its contact form:

${quoted(`${name} <${email}>`, 400)}
>
${quotedLines(message)}

Reply to this mail to answer them. The message is also here:
${inbox}/${id}`;
  return { subject: `Message from ${name}: ${site.title}`, text, replyTo: email };
}

function mailOfMany(site: Site, messages: Message[], inbox: string): Letter {
  const parts = messages.slice(0, QUOTED).map(({ name, message }) => quoted(`${name}: ${message}`, 300));
  if (messages.length > QUOTED) parts.push(`And ${messages.length - QUOTED} more.`);
  const text = `So many messages came to “${site.title}” that these share one mail:

${parts.join("\n\n")}

Read and answer them here:
${inbox}`;
  return { subject: `${counted(messages.length, "more message")}: ${site.title}`, text };
}
