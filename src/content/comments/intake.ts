// A reader's comment, from the published form to the queue. The contact form has the same guards.

import { hash } from "node:crypto";
import { z } from "zod";
import { siteTransaction } from "../../db/locks.ts";
import type { Db, Tx } from "../../db/tables.ts";
import { UserError } from "../../errors.ts";
import { line, parse } from "../../fields.ts";
import { networkOf } from "../../remote/addresses.ts";
import { inSeconds, now } from "../../time.ts";
import { type EntryRow, isPublic } from "../entries/entry.ts";
import type { Site } from "../sites/site.ts";
import { CommentText, insertComment, isRepeat, type NewComment, pendingCommentCount } from "./comments.ts";

export type OpenEntry = Pick<
  EntryRow,
  "id" | "kind" | "title" | "slug" | "path" | "published_at" | "section_id"
>;

interface Arrival {
  form: "comment" | "contact";
  ip: string;
  /** How many of its kind nobody has seen to yet. */
  waiting: number;
}

export const INTAKE_LIMITS = {
  fromOneSender: 5,
  senderSeconds: 600,
  toOneSite: 100,
  siteSeconds: 3600,
  pending: 500,
};

/** Nothing is wrong with the text, but it cannot be taken now. */
export class TurnedAway extends UserError {
  readonly reason: "closed" | "too_fast" | "busy";

  constructor(reason: TurnedAway["reason"]) {
    super(`The form was refused: ${reason}.`);
    this.reason = reason;
  }
}

const ReaderComment = CommentText.extend({ parent: line("The parent", 200).catch("") });
/** What a form sends beside the reader's words. `subject` is the honeypot. */
export const Envelope = z.object({
  entry: line("The entry", 200).catch(""),
  subject: z.unknown().optional(),
});

/** None alike for a draft, a closed entry and one that never was, so that no answer tells them apart. */
export async function entryOpenToComments(db: Db, site: Site, guid: string): Promise<OpenEntry | undefined> {
  if (!site.comments) return undefined;
  return db
    .selectFrom("entries")
    .select(["id", "kind", "title", "slug", "path", "published_at", "section_id"])
    .where("site_id", "=", site.id)
    .where("guid", "=", guid)
    .where("allow_comments", "=", 1)
    .where(isPublic())
    .executeTakeFirst();
}

/** A repeat, and whatever fills the honeypot, is dropped without a word. Nothing here asks for a publish. */
export async function receiveComment(db: Db, site: Site, input: unknown, ip: string): Promise<void> {
  const envelope = parse(Envelope, input);
  const entry = await entryOpenToComments(db, site, envelope.entry);
  if (!entry) throw new TurnedAway("closed");
  const { parent, ...text } = parse(ReaderComment, input);
  if (envelope.subject) return;

  await siteTransaction(db, site, async (tx) => {
    const parent_id = await publishedCommentId(tx, site, entry, parent);
    const comment: NewComment = { ...text, entry_id: entry.id, parent_id, status: "pending" };
    if (await isRepeat(tx, site, comment)) return;
    await admit(tx, site, { form: "comment", ip, waiting: await pendingCommentCount(tx, site) });
    await insertComment(tx, site, comment);
  });
}

/** A reply to a comment that has since gone is kept, and stands on its own. */
async function publishedCommentId(
  tx: Tx,
  site: Site,
  entry: OpenEntry,
  guid: string,
): Promise<number | null> {
  const parent = await tx
    .selectFrom("comments")
    .select("id")
    .where("site_id", "=", site.id)
    .where("guid", "=", guid)
    .where("entry_id", "=", entry.id)
    .where("status", "=", "approved")
    .executeTakeFirst();
  return parent?.id ?? null;
}

/** Counts an arrival, or turns it away. Each form has its own counts. Returns how many it had in the last hour. */
export async function admit(tx: Tx, site: Site, { form, ip, waiting }: Arrival): Promise<number> {
  const sender = senderOf(site, ip);
  // Every site's, so that a quiet one does not keep its last senders for good.
  await tx
    .deleteFrom("comment_arrivals")
    .where("created_at", "<", inSeconds(-INTAKE_LIMITS.siteSeconds))
    .execute();
  const arrivals = await tx
    .selectFrom("comment_arrivals")
    .selectAll()
    .where("site_id", "=", site.id)
    .where("form", "=", form)
    .execute();
  const since = inSeconds(-INTAKE_LIMITS.senderSeconds);
  const own = arrivals.filter((arrival) => arrival.sender === sender && arrival.created_at >= since);
  if (own.length >= INTAKE_LIMITS.fromOneSender) throw new TurnedAway("too_fast");
  if (arrivals.length >= INTAKE_LIMITS.toOneSite || waiting >= INTAKE_LIMITS.pending)
    throw new TurnedAway("busy");
  await tx
    .insertInto("comment_arrivals")
    .values({ site_id: site.id, form, sender, created_at: now() })
    .execute();
  return arrivals.length;
}

/** Twenty bits tell an hour's senders apart, yet each value fits thousands of addresses. */
function senderOf(site: Site, ip: string): string {
  return hash("sha256", `${site.guid} ${networkOf(ip)}`).slice(0, 5);
}
