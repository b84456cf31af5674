import { z } from "zod";
import type { Db, Ref, Tx } from "../db/tables.ts";
import { Invalid } from "../errors.ts";
import { parse, yesNo } from "../fields.ts";
import { adminLink } from "../mail/outbox.ts";
import { networkOf } from "../remote/addresses.ts";
import { hashPassword, verifyPassword } from "../storage/passwords.ts";
import { revokeTokensOf } from "./api-tokens.ts";
import { forgetBrowsers } from "./known-browsers.ts";
import { linkPath, requestLink } from "./link-requests.ts";
import { limitFailures, spend } from "./rate-limits.ts";
import { endOtherSessions } from "./sessions.ts";
import { findTicket, issueTicket, redeemTicket, revokeTickets, SpentTicket, type Ticket } from "./tickets.ts";
import { Credentials, type User, WithEmail, WithNewPassword } from "./users.ts";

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
export async function setPassword(db: Db, user: Ref, input: unknown, keptSession?: string): Promise<void> {
  const { password, keep_tokens } = parse(PasswordChange, input);
  const hash = await hashPassword(password);
  await db.transaction().execute(async (tx) => {
    await storeHash(tx, user, hash);
    await endOldAccess(tx, user, keptSession);
    if (!keep_tokens) await revokeTokensOf(tx, user);
  });
}

export async function requestReset(db: Db, input: unknown, ip: string): Promise<void> {
  const { email } = parse(WithEmail, input);
  await spend(db, ["resetFromNetwork", networkOf(ip)], ["resetToAddress", email]);
  await requestLink(db, "reset", email);
}

/** For an operator to pass on. */
export async function resetLink(db: Db, user: User): Promise<string> {
  const token = await issueTicket(db, "reset", { user_id: user.id, email: user.email });
  return adminLink(db, linkPath("reset", token));
}

export async function resetTicket(db: Db, token: unknown): Promise<Ticket & { user_id: number }> {
  const ticket = await findTicket(db, "reset", token);
  if (!ticket?.user_id) throw new SpentTicket();
  return { ...ticket, user_id: ticket.user_id };
}

/** Signs nobody in, so a second factor is still asked for. */
export async function resetPassword(db: Db, input: Record<string, unknown>): Promise<Ref> {
  const ticket = await resetTicket(db, input.token);
  const user = { id: ticket.user_id };
  const { password, keep_tokens } = parse(PasswordChange, input);
  const hash = await hashPassword(password);
  await db.transaction().execute(async (tx) => {
    await storeHash(tx, user, hash);
    await redeemTicket(tx, ticket);
    await endOldAccess(tx, user);
    if (!keep_tokens) await revokeTokensOf(tx, user);
  });
  return user;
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
