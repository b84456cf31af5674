import type { Instant } from "../../time.ts";

export interface BackupTables {
  /** How the last scheduled backup went: one row, or none. */
  last_backup: { id: 1; ended_at: Instant; error: string | null };
  /** One row from when a backup is due or has failed, until one succeeds. */
  backup_watch: { id: 1; since: Instant; mailed_at: Instant | null };
  /** Who could do what in a site when it was deleted, so that no backup gives back what was taken away. */
  deleted_sites: {
    guid: string;
    site_id: number;
    slug: string;
    /** JSON: `Access`. It has no name or address of any person. */
    access: string;
  };
}
