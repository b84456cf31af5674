import type { Generated } from "kysely";
import type { Flag } from "../../fields.ts";
import type { Instant } from "../../time.ts";

export interface SignInTables {
  /** Browsers that have signed in before. Strangers' wrong guesses do not count against them. */
  known_browsers: { id: Generated<number>; user_id: number; token_hash: string };
  /** Secrets that work once, for a short time. */
  tickets: {
    token_hash: string;
    purpose: "setup" | "second-step" | "reset" | "sign-up" | "new-email";
    user_id: number | null;
    /** The address that holding the ticket proves, or empty. */
    email: string;
    expires_at: Instant;
  };
  rate_limits: { key: string; used: number; expires_at: Instant };
  /** Requests that are being carried out, and for a moment their sealed answers. */
  claims: { name: string; result: string | null; expires_at: Instant };
  second_factors: {
    user_id: number;
    secret: string;
    /** An older release stored the secret in the clear, where it stays until there is a key to seal it. */
    is_sealed: Flag;
    /** The time step of the last accepted code. Only later ones are taken. */
    last_step: number;
  };
  recovery_codes: { user_id: number; code_hash: string };
  /** Mail that is not sent yet. */
  outbox: {
    id: Generated<number>;
    recipient: string;
    reply_to: string | null;
    subject: string;
    body: string;
    attempts: Generated<number>;
    /** Why the last attempt failed. */
    error: string | null;
    /** Null once it is given up. The row then stays a while, without its text, for the operator to see. */
    due_at: Instant | null;
    expires_at: Instant;
  };
  /** Addresses that asked for a link, before anyone has looked whether they have an account. */
  link_requests: {
    id: Generated<number>;
    purpose: "reset" | "sign-up" | "new-email";
    user_id: number | null;
    email: string;
    expires_at: Instant;
  };
  /** Where there is no mail: addresses that wait for the operator. With neither id, it is a sign-up. */
  account_requests: {
    id: Generated<number>;
    email: string;
    name: Generated<string>;
    password_hash: Generated<string>;
    /** Who wants to change to this address. */
    user_id: number | null;
    invitation_id: number | null;
    expires_at: Instant;
  };
  /** What a site's owners were last told. */
  owner_notices: {
    site_id: number;
    topic: "comments" | "failures" | "deploys" | "webhooks";
    /** The newest comment's id, or the last request that was published before the failures began, or 0. */
    mark: number;
    sent_at: Instant;
  };
}
