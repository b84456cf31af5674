// A writer asks for review, and an editor publishes the post or sends it back. `accounts/review-notices.ts` tells of each step.
import type { Insertable, Selectable } from "kysely";
import { z } from "zod";
import { inChunks, inSite } from "../../db/query.ts";
import type { Db, Ref, Tables, Tx } from "../../db/tables.ts";
import { Conflict, Invalid } from "../../errors.ts";
import { type Flag, lines, parse, yesNo } from "../../fields.ts";
import { enqueue } from "../../queue/enqueue.ts";
import { now } from "../../time.ts";
import { type Entry, findEntry, type NewEntry, nameOf } from "../entries/entry.ts";
import { editSite } from "../sites/edit.ts";
import { requireRole, type SiteView } from "../sites/roles.ts";
import { calledIn } from "./presence.ts";

export const REVIEW_TASK = "review-notices";
export const MAX_NOTE = 5000;

/** With what its people are called, unless their accounts are gone. */
export type Review = Selectable<Tables["reviews"]> & Record<"asker" | "reviewer", string | null>;

const RequestForm = z.object({ review_requested: yesNo("The request for review").optional() });
const NoteForm = z.object({
  note: lines("The note", MAX_NOTE)
    .transform((text) => text.trim())
    .refine(Boolean, "Write a note, so that the writer knows what to change."),
});

/** It is no part of the entry's form, so that no autosave can ask or take a request back. */
export function readRequest(input: unknown): Flag | undefined {
  return parse(RequestForm, input).review_requested;
}

/** Whether the entry waits for review after a save that `asked` this. */
export function requestAfter(before: Entry | undefined, entry: NewEntry, asked: Flag | undefined): Flag {
  if (asked && (entry.kind === "page" || (entry.status === "published" && before?.status === "published")))
    throw new Invalid("Only the draft of a post can wait for review.");
  return entry.status === "draft" ? (asked ?? entry.review_requested) : 0;
}

/** Call it in the edit that saved the post. Gives the activity log's word for a step that the save took. */
export async function followReview(
  tx: Tx,
  site: SiteView,
  before: Entry | undefined,
  saved: Entry,
): Promise<string | undefined> {
  if (saved.status === "published") {
    if (before?.status === "draft") await notePublished(tx, site, [saved.id]);
    return undefined;
  }
  if (saved.review_requested === (before?.review_requested ?? 0)) return undefined;
  if (saved.review_requested) {
    await takeStep(tx, site, [saved.id], { step: "asked", asker_id: site.actor?.userId ?? null });
    return "Asked for review of";
  }
  await tx.deleteFrom("reviews").where(inSite(site.id)).where("entry_id", "=", saved.id).execute();
  return "Took back from review";
}

/** For drafts that were just published or scheduled. A contributor hears of it even if they never asked. */
export async function notePublished(tx: Tx, site: SiteView, ids: number[]): Promise<void> {
  const reviewed = tx.selectFrom("reviews").select("entry_id").where("site_id", "=", site.id);
  const contributors = tx
    .selectFrom("memberships")
    .select("user_id")
    .where((row) => row.and({ site_id: site.id, role: "contributor" }));
  for (const some of inChunks(ids)) {
    const awaited = await tx
      .selectFrom("entries")
      .select("id")
      .where(inSite(site.id))
      .where("id", "in", some)
      .where((row) => row("id", "in", reviewed).or("author_id", "in", contributors))
      .execute();
    const step = { step: "published", reviewer_id: site.actor?.userId ?? null, note: "" } as const;
    const awaitedIds = awaited.map(({ id }) => id);
    await takeStep(tx, site, awaitedIds, step);
  }
}

/** It leaves the post's version alone, so that a writer who has it open meets no conflict. */
export function sendBack(db: Db, site: SiteView, id: number, input: unknown): Promise<void> {
  requireRole(site, "editor", "Sending a post back");
  return editSite(db, site, "", async (tx, edit) => {
    const post = await findEntry(tx, site, "post", id);
    const { note } = parse(NoteForm, input);
    if (!isWaiting(post))
      throw new Conflict(`“${nameOf(post)}” does not wait for review any more, so it was not sent back.`);
    edit.describe(`Sent back “${nameOf(post)}”`);
    edit.nothingPublic();
    const row = tx.updateTable("entries").where(inSite(site.id)).where("id", "=", id);
    await row.set({ review_requested: 0 }).execute();
    await takeStep(tx, site, [id], { step: "sent-back", reviewer_id: site.actor?.userId ?? null, note });
  });
}

export function isWaiting(post: Pick<Entry, "review_requested" | "deleted_at">): boolean {
  return Boolean(post.review_requested) && !post.deleted_at;
}

async function takeStep(
  tx: Tx,
  site: Ref,
  ids: number[],
  step: Pick<Insertable<Tables["reviews"]>, "step" | "asker_id" | "reviewer_id" | "note">,
): Promise<void> {
  if (ids.length === 0) return;
  const news = { ...step, changed_at: now(), is_news: 1 as const };
  await tx
    .insertInto("reviews")
    .values(ids.map((entry_id) => ({ entry_id, site_id: site.id, ...news })))
    .onConflict((conflict) => conflict.column("entry_id").doUpdateSet(news))
    .execute();
  await enqueue(tx, REVIEW_TASK, site.id);
}

export function reviewsIn(db: Db, site: Ref) {
  return db
    .selectFrom("reviews")
    .leftJoin("users as asker", "asker.id", "asker_id")
    .leftJoin("users as reviewer", "reviewer.id", "reviewer_id")
    .selectAll("reviews")
    .select([calledIn("asker").as("asker"), calledIn("reviewer").as("reviewer")])
    .where("reviews.site_id", "=", site.id);
}

export function reviewOf(db: Db, post: Entry): Promise<Review | undefined> {
  return reviewsIn(db, { id: post.site_id }).where("entry_id", "=", post.id).executeTakeFirst();
}
