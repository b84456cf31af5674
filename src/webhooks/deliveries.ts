// Each webhook's line of messages, and its log. Change either only under the site's lock.
import type { Insertable, Selectable } from "kysely";
import { countOf, type Paged, paged } from "../db/query.ts";
import type { Db, Tables, Tx } from "../db/tables.ts";
import { enqueue } from "../queue/enqueue.ts";
import { now } from "../time.ts";
import { bodyOf, type Message, merged, newMessageId } from "./message.ts";

export type Webhook = Selectable<Tables["webhooks"]>;
export type Delivery = Selectable<Tables["webhook_deliveries"]>;
type WebhookRef = Pick<Webhook, "id" | "site_id">;
type NewDelivery = Omit<Insertable<Tables["webhook_deliveries"]>, "site_id" | "webhook_id" | "created_at">;

export const MAX_WAITING = 100;
const LOG_LENGTH = 100;

export function deliveriesOf(db: Db, { id, site_id }: WebhookRef) {
  return db.selectFrom("webhook_deliveries").where((row) => row.and({ site_id, webhook_id: id }));
}

export function waitingFor(db: Db, webhook: WebhookRef) {
  return deliveriesOf(db, webhook).where("state", "=", "waiting");
}

/** Newest first. */
export async function deliveryLog(db: Db, webhook: WebhookRef, page: number): Promise<Paged<Delivery>> {
  const rows = deliveriesOf(db, webhook);
  return paged(await countOf(rows), page, (offset, limit) =>
    rows.selectAll().orderBy("id", "desc").offset(offset).limit(limit).execute(),
  );
}

/** When the line is full, its last message takes the new one in, so no change is dropped without a sign. */
export async function queueMessage(tx: Tx, webhook: WebhookRef, message: Message): Promise<void> {
  const beyond = waitingFor(tx, webhook)
    .select(["id", "body"])
    .orderBy("id")
    .offset(MAX_WAITING - 1);
  const last = await beyond.limit(1).executeTakeFirst();
  if (last) await tx.deleteFrom("webhook_deliveries").where("id", "=", last.id).execute();
  const body = bodyOf(last ? merged(JSON.parse(last.body), message) : message);
  await addDelivery(tx, webhook, { message_id: newMessageId(), body, state: "waiting" });
}

export async function addDelivery(tx: Tx, webhook: WebhookRef, delivery: NewDelivery): Promise<void> {
  const row = { ...delivery, site_id: webhook.site_id, webhook_id: webhook.id, created_at: now() };
  await tx.insertInto("webhook_deliveries").values(row).execute();
  if (delivery.state === "waiting") await enqueue(tx, "webhook", webhook.id);
  else await trimLog(tx, webhook);
}

export async function trimLog(tx: Tx, webhook: WebhookRef): Promise<void> {
  const ended = deliveriesOf(tx, webhook).select("id").where("state", "!=", "waiting");
  const oldestKept = ended
    .orderBy("id", "desc")
    .offset(LOG_LENGTH - 1)
    .limit(1);
  await tx
    .deleteFrom("webhook_deliveries")
    .where("id", "in", ended.where("id", "<", oldestKept))
    .execute();
}
