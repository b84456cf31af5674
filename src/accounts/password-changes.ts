import { z } from "zod";
import { type Actor, actorFor } from "../content/sites/roles.ts";
import type { Db, Ref, Tx } from "../db/tables.ts";
import { Invalid } from "../errors.ts";
import { parse, yesNo } from "../fields.ts";
import { adminLink } from "../mail/outbox.ts";
import { networkOf } from "../remote/addresses.ts";
import { hashPassword, verifyPassword } from "../storage/passwords.ts";
import { type Instant, inSeconds } from "../time.ts";
import { revokeTokensOf } from "./api-tokens.ts";
import { forgetBrowsers } from "./known-browsers.ts";
import { linkPath, requestLink } from "./link-requests.ts";
import { noteSignInChange } from "./notices.ts";
import { limitFailures, spend } from "./rate-limits.ts";
import { recordOnServer } from "./server-activity.ts";
import { endOtherSessions } from "./sessions.ts";
import {
  findTicket,
  issueTicket,
  redeemTicket,
  revokeTickets,
  SpentTicket,
  TICKET_SECONDS,
  type Ticket,
} from "./tickets.ts";
import { Credentials, type User, WithEmail, WithNewPassword } from "./users.ts";

/** `isFirst` if its user has no password yet. `lasts` is in words. */
type ShownLink = { token: string; url: string; isFirst: boolean; lasts: string };
export type ResetLink = ShownLink & { expiresAt: Instant };

/** Someone who was just added is not waiting for the mail, as someone who asked for a reset is. */
const FIRST_LINK_SECONDS = 7 * 24 * 3600;

const WithCurrentPassword = z.object({ current_password: Credentials.shape.password });
const PasswordChange = WithNewPassword.extend({ keep_tokens: yesNo("Keep tokens").default(0) });

/** For changes that a stolen session alone must not be able to make. */
export async function confirmPassword(db: Db, user: User, input: unknown): Promise<void> {
  const { current_password } = parse(WithCurrentPassword, input);
  await limitFailures(db, [["passwordCheck", user.id]], async () => {
    const stored = await db
      .selectFrom("users")
      .select("password_hash")
      .where("id", "=", user.id)
      .executeTakeFirst();
    if (!(await verifyPassword(current_password, stored?.password_hash)))
      throw new Invalid("That is not your current password.", "current_password");
  });
}

/** Ends every session but the one that is kept. Tokens end too, since whoever knew the old one could make them. */
export async function setPassword(
  db: Db,
  user: Ref,
  input: unknown,
  keptSession?: string,
  actor = actorFor(user),
): Promise<void> {
  const { password, keep_tokens } = parse(PasswordChange, input);
  const hash = await hashPassword(password);
  await db.transaction().execute(async (tx) => {
    await storeHash(tx, user, hash);
    await endOldAccess(tx, user, keptSession);
    if (!keep_tokens) await revokeTokensOf(tx, user, actor);
    await noteSignInChange(tx, user, "password", actor);
  });
}

export async function requestReset(db: Db, input: unknown, ip: string): Promise<void> {
  const { email } = parse(WithEmail, input);
  await spend(db, ["resetFromNetwork", networkOf(ip)], ["resetToAddress", email]);
  await requestLink(db, "reset", email);
}

/** For an operator to pass on. It ends earlier ones, in case one went to the wrong person. */
export async function issueResetLink(tx: Tx, { id, email }: User, actor: Actor): Promise<ResetLink> {
  const suspended = tx.selectFrom("users").select("id").where("suspended_at", "is not", null);
  if (await suspended.where("id", "=", id).executeTakeFirst())
    throw new Invalid(`${email} is suspended, so a link would not work. Unsuspend them first.`);
  const isFirst = !(await hasPassword(tx, { id }));
  const expiresAt = inSeconds(isFirst ? FIRST_LINK_SECONDS : TICKET_SECONDS.reset);
  await tx.deleteFrom("tickets").where("user_id", "=", id).where("purpose", "=", "reset").execute();
  const token = await issueTicket(tx, "reset", { user_id: id, email }, expiresAt);
  await recordOnServer(tx, actor, `Made a link for ${email} to choose a password`, { id });
  return { ...(await describeLink(tx, token, isFirst)), expiresAt };
}

export async function describeLink(db: Db, token: string, isFirst: boolean): Promise<ShownLink> {
  const url = await adminLink(db, linkPath("reset", token));
  return { token, url, isFirst, lasts: isFirst ? "a week" : "an hour" };
}

export async function hasPassword(db: Db, user: Ref): Promise<boolean> {
  const chosen = db.selectFrom("users").select("id").where("password_hash", "!=", "");
  return (await chosen.where("id", "=", user.id).executeTakeFirst()) !== undefined;
}

export async function resetTicket(db: Db, token: unknown): Promise<Ticket & { user_id: number }> {
  const ticket = await findTicket(db, "reset", token);
  if (!ticket?.user_id) throw new SpentTicket();
  return { ...ticket, user_id: ticket.user_id };
}

/** Signs nobody in, so a second factor is still asked for. */
export async function resetPassword(
  db: Db,
  input: Record<string, unknown>,
): Promise<{ user: Ref; isFirst: boolean }> {
  const ticket = await resetTicket(db, input.token);
  const user = { id: ticket.user_id };
  const { password, keep_tokens } = parse(PasswordChange, input);
  const hash = await hashPassword(password);
  const isFirst = !(await hasPassword(db, user));
  await db.transaction().execute(async (tx) => {
    await storeHash(tx, user, hash);
    await redeemTicket(tx, ticket);
    await endOldAccess(tx, user);
    if (!keep_tokens) await revokeTokensOf(tx, user);
    await noteSignInChange(tx, user, isFirst ? "firstPassword" : "reset", actorFor(user));
  });
  return { user, isFirst };
}

/** First in its transaction: this row's lock puts changes and sign-ins in order. */
async function storeHash(tx: Tx, user: Ref, password_hash: string): Promise<void> {
  await tx.updateTable("users").set({ password_hash }).where("id", "=", user.id).execute();
}

async function endOldAccess(tx: Tx, user: Ref, keptSession?: string): Promise<void> {
  await revokeTickets(tx, user);
  await endOtherSessions(tx, user, keptSession);
  await forgetBrowsers(tx, user);
}
