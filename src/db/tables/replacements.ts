import type { Generated } from "kysely";
import type { Instant } from "../../time.ts";

export interface ReplacementTables {
  /** A site's last find and replace. */
  replacements: {
    id: Generated<number>;
    site_id: number;
    find: string;
    replacement: string;
    /** How many it changed. */
    entries: number;
    created_at: Instant;
    expires_at: Instant;
    /** What it took out of each entry, as gzipped JSON. Null once it is undone. */
    way_back: Buffer | null;
    /** Once it is undone: the ids of the entries that had been edited since and so stayed, in JSON. */
    kept: string | null;
  };
}
