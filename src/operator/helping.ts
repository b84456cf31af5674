// What an operator does for somebody who cannot do it themselves.
import { z } from "zod";
import type { Mailing } from "../accounts/account-requests.ts";
import { addMember, changeMembers, changeRole, removeMember } from "../accounts/memberships.ts";
import { confirmPassword, issueResetLink, type ResetLink } from "../accounts/password-changes.ts";
import { recordOnServer } from "../accounts/server-activity.ts";
import { turnOffTwoFactor } from "../accounts/two-factor.ts";
import { insertUser, type User, WithEmail } from "../accounts/users.ts";
import { PublicName } from "../content/catalogue/bylines.ts";
import { record } from "../content/sites/activity.ts";
import { actorFor } from "../content/sites/roles.ts";
import type { Db, Ref, Tx } from "../db/tables.ts";
import { Conflict, Invalid } from "../errors.ts";
import { parse } from "../fields.ts";
import { queueMail } from "../mail/outbox.ts";

const Newcomer = WithEmail.extend({ name: PublicName.default("") });
const Handover = WithEmail.extend({
  former: z
    .enum(["editor", "owner", "remove"], "Choose what becomes of the present owners.")
    .default("editor"),
});

/** They choose their own password at a link, so the operator never knows it. The link is returned unless it was mailed. */
export function addNewcomer(
  { db, config }: Mailing,
  operator: User,
  input: unknown,
): Promise<{ user: User; link: ResetLink | undefined }> {
  const account = { ...parse(Newcomer, input), password_hash: "" };
  return db.transaction().execute(async (tx) => {
    const user = await insertUser(tx, account);
    await recordOnServer(tx, actorFor(operator), `Added the user ${user.email}`, user);
    return { user, link: await passOnLink(tx, config, operator, user) };
  });
}

/** The link is returned unless it was mailed. */
export function sendResetLink(
  { db, config }: Mailing,
  operator: User,
  user: User,
): Promise<ResetLink | undefined> {
  refuseOwnAccount(operator, user);
  return db.transaction().execute((tx) => passOnLink(tx, config, operator, user));
}

async function passOnLink(
  tx: Tx,
  { mail }: Mailing["config"],
  operator: User,
  user: User,
): Promise<ResetLink | undefined> {
  const link = await issueResetLink(tx, user, actorFor(operator));
  if (!mail) return link;
  const [subject, lead, otherwise] = link.isFirst
    ? ["Your new account", "has made an account for you. To choose your password", "nobody can sign in to it"]
    : ["Reset your password", "has sent you this. To choose a new password", "your password stays as it is"];
  const text = `The server’s operator, ${operator.email}, ${lead}, open this link. It works once, within ${link.lasts}.

${link.url}

If you did not expect this, ignore it, and ${otherwise}.
`;
  await queueMail(tx, { to: user.email, subject, text, expiresAt: link.expiresAt });
}

/** It takes the operator's password, or one stolen session and a reset link would open every account. */
export async function removeSecondFactor(db: Db, operator: User, user: User, input: unknown): Promise<void> {
  refuseOwnAccount(operator, user);
  await confirmPassword(db, operator, input);
  if (!(await db.transaction().execute((tx) => turnOffTwoFactor(tx, user, actorFor(operator)))))
    throw new Conflict(`${user.email} has no second factor.`);
}

/** Their own account page asks for their password and code, and this must be no way round it. */
function refuseOwnAccount(operator: Ref, user: Ref): void {
  if (operator.id === user.id) throw new Invalid("Change your own sign-in on your account page.");
}

/** The present owners become editors, stay owners or leave. What they wrote stays in any case. */
export function handOver(
  db: Db,
  operator: Ref,
  { id, slug }: Ref & { slug: string },
  input: unknown,
): Promise<void> {
  const { email, former } = parse(Handover, input);
  const site = { id, actor: actorFor(operator) };
  return changeMembers(db, site, async (tx, members) => {
    const heir = await activeUser(tx, email);
    const role = members.find((member) => member.id === heir.id)?.role;
    const others = members.filter((member) => member.role === "owner" && member.id !== heir.id);
    const leaving = former === "owner" ? [] : others;
    if (role === "owner" && leaving.length === 0)
      throw new Invalid(`${email} owns this site already.`, "email");

    if (!role) await addMember(tx, site, heir, { role: "owner" });
    else if (role !== "owner") await changeRole(tx, site, heir.id, { role: "owner" });
    for (const owner of leaving) {
      if (former === "remove") await removeMember(tx, site, owner.id);
      else await changeRole(tx, site, owner.id, { role: former });
    }
    await record(tx, site, `Handed the site over to ${email}, as the server’s operator`);
    await recordOnServer(tx, site.actor, `Handed the site ${slug} over to ${email}`, heir);
  });
}

async function activeUser(tx: Tx, email: string): Promise<Ref & { email: string }> {
  const users = tx.selectFrom("users").select(["id", "email", "suspended_at"]);
  const user = await users.where("email", "=", email).executeTakeFirst();
  if (!user) throw new Invalid(`There is no user ${email}. Add them under Users first.`, "email");
  if (user.suspended_at) throw new Invalid(`${email} is suspended. Unsuspend them first.`, "email");
  return user;
}
