import type { Generated } from "kysely";
import type { Instant } from "../../time.ts";

export interface MessageTables {
  messages: {
    id: Generated<number>;
    site_id: number;
    name: string;
    email: string;
    message: string;
    created_at: Instant;
  };
}
