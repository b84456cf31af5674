import type { Generated } from "kysely";
import type { Instant } from "../../time.ts";

export interface ReviewTables {
  /** What an editor wrote on sending a draft back. */
  review_notes: {
    id: Generated<number>;
    site_id: number;
    entry_id: number;
    user_id: number | null;
    note: string;
    created_at: Instant;
  };
}
