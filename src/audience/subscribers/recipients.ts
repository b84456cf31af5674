// What sending a newsletter needs to know of subscribers.
import { countOf } from "../../db/query.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { now } from "../../time.ts";
import { type Subscriber, subscribersOf } from "./subscribers.ts";

export function recipientCount(db: Db, site: Ref): Promise<number> {
  return countOf(subscribersOf(db, site, "active"));
}

/** None if they have left or were removed meanwhile. */
export function recipientById(db: Db, site: Ref, id: number): Promise<Subscriber | undefined> {
  return subscribersOf(db, site, "active").selectAll().where("id", "=", id).executeTakeFirst();
}

/** For the link in a mail, and for its `List-Unsubscribe` header. `adminUrl` is the installation's. */
export function unsubscribeUrl(adminUrl: string, { token }: Pick<Subscriber, "token">): string {
  return `${adminUrl}/unsubscribe/${token}`;
}

/** Their mail server has turned the address down for good. */
export async function markRefused(db: Db, site: Ref, id: number): Promise<void> {
  await db
    .updateTable("subscribers")
    .set({ state: "refused", changed_at: now() })
    .where("site_id", "=", site.id)
    .where("id", "=", id)
    .where("state", "=", "active")
    .execute();
}
