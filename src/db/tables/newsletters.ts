import type { Generated } from "kysely";
import type { Instant } from "../../time.ts";

export interface NewsletterTables {
  /** One post's mailing. It outlives the post, since it counts towards the site's cap. */
  newsletters: {
    id: Generated<number>;
    site_id: number;
    entry_id: number | null;
    /** Who asked for it, and gets the replies. */
    sender_id: number | null;
    /** The post's, for when that is gone. */
    title: string;
    state: "waiting" | "sending" | "sent" | "stopped";
    created_at: Instant;
    /** When it is next looked at. Null once it has ended. */
    due_at: Instant | null;
    /** When readers could first open the post. The delay counts from here. */
    live_at: Instant | null;
    started_at: Instant | null;
    /** The subscribers at its start, and what became of their mails. The rest wait, or have left. */
    readers: Generated<number>;
    sent: Generated<number>;
    refused: Generated<number>;
    failed: Generated<number>;
    /** How many turns in a row the mail server has cut short. */
    pauses: Generated<number>;
    /** Why it was stopped, or else the last trouble with a mail. It names no reader. */
    reason: string | null;
  };
  /** The mails that have not left yet. A row goes once the mail server has taken its mail. */
  newsletter_mails: {
    newsletter_id: number;
    subscriber_id: number;
    attempts: Generated<number>;
    due_at: Instant;
  };
  /** The operator's exceptions to the policy's `max_newsletter_mails`. */
  newsletter_caps: { site_id: number; mails: number };
  /** One row: the next moment, in milliseconds since 1970, at which any server may send a newsletter's mail. */
  newsletter_pace: { id: 1; next_ms: number };
  /** Posts that were live and were taken back, so that publishing them again is no first time. */
  withdrawn_posts: { entry_id: number };
}
