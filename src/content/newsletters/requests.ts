// How saving a post asks for its newsletter, or calls it off. Nothing else ever asks for one.
import { z } from "zod";
import { inChunks, inSite } from "../../db/query.ts";
import type { Db, Ref, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { parse, yesNo } from "../../fields.ts";
import { enqueue } from "../../queue/enqueue.ts";
import { now } from "../../time.ts";
import { type Entry, isPublic, nameOf, stateOf } from "../entries/entry.ts";
import { requireRole } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { obstacleTo } from "./allowance.ts";

export const NEWSLETTER_TASK = "newsletter";
export const UNPUBLISHED = "The post was unpublished.";
export const TRASHED = "The post was moved to the trash.";
export const NO_MAIL = "This server has not been set up to send mail. Ask whoever runs it.";

const Wish = z.object({ send_newsletter: yesNo("Sending the newsletter").optional() });

/** It is no field of the entry, so no autosave, revision or copy can carry it into a later save. */
export function wantsNewsletter(input: unknown): boolean {
  return Boolean(parse(Wish, input).send_newsletter);
}

/** Whether this is a draft that readers have never had. One that is not stored yet is. */
export async function isNews(db: Db, post: Entry | undefined): Promise<boolean> {
  if (!post) return true;
  if (post.kind !== "post" || stateOf(post) !== "draft") return false;
  const withdrawn = db.selectFrom("withdrawn_posts").select("entry_id").where("entry_id", "=", post.id);
  return !(await withdrawn.executeTakeFirst());
}

/** Call it with every save. The wish counts only in the one that first publishes or schedules a post. */
export async function followNewsletter(
  tx: Tx,
  site: Site,
  [before, saved]: [Entry | undefined, Entry],
  { isWanted, hasMail }: { isWanted: boolean; hasMail: boolean },
): Promise<void> {
  if (saved.kind !== "post") return;
  if (before?.status === "published") return followChange(tx, site, before, saved);
  if (!isWanted || saved.status === "draft" || !(await isNews(tx, before))) return;

  requireRole(site, "editor", "Sending a newsletter");
  const obstacle = hasMail ? await obstacleTo(tx, site) : NO_MAIL;
  if (obstacle)
    throw new Invalid(`The post cannot be sent to subscribers, so it was not published. ${obstacle}`);
  // One that was called off while the post was only scheduled.
  await ofPosts(tx, site, [saved.id]).set({ entry_id: null }).execute();
  const { id } = await tx
    .insertInto("newsletters")
    .values({
      site_id: site.id,
      entry_id: saved.id,
      sender_id: site.actor?.userId,
      title: nameOf(saved),
      state: "waiting",
      created_at: now(),
      due_at: now(),
    })
    .returning("id")
    .executeTakeFirstOrThrow();
  await enqueue(tx, NEWSLETTER_TASK, id);
}

async function followChange(tx: Tx, site: Site, before: Entry, saved: Entry): Promise<void> {
  const isOut = ({ status, published_at }: Entry): boolean =>
    status === "published" && (published_at ?? "") <= now();
  if (isOut(before) && !isOut(saved)) {
    await tx
      .insertInto("withdrawn_posts")
      .values({ entry_id: saved.id })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    await stopNewsletters(tx, site, { entryIds: [saved.id] }, UNPUBLISHED);
  } else if (saved.status === "draft") {
    await stopNewsletters(tx, site, { entryIds: [saved.id] }, "The post was unscheduled.");
  } else if (saved.published_at !== before.published_at) {
    await ofPosts(tx, site, [saved.id]).where("state", "=", "waiting").set({ due_at: now() }).execute();
  }
}

/** For posts that are about to become drafts, or go to the trash, without a save. */
export async function withdrawPosts(tx: Tx, site: Ref, ids: number[], reason: string): Promise<void> {
  for (const entryIds of inChunks(ids)) {
    const live = tx.selectFrom("entries").select("id").where(inSite(site.id)).where("id", "in", entryIds);
    await tx
      .insertInto("withdrawn_posts")
      .columns(["entry_id"])
      .expression(live.where(isPublic()))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    await stopNewsletters(tx, site, { entryIds }, reason);
  }
}

/** No further mail leaves. Gives whether any of them had not ended yet. */
export async function stopNewsletters(
  tx: Db,
  site: Ref,
  which: { id: number } | { entryIds: number[] },
  reason: string,
): Promise<boolean> {
  const stopped = await tx
    .updateTable("newsletters")
    .set({ state: "stopped", due_at: null, reason })
    .where("site_id", "=", site.id)
    .where((row) => ("id" in which ? row("id", "=", which.id) : row("entry_id", "in", which.entryIds)))
    .where("due_at", "is not", null)
    .returning("id")
    .execute();
  for (const { id } of stopped)
    await tx.deleteFrom("newsletter_mails").where("newsletter_id", "=", id).execute();
  return stopped.length > 0;
}

/** For a database that was restored: what it holds as unsent may have been sent since. */
export async function stopAllNewsletters(db: Db): Promise<void> {
  const reason =
    "The site was restored from a backup. Any mail that left after that backup is not counted here.";
  await db
    .updateTable("newsletters")
    .set({ state: "stopped", due_at: null, reason })
    .where("due_at", "is not", null)
    .execute();
  await db.deleteFrom("newsletter_mails").execute();
}

function ofPosts(tx: Tx, site: Ref, ids: number[]) {
  return tx.updateTable("newsletters").where("site_id", "=", site.id).where("entry_id", "in", ids);
}
