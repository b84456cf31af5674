// A site's newsletters, as its members see them.
import type { Selectable } from "kysely";
import type { Delay } from "../../content/entries/delays.ts";
import { type Entry, findEntry, nameOf, stateOf } from "../../content/entries/entry.ts";
import { stopNewsletters } from "../../content/newsletters/requests.ts";
import { record } from "../../content/sites/activity.ts";
import { requireRole } from "../../content/sites/roles.ts";
import type { Site } from "../../content/sites/site.ts";
import { siteTransaction } from "../../db/locks.ts";
import { countOf, type Paged, paged } from "../../db/query.ts";
import type { Db, Tables } from "../../db/tables.ts";
import { NotFound } from "../../errors.ts";
import { type Instant, now } from "../../time.ts";
import { recipientCount } from "../subscribers/recipients.ts";
import { hindranceTo, leavesAt } from "./start.ts";

export type Newsletter = Selectable<Tables["newsletters"]>;

export interface Progress extends Newsletter {
  /** While it waits: for the post's date, for readers to get the post, or for the end of the delay. */
  scheduledAt?: Instant | null;
  hindrance?: Delay;
  leavesAt?: Instant;
  /** While it is sent: how many mails are to be tried again. */
  delayed?: number;
}

/** Newest first. */
export async function listNewsletters(db: Db, site: Site, page: number): Promise<Paged<Progress>> {
  const rows = rowsOf(db, site);
  return paged(await countOf(rows), page, async (offset, limit) => {
    const some = await rows.selectAll().orderBy("id", "desc").offset(offset).limit(limit).execute();
    return Promise.all(some.map((newsletter) => progressOf(db, site, newsletter)));
  });
}

export async function newsletterOf(db: Db, site: Site, post: Entry): Promise<Progress | undefined> {
  const newsletter = await rowsOf(db, site).selectAll().where("entry_id", "=", post.id).executeTakeFirst();
  return newsletter && progressOf(db, site, newsletter);
}

/** Whoever may unpublish the post may do this. Gives whether it came in time to stop anything. */
export function callOff(db: Db, site: Site, postId: number): Promise<boolean> {
  requireRole(site, "author", "Calling off a newsletter");
  return siteTransaction(db, site, async (tx) => {
    const post = await findEntry(tx, site, "post", postId);
    const asked = rowsOf(tx, site).select("id").where("entry_id", "=", post.id);
    const newsletter = await asked.executeTakeFirstOrThrow(
      () => new NotFound("This post has no newsletter."),
    );
    const isInTime = await stopNewsletters(tx, site, newsletter, "It was called off.");
    if (isInTime) await record(tx, site, `Called off the newsletter “${nameOf(post)}”`);
    return isInTime;
  });
}

async function progressOf(db: Db, site: Site, newsletter: Newsletter): Promise<Progress> {
  const { id, state, entry_id, live_at } = newsletter;
  if (state === "sending") {
    const mails = db.selectFrom("newsletter_mails").where("newsletter_id", "=", id);
    return { ...newsletter, delayed: await countOf(mails.where("due_at", ">", now())) };
  }
  if (state !== "waiting" || entry_id === null) return newsletter;
  const post = await findEntry(db, site, "post", entry_id);
  const waiting = { ...newsletter, title: nameOf(post), readers: await recipientCount(db, site) };
  if (stateOf(post) === "scheduled") return { ...waiting, scheduledAt: post.published_at };
  const time = live_at && leavesAt(site, live_at);
  if (time && time > now()) return { ...waiting, leavesAt: time };
  return { ...waiting, hindrance: await hindranceTo(db, site, post) };
}

function rowsOf(db: Db, site: Site) {
  return db.selectFrom("newsletters").where("site_id", "=", site.id);
}
