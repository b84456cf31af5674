import type { Generated } from "kysely";
import type { Flag } from "../../fields.ts";
import type { Instant } from "../../time.ts";

export interface SubscriberTables {
  subscribers: {
    id: Generated<number>;
    site_id: number;
    email: string;
    /**
     * Only `active` ones get newsletters. A `pending` one has confirmed, and waits for an owner of a private
     * site. `refused` is an address that its mail server turned down for good.
     */
    state: "pending" | "active" | "left" | "refused";
    /** In the link by which they leave. */
    token: string;
    created_at: Instant;
    changed_at: Instant;
    /** When they last confirmed by mail. Someone who was imported has not. */
    confirmed_at: Instant | null;
  };
  /** What stays of a removed subscriber: enough to honour their link and their leaving, and no address. */
  removed_subscribers: { site_id: number; email_hash: string; token: string; has_left: Flag };
  /** An address typed into a site's form. It has a token once its mail is in the outbox. */
  subscription_requests: {
    id: Generated<number>;
    site_id: number;
    email: string;
    token_hash: string | null;
    expires_at: Instant;
  };
}
