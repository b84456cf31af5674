import type { Instant } from "../../time.ts";

export interface BackupTables {
  /** How the last scheduled backup went: one row, or none. */
  last_backup: { id: 1; ended_at: Instant; error: string | null };
  /** One row from when a backup is due or has failed, until one succeeds. */
  backup_watch: { id: 1; since: Instant; mailed_at: Instant | null };
}
