import type { Generated } from "kysely";
import type { Flag } from "../../fields.ts";
import type { Instant } from "../../time.ts";

export interface MessageTables {
  messages: {
    id: Generated<number>;
    site_id: number;
    /** The page that it was written on, if the form said so. */
    entry_id: number | null;
    name: string;
    email: string;
    message: string;
    is_read: Generated<Flag>;
    /** `created_at`, or later if it is to be gathered with others. Null once the owners were told. */
    mail_due_at: Instant | null;
    created_at: Instant;
  };
}
