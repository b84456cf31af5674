import type { Generated } from "kysely";
import type { Flag } from "../../fields.ts";
import type { Instant } from "../../time.ts";

export interface OperatorTables {
  /** One row, or none until the operator first saves it. A quota of null is no limit. */
  policy: {
    id: 1;
    sign_up_open: Flag;
    approve_accounts: Flag;
    max_sites: number | null;
    max_storage_mb: number | null;
    /** For one site in 30 days. */
    max_newsletter_mails: number | null;
    /** For all sites together. */
    newsletter_mails_per_minute: number | null;
  };
  /** What each site stored when it was last measured, so that all of them can be summed and sorted. */
  site_sizes: {
    site_id: number;
    kilobytes: number;
    /** How far its publishing had come at that time. */
    request: number;
    /** In bytes: the smaller sizes of its images, and its published files apart from media. */
    resized: Generated<number>;
    published: Generated<number>;
    /** How much of those two it had before they counted towards the quota. Null until that is measured. */
    exempt: Generated<number | null>;
  };
  /** A deleted site whose files are not gone yet. Until they are, its slug is not free. */
  site_removals: {
    id: Generated<number>;
    site_id: number;
    slug: string;
    /** JSON: the ids of its deploy targets, whose running deploys must end first. */
    target_ids: string;
    created_at: Instant;
  };
}
