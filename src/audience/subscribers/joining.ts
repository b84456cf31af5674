// From a site's form to its list. A request never looks at the list, and does the same work for every address.
// What depends on the address is left to the task, after the answer has gone.
import { spend, trySpend } from "../../accounts/rate-limits.ts";
import type { Config } from "../../config/config.ts";
import { siteUrl } from "../../content/addresses.ts";
import { readInstallation } from "../../content/installation.ts";
import { allowanceOf } from "../../content/newsletters/allowance.ts";
import { openTitle } from "../../content/sites/open-title.ts";
import { type Site, siteById } from "../../content/sites/site.ts";
import { siteTransaction } from "../../db/locks.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { type Mail, queueMail, waitingMail } from "../../mail/outbox.ts";
import { enqueue } from "../../queue/enqueue.ts";
import type { Task } from "../../queue/task.ts";
import { networkOf } from "../../remote/addresses.ts";
import { newToken, tokenHash } from "../../storage/secrets.ts";
import { wordsFor } from "../../themes/words.ts";
import { inSeconds, now } from "../../time.ts";
import { mailboxOf } from "./address.ts";
import { addSubscribers, type State, subscribersOf } from "./subscribers.ts";
import words from "./words.json" with { type: "json" };

const TASK = "subscription-mail";
/** words.json says "two days". */
const LINK_SECONDS = 48 * 3600;

/** Why a site takes no new subscribers, if it takes none. */
export async function whyClosed(
  db: Db,
  config: Config,
  site: Site,
): Promise<"suspended" | "no_mail" | "forbidden" | "off" | undefined> {
  if (site.suspended_at) return "suspended";
  if (!config.mail) return "no_mail";
  if ((await allowanceOf(db, site)).cap === 0) return "forbidden";
  return site.newsletter ? undefined : "off";
}

/** Throws `TooOften`. Its limits also bound the table, whose rows expire. */
export async function requestSubscription(db: Db, site: Ref, email: string, ip: string): Promise<void> {
  await spend(db, ["subscribeFromNetwork", networkOf(ip)], ["subscribeToSite", site.id], ["subscribe"]);
  await db.transaction().execute(async (tx) => {
    const { id } = await tx
      .insertInto("subscription_requests")
      .values({ site_id: site.id, email, expires_at: inSeconds(LINK_SECONDS) })
      .returning("id")
      .executeTakeFirstOrThrow();
    await enqueue(tx, TASK, id);
  });
}

/** Hands the outbox one mail at a time, and only while nothing is due there, so a password reset never queues behind these. */
export function confirmationTask(db: Db, config: Config): Task {
  const ready = () =>
    db
      .selectFrom("subscription_requests")
      .where("token_hash", "is", null)
      .where("expires_at", ">", now())
      .where(({ not, exists }) => not(exists(waitingMail(db).select("id"))));
  return {
    name: TASK,
    atOnce: 1,
    due: async () => (await ready().select("id").orderBy("id").limit(1).execute()).map(({ id }) => id),
    async run(id) {
      const request = await ready().selectAll().where("id", "=", id).executeTakeFirst();
      if (!request) return;
      const site = await siteById(db, request.site_id);
      if ((await whyClosed(db, config, site)) || !(await mayWriteTo(db, site, request.email))) {
        await db.deleteFrom("subscription_requests").where("id", "=", id).execute();
        return;
      }
      const [token, expires_at] = [newToken(), inSeconds(LINK_SECONDS)];
      const mail = await confirmationMail(db, site, request.email, token);
      await db.transaction().execute(async (tx) => {
        const taken = await tx
          .updateTable("subscription_requests")
          .set({ token_hash: tokenHash(token), expires_at })
          .where("id", "=", id)
          .where("token_hash", "is", null)
          .returning("id")
          .executeTakeFirst();
        if (taken) await queueMail(tx, { ...mail, expiresAt: expires_at });
      });
    },
  };
}

function mayWriteTo(db: Db, site: Ref, email: string): Promise<boolean> {
  const mailbox = mailboxOf(email);
  return trySpend(db, ["confirmationFromSite", site.id, mailbox], ["confirmationToAddress", mailbox]);
}

async function confirmationMail(db: Db, site: Site, to: string, token: string): Promise<Mail> {
  const installation = await readInstallation(db);
  const { mail_subject = "", mail_lead = "", mail_ignore } = wordsFor(site.language, { words });
  const named = (text: string, name: string): string => text.replace("{1}", () => name);
  const lead = named(mail_lead, `${openTitle(site)} (${siteUrl(installation, site)})`);
  const link = `${installation.url}/subscribe/${site.slug}/confirm?token=${token}`;
  return {
    to,
    subject: named(mail_subject, openTitle(site)),
    text: `${lead}\n\n${link}\n\n${mail_ignore}\n`,
  };
}

/** The address that a link was sent to, until it expires. It may be used twice, as by a double click. */
export async function addressToConfirm(db: Db, site: Ref, token: string): Promise<string | undefined> {
  const request = await db
    .selectFrom("subscription_requests")
    .select("email")
    .where("site_id", "=", site.id)
    .where("token_hash", "=", tokenHash(token))
    .where("expires_at", ">", now())
    .executeTakeFirst();
  return request?.email;
}

/**
 * Gives their new state, or none if the link has expired. A newsletter holds whole posts and the form stands
 * outside the gate, so on a private site an owner must approve them.
 */
export function confirmSubscription(db: Db, site: Site, token: string): Promise<State | undefined> {
  return siteTransaction(db, site, async (tx) => {
    const email = await addressToConfirm(tx, site, token);
    if (!email) return undefined;
    const known = await subscribersOf(tx, site).selectAll().where("email", "=", email).executeTakeFirst();
    const state = site.visibility === "private" && known?.state !== "active" ? "pending" : "active";
    const time = now();
    if (known)
      await tx
        .updateTable("subscribers")
        .set({ state, confirmed_at: time, changed_at: time })
        .where("id", "=", known.id)
        .execute();
    else await addSubscribers(tx, site, [{ email, state, created_at: time, confirmed_at: time }]);
    return state;
  });
}
