// What sending a newsletter needs to know of subscribers.
import { countOf } from "../../db/query.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { now } from "../../time.ts";

export interface Recipient {
  id: number;
  email: string;
  token: string;
}

export function recipientCount(db: Db, site: Ref): Promise<number> {
  return countOf(active(db, site));
}

/** The next active subscribers, by id. Begin after 0. */
export function recipientsAfter(db: Db, site: Ref, afterId: number, limit: number): Promise<Recipient[]> {
  return active(db, site)
    .select(["id", "email", "token"])
    .where("id", ">", afterId)
    .orderBy("id")
    .limit(limit)
    .execute();
}

/** None if they have left or were removed meanwhile. */
export function recipientById(db: Db, site: Ref, id: number): Promise<Recipient | undefined> {
  return active(db, site).select(["id", "email", "token"]).where("id", "=", id).executeTakeFirst();
}

/** For the link in a mail, and for its `List-Unsubscribe` header. `adminUrl` is the installation's. */
export function unsubscribeUrl(adminUrl: string, { token }: Pick<Recipient, "token">): string {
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

function active(db: Db, site: Ref) {
  return db.selectFrom("subscribers").where("site_id", "=", site.id).where("state", "=", "active");
}
