import type { Generated } from "kysely";
import type { Flag } from "../../fields.ts";
import type { Instant } from "../../time.ts";

export interface ReviewTables {
  /** How far a post's review has come. The row goes once the writer has been told of its publication. */
  reviews: {
    entry_id: number;
    site_id: number;
    step: "asked" | "sent-back" | "published";
    asker_id: number | null;
    /** Who sent it back or published it. */
    reviewer_id: number | null;
    /** What they wrote on sending it back. It stays while the writer asks again. */
    note: Generated<string>;
    changed_at: Instant;
    /** Nobody has been mailed of this step yet. */
    is_news: Flag;
  };
  /** Who has an entry open in the editor. */
  open_entries: { site_id: number; entry_id: number; user_id: number; expires_at: Instant };
}
