import type { Generated } from "kysely";
import type { Instant } from "../../time.ts";

export interface PreviewTables {
  preview_links: {
    id: Generated<number>;
    site_id: number;
    /** Not hashed, so that a link can be copied again. It opens nothing that this database does not hold. */
    token: string;
    /** Null for a theme, and for an entry that has never been saved. */
    entry_id: number | null;
    /** The link shows no more than this member may see. */
    maker_id: number | null;
    created_at: Instant;
    expires_at: Instant;
    /** JSON: what a member asked to see. Null for a share link, which follows its entry. */
    subject: string | null;
  };
  /** A browser in which a member sees drafts on the site itself. */
  visits: {
    id: Generated<number>;
    site_id: number;
    /** The sign-in that it ends with. */
    session_hash: string;
    /** The one host name where it counts. */
    host: string;
    /** Of the ticket, and once that is used, of the cookie. */
    token_hash: string;
    /** Null once the ticket is used. */
    ticket_expires_at: Instant | null;
  };
  /** An uploaded theme as it came, for resetting it. */
  theme_originals: { site_id: number; theme: string; path: string; content: Buffer };
}
