import type { Generated } from "kysely";
import type { Flag } from "../../fields.ts";
import type { Instant } from "../../time.ts";

export interface ImportTables {
  imports: {
    id: Generated<number>;
    site_id: number;
    /** One that was undone after it had finished is still `done`, for the entries that stayed. */
    state: "running" | "done";
    /** Of its file or folder. */
    name: Generated<string>;
    /** Null if it was made by a release that kept no report. */
    finished_at: Instant | null;
    undone_at: Instant | null;
    /** JSON: `WayBack`, for as long as it can be undone. */
    way_back: string | null;
    /** JSON: `Report`. */
    report: string | null;
  };
  /** What an import has added beside its entries, so that it can be undone. */
  import_additions: { import_id: number; kind: "category" | "byline" | "media"; record_id: number };
  /** Checksums of each entry as its source had it, by which a later import tells whether it changed there. */
  import_originals: {
    import_id: number;
    guid: string;
    title_sum: number;
    text_sum: number;
    date: Instant | null;
  };
  /** A file sent through the admin, from its first check to its report. */
  import_uploads: {
    id: Generated<number>;
    site_id: number;
    user_id: number;
    name: string;
    state: "checking" | "checked" | "importing" | "done" | "failed";
    /** Where it is in `Storage`. */
    file_key: Generated<string>;
    /** JSON: `Choices`. */
    choices: string;
    created_at: Instant;
    error: string | null;
    /** JSON: the `Report` of its check. Earlier releases kept the import's own here too. */
    report: string | null;
    /** The import that it became. */
    import_id: number | null;
    /** JSON: `Progress`, while it runs. */
    progress: string | null;
    stop_asked: Generated<Flag>;
  };
}
