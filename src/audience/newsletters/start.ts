// A newsletter waits until readers can open its post, then for the site's delay, and then gets its list of mails.

import type { Selectable, Updateable } from "kysely";
import { type Delay, delaysIn } from "../../content/entries/delays.ts";
import { type EntryRow, nameOf, stateOf } from "../../content/entries/entry.ts";
import { isHostedHere } from "../../content/previews/visits.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Db, Tables, Tx } from "../../db/tables.ts";
import { type Instant, inSeconds, now } from "../../time.ts";

type Row = Tables["newsletters"];

/** Why a link to the post, as it is now, would not work yet. */
export async function hindranceTo(db: Db, site: Site, post: EntryRow): Promise<Delay | undefined> {
  const states = db.selectFrom("publish_states").select("due_at").where("site_id", "=", site.id);
  const { due_at } = await states.executeTakeFirstOrThrow();
  // A scheduled post's time has come, and the publisher has yet to notice.
  if (due_at && due_at <= (post.published_at ?? "")) return "publishing";
  const delay = (await delaysIn(db, site))(post);
  const isAtTarget = delay && delay !== "publishing" && delay !== "publish-failed";
  return isAtTarget && (await isHostedHere(db, site)) ? undefined : delay;
}

export function leavesAt(site: Site, liveAt: Instant): Instant {
  return new Date(Date.parse(liveAt) + site.newsletter_delay_minutes * 60_000).toISOString();
}

/** Gives whether the wait is over. If not, it notes when to look again. */
export async function isReady(
  tx: Tx,
  site: Site,
  newsletter: Selectable<Row>,
  post: EntryRow,
): Promise<boolean> {
  const wait = async (values: Updateable<Row>): Promise<false> => {
    await tx.updateTable("newsletters").set(values).where("id", "=", newsletter.id).execute();
    return false;
  };
  if (stateOf(post) === "scheduled") return wait({ due_at: post.published_at });
  const hindrance = await hindranceTo(tx, site, post);
  const live_at = newsletter.live_at ?? (hindrance ? null : now());
  const time = live_at && leavesAt(site, live_at);
  // The owner may shorten the delay meanwhile.
  if (time && time > now()) return wait({ live_at, due_at: [time, inSeconds(15)].sort()[0] });
  if (!hindrance) return true;
  // A publish takes a moment, and a deploy by hand may take days.
  const since = Math.max(Date.parse(post.updated_at), Date.parse(post.listed_at));
  return wait({ due_at: inSeconds(Math.min(0.1 + Math.max(0, Date.now() - since) / 10_000, 15)) });
}

/** It goes to those who are subscribers at this moment. */
export async function start(tx: Tx, site: Site, id: number, post: EntryRow): Promise<void> {
  const time = now();
  const subscribers = tx
    .selectFrom("subscribers")
    .innerJoin("newsletters", (join) => join.on("newsletters.id", "=", id))
    .select(["newsletters.id", "subscribers.id as subscriber_id", "newsletters.due_at"])
    .where("subscribers.site_id", "=", site.id)
    .where("subscribers.state", "=", "active");
  const { numInsertedOrUpdatedRows } = await tx
    .insertInto("newsletter_mails")
    .columns(["newsletter_id", "subscriber_id", "due_at"])
    .expression(subscribers)
    .executeTakeFirstOrThrow();
  await tx
    .updateTable("newsletters")
    .set({
      state: "sending",
      title: nameOf(post),
      started_at: time,
      readers: Number(numInsertedOrUpdatedRows),
    })
    .where("id", "=", id)
    .execute();
}
