import type { Generated } from "kysely";

export interface WebhookTables {
  webhooks: { id: Generated<number>; site_id: number; url: string };
}
