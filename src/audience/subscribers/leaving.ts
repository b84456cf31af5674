// The link in every newsletter. It works whatever has become of the newsletter, the site's standing or the row.
import { type Site, siteById } from "../../content/sites/site.ts";
import { siteTransaction } from "../../db/locks.ts";
import { inChunks } from "../../db/query.ts";
import type { Db } from "../../db/tables.ts";
import { now } from "../../time.ts";
import { dropRequests, setState, subscribersOf } from "./subscribers.ts";

/** None if the token is nobody's, as when its site has been deleted. */
export async function siteToLeave(db: Db, token: string): Promise<Site | undefined> {
  if (!/^[\w-]+$/.test(token)) return undefined;
  const found = await db
    .selectFrom("subscribers")
    .select("site_id")
    .where("token", "=", token)
    .unionAll(db.selectFrom("removed_subscribers").select("site_id").where("token", "=", token))
    .executeTakeFirst();
  return found && siteById(db, found.site_id);
}

export function unsubscribe(db: Db, site: Site, token: string): Promise<void> {
  return siteTransaction(db, site, async (tx) => {
    const one = await subscribersOf(tx, site).selectAll().where("token", "=", token).executeTakeFirst();
    if (!one) {
      await tx
        .updateTable("removed_subscribers")
        .set({ has_left: 1 })
        .where("site_id", "=", site.id)
        .where("token", "=", token)
        .execute();
    } else if (one.state !== "left") {
      await setState(tx, site, [one.id], "left");
      await dropRequests(tx, site, one.email);
    }
  });
}

/** For a backup that is about to replace `present`: whoever has left since stays out. A token is one site's alone. */
export async function keepLeavers(present: Db, backup: Db): Promise<void> {
  const leavers = await present
    .selectFrom("subscribers")
    .select("token")
    .where("state", "=", "left")
    .unionAll(present.selectFrom("removed_subscribers").select("token").where("has_left", "=", 1))
    .execute();
  for (const tokens of inChunks(leavers.map(({ token }) => token))) {
    await backup
      .updateTable("subscribers")
      .set({ state: "left", changed_at: now() })
      .where("token", "in", tokens)
      .where("state", "!=", "left")
      .execute();
    await backup
      .updateTable("removed_subscribers")
      .set({ has_left: 1 })
      .where("token", "in", tokens)
      .execute();
  }
}
