// Secrets that work once and expire: the links in mail, the set-up link, and the step between password and code.
import type { Selectable } from "kysely";
import type { Db, Tables } from "../db/tables.ts";
import { NotFound } from "../errors.ts";
import { newToken, tokenHash } from "../storage/secrets.ts";
import { inSeconds, now } from "../time.ts";

export type Ticket = Selectable<Tables["tickets"]>;
export type Purpose = Ticket["purpose"];

export const TICKET_SECONDS: Record<Purpose, number> = {
  setup: 7 * 24 * 3600,
  "second-step": 600,
  reset: 3600,
  "sign-up": 3600,
  "new-email": 3600,
};

/** Returns the token, of which only the hash is kept. */
export async function issueTicket(
  db: Db,
  purpose: Purpose,
  { user_id = null, email = "" }: Partial<Pick<Ticket, "user_id" | "email">> = {},
  expires_at = inSeconds(TICKET_SECONDS[purpose]),
): Promise<string> {
  const token = newToken();
  await db
    .insertInto("tickets")
    .values({ token_hash: tokenHash(token), purpose, user_id, email, expires_at })
    .execute();
  return token;
}

/** Only looks, since mail scanners open links too. A suspended user's tickets do not count. */
export function findTicket(db: Db, purpose: Purpose, token: unknown): Promise<Ticket | undefined> {
  return db
    .selectFrom("tickets")
    .leftJoin("users", "users.id", "tickets.user_id")
    .selectAll("tickets")
    .where("token_hash", "=", tokenHash(typeof token === "string" ? token : ""))
    .where("purpose", "=", purpose)
    .where("expires_at", ">", now())
    .where("users.suspended_at", "is", null)
    .executeTakeFirst();
}

/** Of two requests that hold one ticket, only the first passes this. */
export async function redeemTicket(
  tx: Db,
  { token_hash }: Ticket,
  ifSpent: Error = new SpentTicket(),
): Promise<void> {
  await tx
    .deleteFrom("tickets")
    .where("token_hash", "=", token_hash)
    .returning("purpose")
    .executeTakeFirstOrThrow(() => ifSpent);
}

/** Ends whatever was begun with the user's old password or address. */
export async function revokeTickets(tx: Db, user: { id: number }): Promise<void> {
  await tx.deleteFrom("account_requests").where("user_id", "=", user.id).execute();
  await tx.deleteFrom("link_requests").where("user_id", "=", user.id).execute();
  await tx.deleteFrom("tickets").where("user_id", "=", user.id).execute();
}

export class SpentTicket extends NotFound {
  constructor() {
    super("This link has expired or has been used. Ask for a new one.");
  }
}
