import { actorFor } from "../content/sites/roles.ts";
import type { Db } from "../db/tables.ts";
import { Invalid } from "../errors.ts";
import { parse } from "../fields.ts";
import { networkOf } from "../remote/addresses.ts";
import { knownBrowserId, rememberBrowser } from "./known-browsers.ts";
import { noteSignInChange } from "./notices.ts";
import { type Counter, limitFailures } from "./rate-limits.ts";
import { startSession } from "./sessions.ts";
import { findTicket, issueTicket, redeemTicket } from "./tickets.ts";
import { hasTwoFactor, type Keyed, withCode } from "./two-factor.ts";
import { authenticate, Credentials, WrongCredentials } from "./users.ts";

export interface Visitor {
  ip: string;
  userAgent: string | undefined;
  /** From an earlier sign-in. */
  browser: string | undefined;
}

/** The tokens for the two cookies. */
export interface SignedIn {
  session: string;
  browser: string;
}

/** The password was given too long ago, and must be given again. */
export class StepExpired extends Invalid {
  constructor() {
    super("That sign-in has expired. Start again with your password.");
  }
}

/** A user who has a second factor gets only a `ticket` for `signInWithCode`. */
export async function signInWithPassword(
  db: Db,
  input: unknown,
  visitor: Visitor,
): Promise<SignedIn | { ticket: string }> {
  const counters = await countersFor(db, parse(Credentials, input).email, visitor);
  const user = await limitFailures(db, counters, () => authenticate(db, input));
  if (user.suspended_at)
    throw new Invalid("This account is suspended. Ask the operator of this installation.");
  return db.transaction().execute(async (tx) => {
    // Locks the row: a password that was changed while this one was hashed must start no session.
    await tx
      .updateTable("users")
      .set({ password_hash: user.password_hash })
      .where("id", "=", user.id)
      .where("password_hash", "=", user.password_hash)
      .returning("id")
      .executeTakeFirstOrThrow(() => new WrongCredentials());
    if (!(await hasTwoFactor(tx, user))) return admit(tx, user, visitor);
    return { ticket: await issueTicket(tx, "second-step", { user_id: user.id }) };
  });
}

export async function signInWithCode(
  keyed: Keyed,
  input: Record<string, unknown>,
  visitor: Visitor,
): Promise<SignedIn> {
  const ticket = await findTicket(keyed.db, "second-step", input.ticket);
  if (!ticket?.user_id) throw new StepExpired();
  const user = { id: ticket.user_id };
  return withCode(keyed, user, input, async (tx, isFromApp) => {
    await redeemTicket(tx, ticket, new StepExpired());
    if (!isFromApp) await noteSignInChange(tx, user, "codeUsed", actorFor(user));
    return admit(tx, user, visitor);
  });
}

export async function admit(db: Db, user: { id: number }, visitor: Visitor): Promise<SignedIn> {
  return {
    session: await startSession(db, user, visitor.userAgent),
    browser: await rememberBrowser(db, user, visitor.browser),
  };
}

/** By the address as typed, so that one with no account is limited just the same. */
async function countersFor(db: Db, email: string, visitor: Visitor): Promise<Counter[]> {
  const browser = await knownBrowserId(db, email, visitor.browser);
  if (browser) return [["signInFromKnownBrowser", browser]];
  const network = networkOf(visitor.ip);
  return [
    ["signInFromNetwork", network],
    ["signInToAccountFromNetwork", email, network],
    ["signInToAccount", email],
  ];
}
