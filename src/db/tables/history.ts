import type { Generated } from "kysely";
import type { Instant } from "../../time.ts";

export interface HistoryTables {
  revisions: {
    id: Generated<number>;
    site_id: number;
    entry_id: number;
    author_id: number | null;
    version: number;
    created_at: Instant;
    title: string;
    summary: string;
    body: string;
    /** JSON, as the entry has them. Null in a revision that is older than custom fields. */
    fields: string | null;
  };
  /** The last thing that each editor tab sent. An autosave replaces the row, so that an id names one text. */
  working_copies: {
    id: Generated<number>;
    site_id: number;
    entry_id: number;
    author_id: number | null;
    tab: string;
    /** Counts the tab's requests, so that one that arrives late is known. */
    sequence: number;
    /** The version of the entry that the tab is working from. */
    version: number;
    created_at: Instant;
    /** The form as typed, in JSON. Null when the tab has nothing unsaved. */
    fields: string | null;
  };
}
