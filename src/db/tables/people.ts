import type { Generated } from "kysely";
import type { Instant } from "../../time.ts";

export type Role = "contributor" | "author" | "editor" | "owner";

export interface PeopleTables {
  /** The name under which a site publishes someone's posts. It outlasts their membership and their account. */
  bylines: {
    id: Generated<number>;
    site_id: number;
    /** Null for a guest, such as an imported author. */
    user_id: number | null;
    /** Readers see nothing of a byline without a name. */
    name: string;
    /** Null until it first has a name. */
    slug: string | null;
    /** Plain text. */
    biography: Generated<string>;
    /** A name in the site's media library, or empty. */
    picture: Generated<string>;
    /** One a line, as a site's `social_links` are. */
    links: Generated<string>;
  };
  invitations: {
    id: Generated<number>;
    site_id: number;
    email: string;
    role: Role;
    inviter_id: number;
    /** Of the link that the inviter is shown. */
    token_hash: string;
    /** Of the link that goes by mail only, so that holding it proves the address. */
    mailed_token_hash: string;
    /** Its mail, for as long as that has not been sent. */
    mail_id: number | null;
    created_at: Instant;
    expires_at: Instant;
  };
  activities: {
    id: Generated<number>;
    site_id: number;
    /** Null for a command, and once the user is deleted. */
    user_id: number | null;
    via: "admin" | "api" | "command";
    what: string;
    created_at: Instant;
  };
}
