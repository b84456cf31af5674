import { z } from "zod";
import { followName } from "../content/catalogue/bylines.ts";
import { endLinksOf } from "../content/previews/links.ts";
import { record } from "../content/sites/activity.ts";
import { requireRoomForSite } from "../content/sites/quotas.ts";
import { aRole, ROLE_NAMES, type Role, type SiteView } from "../content/sites/roles.ts";
import { lockInstallation, lockSite } from "../db/locks.ts";
import type { Db, Ref, Tx } from "../db/tables.ts";
import { Invalid, NotFound } from "../errors.ts";
import { parse } from "../fields.ts";
import { noteOwnership } from "./notices.ts";

export interface Membership {
  /** The user's. */
  id: number;
  email: string;
  name: string;
  role: Role;
}

const MAX_MEMBERS = 200;
export const RoleField = z.enum(ROLE_NAMES, `The role must be one of ${ROLE_NAMES.join(", ")}.`);

export function membersOf(db: Db, site: Ref): Promise<Membership[]> {
  return db
    .selectFrom("memberships")
    .innerJoin("users", "users.id", "memberships.user_id")
    .select(["users.id", "users.email", "users.name", "role"])
    .where("site_id", "=", site.id)
    .orderBy("users.email")
    .execute();
}

/** One change at a time, so that two owners who leave at once cannot each count on the other to stay. */
export function changeMembers<T>(
  db: Db,
  site: Ref,
  change: (tx: Tx, members: Membership[]) => Promise<T>,
): Promise<T> {
  const run = async (tx: Tx): Promise<T> => {
    // Quotas and the deletion of users count owners under this lock.
    await lockInstallation(tx);
    await lockSite(tx, site);
    return change(tx, await membersOf(tx, site));
  };
  return db.isTransaction ? run(db as Tx) : db.transaction().execute(run);
}

/** Without asking them: for the operator's command, and for an invitation that they have accepted. */
export function addMember(
  db: Db,
  site: SiteView,
  user: Ref & { email: string },
  input: unknown,
): Promise<void> {
  const { role } = parse(z.object({ role: RoleField }), input);
  return changeMembers(db, site, async (tx, members) => {
    if (members.some(({ id }) => id === user.id)) throw new Invalid(`${user.email} is already a member.`);
    if (members.length >= MAX_MEMBERS) throw new Invalid(`A site has ${MAX_MEMBERS} members at most.`);
    if (role === "owner") await requireRoomForSite(tx, user);
    await tx.insertInto("memberships").values({ site_id: site.id, user_id: user.id, role }).execute();
    await record(tx, site, `${user.email} joined as ${aRole(role)}`);
    if (role === "owner") await noteOwnership(tx, site, user, role);
    await followName(tx, site, user);
  });
}

export function changeRole(db: Db, site: SiteView, userId: number, input: unknown): Promise<void> {
  const { role } = parse(z.object({ role: RoleField }), input);
  return changeMembers(db, site, async (tx, members) => {
    const member = memberIn(members, userId);
    if (role === "owner" && member.role !== "owner") await requireRoomForSite(tx, member);
    if (role !== "owner") {
      requireAnotherOwner(members, userId);
      // Or they could accept one of their own from another account.
      await tx
        .deleteFrom("invitations")
        .where((row) => row.and({ site_id: site.id, inviter_id: userId }))
        .execute();
    }
    await tx
      .updateTable("memberships")
      .set({ role })
      .where((row) => row.and({ site_id: site.id, user_id: userId }))
      .execute();
    await record(tx, site, `Made ${member.email} ${aRole(role)}`);
    if ((role === "owner") !== (member.role === "owner")) await noteOwnership(tx, site, member, role);
    // A contributor's byline may have stayed behind their name.
    if (member.role === "contributor" && role !== "contributor") await followName(tx, site, member);
  });
}

/** Their tokens, invitations and preview links end with it. Their posts and byline stay. */
export function removeMember(db: Db, site: SiteView, userId: number): Promise<void> {
  return changeMembers(db, site, async (tx, members) => {
    const { email, role } = memberIn(members, userId);
    requireAnotherOwner(members, userId);
    await tx.deleteFrom("memberships").where("site_id", "=", site.id).where("user_id", "=", userId).execute();
    await endLinksOf(tx, site, userId);
    await record(tx, site, `Removed ${email} from the site`);
    if (role === "owner") await noteOwnership(tx, site, { id: userId });
  });
}

function memberIn(members: Membership[], userId: number): Membership {
  const member = members.find(({ id }) => id === userId);
  if (!member) throw new NotFound("There is no such member.");
  return member;
}

function requireAnotherOwner(members: Membership[], userId: number): void {
  const [only, ...others] = members.filter(({ role }) => role === "owner");
  if (only?.id !== userId || others.length > 0) return;
  throw new Invalid("A site needs an owner. Make another member an owner first.");
}
