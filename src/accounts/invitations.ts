// An invitation is a link, and admits whoever holds it. Nothing is granted to an address, so making one
// looks up no account, and an account made under someone else's address gains nothing that is meant for them.

import type { Selectable } from "kysely";
import { z } from "zod";
import { isMailAddress } from "../config/mail.ts";
import { PublicName } from "../content/catalogue/bylines.ts";
import { readPolicy } from "../content/policy.ts";
import { record } from "../content/sites/activity.ts";
import { actorFor, aRole, requireRole, type SiteView } from "../content/sites/roles.ts";
import { memberSite, type Site } from "../content/sites/site.ts";
import { installationTransaction } from "../db/locks.ts";
import type { Db, Ref, Tables, Tx } from "../db/tables.ts";
import { Invalid, NotFound } from "../errors.ts";
import { line, parse } from "../fields.ts";
import { adminLink, queueMail } from "../mail/outbox.ts";
import { newToken, tokenHash } from "../storage/secrets.ts";
import { inSeconds, now } from "../time.ts";
import { askOperator, type Mailing, needsApproval } from "./account-requests.ts";
import { addMember, changeMembers, RoleField } from "./memberships.ts";
import { spend } from "./rate-limits.ts";
import { insertUser, type NewAccount, newAccount, type User } from "./users.ts";

export type Invitation = Pick<
  Selectable<Tables["invitations"]>,
  "id" | "site_id" | "email" | "role" | "expires_at"
>;
/** As its site's owners see it. */
export type Listed = Invitation & { trouble: string | undefined };
/** As its link shows it. `noAccount` says why it can make none, if so. */
export type Opened = Invitation & { title: string; noAccount: string | undefined; needsApproval: boolean };

export const INVITATION_DAYS = 7;
const MAX_INVITATIONS = 50;
const COLUMNS = ["invitations.id", "site_id", "invitations.email", "role", "invitations.expires_at"] as const;

const InvitationForm = z.object({
  email: line("The e-mail address", 254)
    .transform((email) => email.toLowerCase())
    .refine(isMailAddress, "Enter an e-mail address such as ann@example.org."),
  role: RoleField.default("author"),
});

/** Returns the token of the link to copy, which cannot be had again. It replaces any earlier one for the address. */
export async function invite(
  { db, config }: Mailing,
  site: Site,
  inviter: User,
  input: unknown,
): Promise<string> {
  const { email, role } = parse(InvitationForm, input);
  await spend(db, ["invitation", inviter.id]);
  const [token, mailed] = [newToken(), newToken()];
  const expires_at = inSeconds(INVITATION_DAYS * 24 * 3600);
  await changeMembers(db, site, async (tx, members) => {
    // They may have lost the role since their request began.
    requireRole(await memberSite(tx, inviter, site.id), "owner");
    if (members.some((member) => member.email === email)) {
      throw new Invalid(`${email} is already a member.`, "email");
    }
    await tx
      .deleteFrom("invitations")
      .where("site_id", "=", site.id)
      .where((row) => row("email", "=", email).or("expires_at", "<=", now()))
      .execute();
    if ((await invitationsOf(tx, site)).length >= MAX_INVITATIONS) {
      throw new Invalid(`A site has ${MAX_INVITATIONS} open invitations at most. Revoke one first.`);
    }
    const hashes = { token_hash: tokenHash(token), mailed_token_hash: tokenHash(mailed) };
    const { id } = await tx
      .insertInto("invitations")
      .values({
        site_id: site.id,
        inviter_id: inviter.id,
        email,
        role,
        ...hashes,
        created_at: now(),
        expires_at,
      })
      .returning("id")
      .executeTakeFirstOrThrow();
    await record(tx, site, `Invited ${email} as ${aRole(role)}`);
    if (!config.mail) return;
    const text = [
      `${inviter.email} invites you to join the site “${site.title}” as ${aRole(role)}:`,
      await invitationLink(tx, mailed),
      `The link works once, for ${INVITATION_DAYS} days. If you did not expect this, ignore it.`,
    ].join("\n\n");
    const mail_id = await queueMail(tx, {
      to: email,
      subject: `Join “${site.title}”`,
      text,
      expiresAt: expires_at,
    });
    await tx.updateTable("invitations").set({ mail_id }).where("id", "=", id).execute();
  });
  return token;
}

export function invitationLink(db: Db, token: string): Promise<string> {
  return adminLink(db, `/join?token=${token}`);
}

/** Those that still work, newest first. */
export async function invitationsOf(db: Db, site: Ref): Promise<Listed[]> {
  const rows = await db
    .selectFrom("invitations")
    .leftJoin("outbox", "outbox.id", "mail_id")
    .leftJoin("account_requests", "invitation_id", "invitations.id")
    .select([...COLUMNS, "error", "due_at", "invitation_id as asked"])
    .where("site_id", "=", site.id)
    .where("invitations.expires_at", ">", now())
    .orderBy("invitations.id", "desc")
    .execute();
  return rows.map(({ error, due_at, asked, ...invitation }) => ({
    ...invitation,
    trouble: asked
      ? "They have asked for an account, which waits for the server’s operator to approve it."
      : mailTrouble(error, due_at),
  }));
}

/** Of an error, only a server's last refusal is the owner's business. */
function mailTrouble(error: string | null, nextTry: string | null): string | undefined {
  if (error === null) return undefined;
  if (nextTry) return "The mail could not be sent yet, and will be tried again.";
  const reply = /: (5\d\d[ -].*)/s.exec(error)?.[1];
  const what = reply ? `The mail server refused it (${reply}).` : "The mail could not be sent.";
  return `${what} Check the address, and invite them again.`;
}

export async function revokeInvitation(db: Db, site: SiteView, id: number): Promise<void> {
  const { email } = await db
    .deleteFrom("invitations")
    .where((row) => row.and({ site_id: site.id, id }))
    .returning("email")
    .executeTakeFirstOrThrow(() => new NotFound("There is no such invitation. It may have been accepted."));
  await record(db, site, `Revoked the invitation to ${email}`);
}

export async function openInvitation(mailing: Mailing, token: string): Promise<Opened> {
  const { db, config } = mailing;
  const hash = tokenHash(token);
  const { mailed_token_hash, is_admin, ...invitation } = await db
    .selectFrom("invitations")
    .innerJoin("sites", "sites.id", "site_id")
    .innerJoin("users", "users.id", "inviter_id")
    .select([...COLUMNS, "title", "mailed_token_hash", "is_admin"])
    .where((row) => row.or({ token_hash: hash, mailed_token_hash: hash }))
    .where("expires_at", ">", now())
    .where("sites.suspended_at", "is", null)
    .where("users.suspended_at", "is", null)
    .executeTakeFirstOrThrow(spent);
  let noAccount: string | undefined;
  if (invitation.role === "owner" && (await readPolicy(db)).max_sites === 0)
    noAccount = "A new account may not own a site on this server. Ask to be invited as an editor.";
  // The inviter has seen the other link, so it proves no address.
  else if (config.mail && mailed_token_hash !== hash)
    noAccount = `To make an account, open the link that was mailed to ${invitation.email}.`;
  return { ...invitation, noAccount, needsApproval: await needsApproval(mailing, { is_admin }) };
}

/** The account has the invited address, whether or not sign-up is open. There is none yet if it needs approval. */
export async function joinWithNewAccount(
  db: Db,
  invitation: Opened,
  input: unknown,
): Promise<User | undefined> {
  const { id, email, expires_at, noAccount } = invitation;
  if (noAccount) throw new Invalid(noAccount);
  const { name, password } = parse(z.object({ name: PublicName.default(""), password: z.unknown() }), input);
  const account = { ...(await newAccount({ email, password })), name };
  if (!invitation.needsApproval) return installationTransaction(db, (tx) => addInvitedUser(tx, id, account));
  await askOperator(db, { ...account, invitation_id: id, expires_at });
}

/** In one transaction, so that someone whom the site cannot take gets no account. */
export async function addInvitedUser(tx: Tx, invitationId: number, account: NewAccount): Promise<User> {
  const invitation = await tx
    .selectFrom("invitations")
    .select(COLUMNS)
    .where("id", "=", invitationId)
    .executeTakeFirstOrThrow(spent);
  const user = await insertUser(tx, account);
  await acceptInvitation(tx, invitation, user);
  return user;
}

/** Someone who is already a member is refused, and so keeps their role and leaves the link unspent. */
export function acceptInvitation(db: Db, { id, site_id, role }: Invitation, user: User): Promise<void> {
  return changeMembers(db, { id: site_id }, async (tx) => {
    await tx.deleteFrom("invitations").where("id", "=", id).returning("id").executeTakeFirstOrThrow(spent);
    await addMember(tx, { id: site_id, actor: actorFor(user) }, user, { role });
  });
}

function spent(): NotFound {
  return new NotFound("This invitation has been used, has expired or was revoked. Ask for another.");
}
