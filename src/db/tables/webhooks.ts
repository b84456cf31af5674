import type { Generated } from "kysely";
import type { Flag } from "../../fields.ts";
import type { Instant } from "../../time.ts";

export interface WebhookTables {
  webhooks: {
    id: Generated<number>;
    site_id: number;
    url: string;
    /** The URL's host. Mail and the activity log use it, since the rest of a URL may be a secret. */
    name: string;
    /** Sealed: the `secret`, and the `former` one if it was renewed. */
    secrets: string;
    renewed_at: Instant | null;
    /** These three are as for a deploy target. */
    by_operator: Generated<Flag>;
    maker_id: number | null;
    mailed_at: Instant | null;
    /** Nothing is sent while this is set. Only a webhook that `failure` paused goes on collecting messages. */
    paused_by: "owner" | "restore" | "failure" | null;
    /** Since the last success. */
    failures: Generated<number>;
    error: string | null;
    /** The end of the wait after a failure. */
    not_before: Instant | null;
    /** When the present run of failures began, or a pause that no owner asked for. */
    stuck_since: Instant | null;
  };
  /** The messages that wait, which are sent in the order of their ids, and the log of the others. */
  webhook_deliveries: {
    id: Generated<number>;
    site_id: number;
    webhook_id: number;
    /** The `webhook-id` header. A message that is sent again keeps it. */
    message_id: string;
    body: string;
    /** Only a test ends as `failed`. Any other message waits until it is taken. */
    state: "waiting" | "delivered" | "failed";
    tries: Generated<number>;
    /** What the last try came to, in words. */
    answer: string | null;
    created_at: Instant;
    tried_at: Instant | null;
  };
  /** The publish that a site's `announced_items` describe. A site has a row only while it has a webhook. */
  announced_versions: {
    site_id: number;
    generation: string;
    /** Only `entries` when the first webhook is new, and `nothing` after a restore, until the next publish. */
    knows: "all" | "entries" | "nothing";
  };
  /** The site as its webhooks know it: `/path` with a file's hash, and `entry:12` with JSON. */
  announced_items: { site_id: number; key: string; value: string };
}
