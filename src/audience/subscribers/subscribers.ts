// A site's list, as its owners see and change it.
import type { Selectable } from "kysely";
import { editSite } from "../../content/sites/edit.ts";
import type { Site } from "../../content/sites/site.ts";
import { contains, countOf, inSite, type Paged, paged } from "../../db/query.ts";
import type { Db, Ref, Tables, Tx } from "../../db/tables.ts";
import { Conflict, NotFound } from "../../errors.ts";
import { flag } from "../../fields.ts";
import { newToken, tokenHash } from "../../storage/secrets.ts";
import { now } from "../../time.ts";

export type Subscriber = Selectable<Tables["subscribers"]>;
export type State = Subscriber["state"];
export type Newcomer = Pick<Subscriber, "email" | "state" | "created_at" | "confirmed_at">;

export const STATES: State[] = ["active", "pending", "left", "refused"];

const missing = (): Error => new NotFound("There is no such subscriber.");

export function subscribersOf(db: Db, site: Ref, state?: State) {
  const all = db.selectFrom("subscribers").where("site_id", "=", site.id);
  return state ? all.where("state", "=", state) : all;
}

export async function countsByState(db: Db, site: Ref): Promise<Record<State, number>> {
  const counts = { active: 0, pending: 0, left: 0, refused: 0 };
  const rows = subscribersOf(db, site).select(({ fn }) => ["state", fn.countAll<number>().as("total")]);
  for (const { state, total } of await rows.groupBy("state").execute()) counts[state] = total;
  return counts;
}

/** The last one added comes first. */
export async function listSubscribers(
  db: Db,
  site: Ref,
  { state, q, page }: { state?: State; q: string; page: number },
): Promise<Paged<Subscriber>> {
  const found = subscribersOf(db, site, state).$if(q !== "", (rows) => rows.where(contains(["email"], q)));
  return paged(await countOf(found), page, (offset, limit) =>
    found.selectAll().orderBy("id", "desc").offset(offset).limit(limit).execute(),
  );
}

/** Lets someone who asked get a private site's newsletter. */
export function approveSubscriber(db: Db, site: Site, id: number): Promise<void> {
  return editSite(db, site, "Approved a subscriber", async (tx, edit) => {
    edit.nothingPublic();
    const { state } = await subscribersOf(tx, site)
      .select("state")
      .where("id", "=", id)
      .executeTakeFirstOrThrow(missing);
    if (state === "left" || state === "refused")
      throw new Conflict("They are no longer waiting, and only they can subscribe again.");
    await setState(tx, site, [id], "active");
  });
}

export function removeSubscriber(db: Db, site: Site, id: number): Promise<void> {
  return editSite(db, site, "Removed a subscriber", async (tx, edit) => {
    edit.nothingPublic();
    const { email, token, state } = await tx
      .deleteFrom("subscribers")
      .where("site_id", "=", site.id)
      .where("id", "=", id)
      .returningAll()
      .executeTakeFirstOrThrow(missing);
    await tx
      .insertInto("removed_subscribers")
      .values({ site_id: site.id, email_hash: tokenHash(email), token, has_left: flag(state === "left") })
      .execute();
    await dropRequests(tx, site, email);
  });
}

export async function setState(tx: Tx, site: Ref, ids: number[], state: State): Promise<void> {
  if (ids.length === 0) return;
  await tx
    .updateTable("subscribers")
    .set({ state, changed_at: now() })
    .where(inSite(site.id))
    .where("id", "in", ids)
    .execute();
}

/** Under the site's lock. One who was removed gets their old token, so the links in their old mails still work. */
export async function addSubscribers(tx: Tx, site: Ref, people: Newcomer[]): Promise<void> {
  if (people.length === 0) return;
  const removed = await tx
    .deleteFrom("removed_subscribers")
    .where("site_id", "=", site.id)
    .where(
      "email_hash",
      "in",
      people.map(({ email }) => tokenHash(email)),
    )
    .returning(["email_hash", "token"])
    .execute();
  const tokens = new Map(removed.map(({ email_hash, token }) => [email_hash, token]));
  const changed_at = now();
  const rows = people.map(({ email, state, created_at, confirmed_at }) => {
    const token = tokens.get(tokenHash(email)) ?? newToken();
    return { site_id: site.id, email, state, token, created_at, confirmed_at, changed_at };
  });
  await tx.insertInto("subscribers").values(rows).execute();
}

/** So that a link from before someone left does not bring them back. */
export async function dropRequests(tx: Tx, site: Ref, email: string): Promise<void> {
  await tx
    .deleteFrom("subscription_requests")
    .where("site_id", "=", site.id)
    .where("email", "=", email)
    .execute();
}
