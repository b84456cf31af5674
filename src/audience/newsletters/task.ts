import type { MailSettings } from "../../config/mail.ts";
import { type EntryRow, stateOf } from "../../content/entries/entry.ts";
import { allowanceOf, banOn, obstacleTo } from "../../content/newsletters/allowance.ts";
import {
  NEWSLETTER_TASK,
  NO_MAIL,
  stopNewsletters,
  TRASHED,
  UNPUBLISHED,
} from "../../content/newsletters/requests.ts";
import { type Site, siteById } from "../../content/sites/site.ts";
import { siteTransaction } from "../../db/locks.ts";
import type { Db, Tx } from "../../db/tables.ts";
import type { Log } from "../../log.ts";
import { adminLink } from "../../mail/outbox.ts";
import { mailOwners } from "../../mail/owner-notices.ts";
import { MAX_DUE, type Task } from "../../queue/task.ts";
import { inSeconds, now } from "../../time.ts";
import type { Newsletter } from "./newsletters.ts";
import { isReady, start } from "./start.ts";
import { takeTurn } from "./turn.ts";

/** How long a mail server that takes nothing is waited for. */
const GIVE_UP_DAYS = 5;

/**
 * A run is one short turn, so any number of newsletters share the places. None uses the outbox or its connections.
 * It also runs where there is no mail, so that setting mail up later sends no old news.
 */
export function newsletterTask(db: Db, settings: MailSettings | undefined, log: Log): Task {
  const due = (from: Db) =>
    from
      .selectFrom("newsletters")
      .where("due_at", "<=", now())
      .where(({ exists, selectFrom }) =>
        exists(
          selectFrom("sites")
            .select("id")
            .whereRef("sites.id", "=", "site_id")
            .where("suspended_at", "is", null),
        ),
      );
  const find = (from: Db, id: number) => due(from).selectAll().where("id", "=", id).executeTakeFirst();

  return {
    name: NEWSLETTER_TASK,
    atOnce: 4,
    async due() {
      return (await due(db).select("id").orderBy("due_at").limit(MAX_DUE).execute()).map(({ id }) => id);
    },
    siteOf: async (id) => (await find(db, id))?.site_id,
    async run(id, signal) {
      const found = await find(db, id);
      if (!found) return;
      const turn = await siteTransaction(db, { id: found.site_id }, async (tx) => {
        const newsletter = await find(tx, id);
        if (!newsletter) return undefined;
        const site = await siteById(tx, newsletter.site_id);
        if (!settings) return void (await stopNewsletters(tx, site, newsletter, NO_MAIL));
        const post = await postToSend(tx, site, newsletter);
        return post && { settings, newsletter, site, post };
      });
      if (turn) await takeTurn({ db, log, signal, ...turn });
    },
  };
}

/** None if the newsletter must wait on, or has just been stopped. */
async function postToSend(tx: Tx, site: Site, newsletter: Newsletter): Promise<EntryRow | undefined> {
  const post = await tx
    .selectFrom("entries")
    .selectAll()
    .where((row) => row.and({ site_id: site.id, id: newsletter.entry_id ?? 0 }))
    .executeTakeFirst();
  if (!post || post.deleted_at) return void (await stopNewsletters(tx, site, newsletter, TRASHED));
  if (stateOf(post) === "draft") return void (await stopNewsletters(tx, site, newsletter, UNPUBLISHED));

  if (newsletter.state === "waiting") {
    if (!(await isReady(tx, site, newsletter, post))) return undefined;
    const obstacle = await obstacleTo(tx, site);
    if (obstacle) return giveUp(tx, site, newsletter, obstacle);
    await start(tx, site, newsletter.id, post);
    return post;
  }
  const isStuck =
    newsletter.pauses > 0 && (newsletter.started_at ?? "") < inSeconds(-GIVE_UP_DAYS * 24 * 3600);
  const obstacle = isStuck
    ? `It was given up after ${GIVE_UP_DAYS} days. ${newsletter.reason}`
    : banOn(site, await allowanceOf(tx, site));
  return obstacle ? giveUp(tx, site, newsletter, obstacle) : post;
}

/** Nobody is watching, so the owners are told. */
async function giveUp(tx: Tx, site: Site, newsletter: Newsletter, reason: string): Promise<undefined> {
  await stopNewsletters(tx, site, newsletter, reason);
  const outcome = newsletter.sent > 0 ? "was not sent to every subscriber" : "was not sent";
  const text = `The newsletter “${newsletter.title}” of “${site.title}” ${outcome}.

${reason}

${await adminLink(tx, `/sites/${site.id}/newsletters`)}`;
  await mailOwners(tx, site.id, "newsletters", { subject: `A newsletter was stopped: ${site.title}`, text });
  return undefined;
}
