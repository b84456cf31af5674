// The operator's side of `accounts/account-requests.ts`.

import { changeEmail } from "../accounts/email-changes.ts";
import { addInvitedUser } from "../accounts/invitations.ts";
import { recordOnServer } from "../accounts/server-activity.ts";
import { insertUser } from "../accounts/users.ts";
import type { Actor } from "../content/sites/roles.ts";
import { installationTransaction } from "../db/locks.ts";
import { countOf, type Paged, paged } from "../db/query.ts";
import type { Db } from "../db/tables.ts";
import { NotFound } from "../errors.ts";
import { now } from "../time.ts";

export interface ListedRequest {
  id: number;
  email: string;
  name: string;
  /** The id of the user who has the address already. */
  holder: number | null;
  /** The present address, if this is to change it. */
  from: string | null;
  /** The site and its owner, if this comes from an invitation. */
  title: string | null;
  inviter: string | null;
}

export function countRequests(db: Db): Promise<number> {
  return countOf(waiting(db));
}

/** By address, so that rival requests for one stand side by side. */
export async function listRequests(db: Db, page: number): Promise<Paged<ListedRequest>> {
  return paged(await countRequests(db), page, (offset, limit) =>
    waiting(db)
      .leftJoin("users as holder", "holder.email", "request.email")
      .leftJoin("users as changer", "changer.id", "request.user_id")
      .leftJoin("invitations", "invitations.id", "invitation_id")
      .leftJoin("sites", "sites.id", "site_id")
      .leftJoin("users as inviter", "inviter.id", "inviter_id")
      .select(["request.id", "request.email", "request.name", "holder.id as holder"])
      .select(["changer.email as from", "title", "inviter.email as inviter"])
      .orderBy("request.email")
      .orderBy("request.id")
      .offset(offset)
      .limit(limit)
      .execute(),
  );
}

export function approveRequest(db: Db, id: number, actor: Actor): Promise<void> {
  return installationTransaction(db, async (tx) => {
    const { user_id, invitation_id, ...account } = await waiting(tx)
      .select(["email", "name", "password_hash", "user_id", "invitation_id"])
      .where("id", "=", id)
      .executeTakeFirstOrThrow(() => new NotFound("That request has been answered, or has expired."));
    await tx.deleteFrom("account_requests").where("id", "=", id).execute();
    await recordOnServer(tx, actor, `Approved the request for ${account.email}`);
    if (user_id) await changeEmail(tx, { id: user_id }, account.email);
    else if (invitation_id) await addInvitedUser(tx, invitation_id, account);
    else await insertUser(tx, account);
  });
}

export async function dropRequest(db: Db, id: number, actor: Actor): Promise<void> {
  const dropped = await db
    .deleteFrom("account_requests")
    .where("id", "=", id)
    .returning("email")
    .executeTakeFirst();
  if (dropped) await recordOnServer(db, actor, `Declined the request for ${dropped.email}`);
}

function waiting(db: Db) {
  return db.selectFrom("account_requests as request").where("request.expires_at", ">", now());
}
