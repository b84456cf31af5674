// The order of a section whose posts are arranged by hand. Positions count from 1, so a new post, at 0, leads.

import { hash } from "node:crypto";
import { type Selectable, sql } from "kysely";
import { z } from "zod";
import { inChunks, inSite } from "../../db/query.ts";
import type { Db, Ref, Tables, Tx } from "../../db/tables.ts";
import { Conflict, Invalid, NotFound } from "../../errors.ts";
import { id, line, many, parse, wholeNumber } from "../../fields.ts";
import { isSettled } from "../entries/imported.ts";
import { editSite } from "../sites/edit.ts";
import type { Site } from "../sites/site.ts";

type Ordered = Pick<Selectable<Tables["sections"]>, "id" | "post_order">;
type Placed = Ref & { position: number };

const MAX_MOVED = 10_000;
const STALE = "The posts or their order changed since this list was loaded. Reload and try again.";

const OrderForm = z.object({
  post_ids: many(id("A post’s id"), MAX_MOVED).default([]),
  /** Where each of the posts goes, counting from 1. Without these, they trade places among themselves. */
  places: many(wholeNumber("A post’s place", 1, 1_000_000), MAX_MOVED).optional(),
  /** From `versionOf`, for the order that the sender saw. */
  version: line("The version", 64).optional(),
});

function postsIn(db: Db, site: Ref, section: Ref) {
  return db
    .selectFrom("entries")
    .select(["id", "position"])
    .where(inSite(site.id))
    .where("section_id", "=", section.id)
    .where(isSettled);
}

/** The posts that the section lists, scheduled ones too, in its order. */
export function postsInOrder(db: Db, site: Ref, section: Ordered): Promise<Placed[]> {
  const direction = section.post_order === "oldest" ? "asc" : "desc";
  return postsIn(db, site, section)
    .where((row) => row.and({ status: "published", unlisted: 0 }))
    .where("deleted_at", "is", null)
    .$if(section.post_order === "manual", (posts) => posts.orderBy("position"))
    .orderBy("published_at", direction)
    .orderBy("id", direction)
    .execute();
}

export function versionOf(posts: Ref[]): string {
  return hash("sha256", posts.map((post) => post.id).join(), "base64url").slice(0, 16);
}

/** Numbers the posts as the section orders them now, and forgets any earlier arrangement. */
export async function startArranging(tx: Tx, site: Ref, section: Ordered): Promise<void> {
  const listed = await postsInOrder(tx, site, section);
  const positions = new Map(listed.map((post, index) => [post.id, index + 1]));
  await setPositions(tx, site, await postsIn(tx, site, section).execute(), positions);
}

/** Moves some or all of a section's posts, and gives the new order's version. */
export function reorderPosts(db: Db, site: Site, sectionId: number, input: unknown): Promise<string> {
  const form = parse(OrderForm, input);
  if (form.post_ids.length === 0) throw new Invalid("Send the posts to move as post_ids.", "post_ids");
  if (new Set(form.post_ids).size < form.post_ids.length)
    throw new Invalid("A post can have only one place in the order.", "post_ids");
  if (form.places && form.places.length !== form.post_ids.length)
    throw new Invalid("Every post needs a number for its place.", "places");

  return editSite(db, site, "Reordered a section", async (tx, edit) => {
    const section = await tx
      .selectFrom("sections")
      .select(["id", "title", "post_order"])
      .where((row) => row.and({ site_id: site.id, id: sectionId }))
      .executeTakeFirstOrThrow(() => new NotFound("There is no such section."));
    if (section.post_order !== "manual")
      throw new Conflict(`“${section.title}” is ordered by date. Set its order to “By dragging” first.`);
    const posts = await postsInOrder(tx, site, section);
    const placeOf = new Map(posts.map((post, index) => [post.id, index + 1]));
    const isStale = form.version !== undefined && form.version !== versionOf(posts);
    if (isStale || !form.post_ids.every((one) => placeOf.has(one))) throw new Conflict(STALE);

    const places = form.places ?? form.post_ids.map((one) => placeOf.get(one) ?? 0).sort((a, b) => a - b);
    const moves = form.post_ids
      .map((one, index) => ({ id: one, place: places[index] ?? 0 }))
      .filter((move) => move.place !== placeOf.get(move.id));
    const order = afterMoves(posts, moves);
    edit.describe(`Reordered the posts in “${section.title}”`);
    const positions = new Map(order.map((post, index) => [post.id, index + 1]));
    edit.onlyEntries(await setPositions(tx, site, posts, positions));
    return versionOf(order);
  });
}

/** The others close up around the posts that move. Two that ask for one place follow each other. */
function afterMoves(posts: Ref[], moves: (Ref & { place: number })[]): Ref[] {
  const moved = new Set(moves.map((move) => move.id));
  const order = posts.filter((post) => !moved.has(post.id));
  let last = 0;
  for (const move of moves.toSorted((a, b) => a.place - b.place)) {
    last = Math.max(move.place, last + 1);
    order.splice(last - 1, 0, move);
  }
  return order;
}

/** Writes only the positions that differ, and gives those posts' ids. A post that is given none gets 0. */
async function setPositions(
  tx: Tx,
  site: Ref,
  posts: Placed[],
  positions: Map<number, number>,
): Promise<number[]> {
  const wanted = (one: number): number => positions.get(one) ?? 0;
  const changed = posts.filter((post) => post.position !== wanted(post.id)).map((post) => post.id);
  for (const ids of inChunks(changed, 200)) {
    const cases = ids.map((one) => sql`when ${sql.lit(one)} then ${sql.lit(wanted(one))}`);
    await tx
      .updateTable("entries")
      .set({ position: sql`case id ${sql.join(cases, sql` `)} end` })
      .where(inSite(site.id))
      .where("id", "in", ids)
      .execute();
  }
  return changed;
}
