// The members and subscribers of a restored site. Whoever was removed or has left stays out.
import type { Selectable } from "kysely";
import { type Subscriber, subscribersOf } from "../../audience/subscribers/subscribers.ts";
import type { Access } from "../../content/sites/access.ts";
import { inChunks } from "../../db/query.ts";
import type { Db, Ref, Tables, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { tokenHash } from "../../storage/secrets.ts";
import { type Instant, now } from "../../time.ts";
import { Ids, toThemselves } from "./ids.ts";
import { insertRows, type SiteRows } from "./tables.ts";
import type { Target } from "./target.ts";

/** What the backup's site and its users are today. The ids of its content are added as that is copied. */
export async function siteAndUserIds(db: Db, source: SiteRows, site: Ref): Promise<Ids> {
  const ids = new Ids();
  ids.set("sites", new Map([[source.id, site.id]]));
  ids.set("users", await matchUsers(db, source.db));
  return ids;
}

/** Today's id for each user of the backup who still has an account. An id alone may be someone else's by now. */
async function matchUsers(db: Db, backup: Db): Promise<Map<number, number>> {
  const usersOf = (from: Db) => from.selectFrom("users").select(["id", "email", "created_at"]).execute();
  const [today, saved] = [await usersOf(db), await usersOf(backup)];
  const since = new Map(today.map(({ id, created_at }) => [id, created_at]));
  const ids = toThemselves(
    saved.filter((user) => since.get(user.id) === user.created_at).map(({ id }) => id),
  );
  const others = new Map(today.filter(({ id }) => !ids.has(id)).map(({ id, email }) => [email, id]));
  for (const { id, email } of saved) {
    const match = others.get(email);
    if (match && !ids.has(id)) ids.set(id, match);
  }
  return ids;
}

type Member = Access["members"][number] & { email: string };

/**
 * Those that the site had last. Where that is not known, the backup's owners, who can invite the others again.
 * If no owner has an account here, an operator becomes one: `operator`, or else the first.
 */
export async function membersFor(db: Db, { access, source }: Target, operator?: number): Promise<Member[]> {
  let members = access?.members;
  if (!members) {
    const users = await matchUsers(db, source.db);
    const owners = (await source.all("memberships")).filter(({ role }) => role === "owner");
    members = owners.map(({ user_id }) => ({ user_id: users.get(user_id as number) ?? 0, role: "owner" }));
  }
  const roles = new Map(members.map(({ user_id, role }) => [user_id, role]));
  const accounts = db.selectFrom("users").select(["id as user_id", "email"]).orderBy("id");
  const found = (await accounts.where("id", "in", [0, ...roles.keys()]).execute()).map((user) => ({
    ...user,
    role: roles.get(user.user_id) ?? "contributor",
  }));
  if (found.some(({ role }) => role === "owner")) return found;
  const heir = await accounts.where(operator ? "id" : "is_admin", "=", operator ?? 1).executeTakeFirst();
  if (!heir)
    throw new Invalid("None of the site’s owners has an account here. Add one with “pressrun user add”.");
  return [...found.filter(({ user_id }) => user_id !== heir.user_id), { ...heir, role: "owner" }];
}

type Removed = Selectable<Tables["removed_subscribers"]>;

export interface Readers {
  /** The backup's subscribers that the site lacks. */
  returning: Subscriber[];
  /** Those whom the backup has as removed, and who have not joined since: an earlier restore brought them. */
  going: Subscriber[];
  removed: Removed[];
}

/** Those who have subscribed since the backup stay, so a restore only ever mends the list. */
export async function readersFor(
  db: Db,
  target: Target,
  savedAt: Instant,
  isPrivate: boolean,
): Promise<Readers> {
  const { kind, source, original, access } = target;
  if (kind === "copy") return { returning: [], going: [], removed: [] };
  const leavers = new Set(access?.leavers);
  const saved = await subscribersOf(source.db, source).selectAll().orderBy("id").execute();
  const removed = ((await source.all("removed_subscribers")) as Removed[]).map(
    (one): Removed => (leavers.has(one.token) ? { ...one, has_left: 1 } : one),
  );
  const today = original ? await subscribersOf(db, original).selectAll().execute() : [];
  const emails = new Set(today.map(({ email }) => email));
  // An owner must approve them if nobody knows who has left, or if removing them shut them out of a private site.
  const mustWait = !access || (original && isPrivate);
  const returning = saved
    .filter(({ email, token }) => !emails.has(email) && !(original && leavers.has(token)))
    .map((one): Subscriber => {
      if (leavers.has(one.token))
        return one.state === "left" ? one : { ...one, state: "left", changed_at: now() };
      return mustWait && one.state === "active" ? { ...one, state: "pending" } : one;
    });
  if (!original) {
    // Those who came and left after this backup must stay out of a later one too. Their addresses are not known.
    for (const { token } of [...saved, ...removed]) leavers.delete(token);
    for (const token of leavers)
      removed.push({ site_id: source.id, email_hash: tokenHash(token), token, has_left: 1 });
    return { returning, going: [], removed };
  }

  const tokens = new Set(removed.map(({ token }) => token));
  const going = today.filter(
    (one) => tokens.has(one.token) && one.changed_at < savedAt && one.state !== "left",
  );
  const rows = going.map(
    ({ site_id, email, token }): Removed => ({ site_id, email_hash: tokenHash(email), token, has_left: 0 }),
  );
  return { returning, going, removed: rows };
}

export async function writeReaders(tx: Tx, site: Ref, ids: Ids, readers: Readers): Promise<void> {
  const { returning, going, removed } = readers;
  for (const some of inChunks(going.map(({ id }) => id)))
    await tx.deleteFrom("subscribers").where("site_id", "=", site.id).where("id", "in", some).execute();
  for (const some of inChunks(returning.map(({ email }) => tokenHash(email))))
    await tx
      .deleteFrom("removed_subscribers")
      .where("site_id", "=", site.id)
      .where("email_hash", "in", some)
      .execute();
  await ids.assign(
    tx,
    "subscribers",
    returning.map(({ id }) => id),
  );
  const here = { site_id: site.id };
  await insertRows(
    tx,
    "subscribers",
    returning.map((one) => ({ ...one, ...here, id: ids.get("subscribers", one.id) })),
  );
  await insertRows(
    tx,
    "removed_subscribers",
    removed.map((one) => ({ ...one, ...here })),
  );
}
