import type { Generated } from "kysely";

export interface NewsletterTables {
  newsletters: { id: Generated<number>; site_id: number; entry_id: number };
}
