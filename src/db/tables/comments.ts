import type { Generated } from "kysely";
import type { Flag } from "../../fields.ts";
import type { Instant } from "../../time.ts";

export interface CommentTables {
  comments: {
    id: Generated<number>;
    site_id: number;
    entry_id: number;
    parent_id: number | null;
    /** Names the comment in published pages, where a row's id would differ between installations. */
    guid: string;
    status: "pending" | "approved" | "spam";
    author: string;
    email: string;
    url: string;
    by_member: Flag;
    body: string;
    created_at: Instant;
  };
  /** The last hour's comments and messages, for the rate limits. Deleting one does not lift them. */
  comment_arrivals: {
    id: Generated<number>;
    site_id: number;
    form: Generated<"comment" | "contact">;
    sender: string;
    created_at: Instant;
  };
  friends: {
    id: Generated<number>;
    site_id: number;
    position: number;
    name: string;
    url: string;
    description: string;
    /** A name in the media library, a URL, or empty. */
    picture: string;
    feed: string;
  };
}
