import type { Generated } from "kysely";
import type { Instant } from "../../time.ts";

export interface SubscriberTables {
  subscribers: {
    id: Generated<number>;
    site_id: number;
    email: string;
    /** Only `active` ones get newsletters. `refused` is an address that its mail server turned down for good. */
    state: "pending" | "active" | "left" | "refused";
    /** In the link by which they leave. */
    token: string;
    created_at: Instant;
    changed_at: Instant;
  };
}
