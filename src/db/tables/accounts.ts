import type { Generated } from "kysely";
import type { Flag } from "../../fields.ts";
import type { Instant } from "../../time.ts";
import type { Role } from "./people.ts";

export interface AccountTables {
  users: {
    id: Generated<number>;
    email: string;
    /** Shown to readers as a byline. It may be empty. */
    name: Generated<string>;
    /** Empty until someone whom an operator added has chosen a password. */
    password_hash: string;
    is_admin: Flag;
    suspended_at: Instant | null;
    /** An exception to the policy's quota. */
    max_sites: number | null;
    /** Whether the user is mailed of new comments, and of failed publishes, in the sites that they own. */
    mail_comments: Generated<Flag>;
    mail_messages: Generated<Flag>;
    mail_failures: Generated<Flag>;
    /** The mode in which the editor opens: the one that the user last chose. */
    editor_mode: Generated<"visual" | "source">;
    created_at: Instant;
  };
  sessions: {
    token_hash: string;
    user_id: number;
    user_agent: Generated<string>;
    created_at: Instant;
    last_used_at: Instant | null;
    expires_at: Instant;
  };
  memberships: { site_id: number; user_id: number; role: Role };
  server_activities: {
    id: Generated<number>;
    /** Who acted. Null for a command, and once the user is deleted. */
    user_id: number | null;
    via: "admin" | "api" | "command";
    /** The user whom it concerns. */
    about_id: number | null;
    what: string;
    created_at: Instant;
  };
  /** Mail about a change to an account, until a server has put it in the outbox or dropped it. */
  account_notices: { id: Generated<number>; recipient: string; subject: string; body: string };
}
