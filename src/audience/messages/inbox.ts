// The messages that readers sent to a site, as its owners read and tidy them. None of this publishes.
import type { Selectable } from "kysely";
import { counted } from "../../amounts.ts";
import { record } from "../../content/sites/activity.ts";
import type { Site } from "../../content/sites/site.ts";
import { siteTransaction } from "../../db/locks.ts";
import { countOf, type Paged, paged, type Search } from "../../db/query.ts";
import type { Db, Ref, Tables } from "../../db/tables.ts";
import { mentions } from "../../db/typed-search.ts";
import { NotFound } from "../../errors.ts";

export type Message = Selectable<Tables["messages"]>;
export type Action = (typeof ACTIONS)[number];
type Narrowing = Pick<Search, "q" | "filter">;
/** Those that were ticked, or all that a search found. `newest` spares what arrived after the list was drawn. */
export type Chosen = { ids: number[] } | (Narrowing & { newest: number });

export const ACTIONS = ["read", "unread", "delete"] as const;

function messagesOf(db: Db, site: Ref) {
  return db.selectFrom("messages").where("messages.site_id", "=", site.id);
}

function matching(db: Db, site: Ref, { q, filter }: Narrowing) {
  return messagesOf(db, site)
    .$if(filter === "unread", (found) => found.where("is_read", "=", 0))
    .$if(q !== "", (found) => found.where(mentions(["name", "email", "message"], q)));
}

export function unreadCount(db: Db, site: Ref): Promise<number> {
  return countOf(messagesOf(db, site).where("is_read", "=", 0));
}

/** Newest first. */
export async function listMessages(
  db: Db,
  site: Ref,
  search: Search,
): Promise<Paged<Message> & { newest: number }> {
  const last = messagesOf(db, site).select(({ fn }) => fn.max("id").as("id"));
  const newest = (await last.executeTakeFirst())?.id ?? 0;
  const found = matching(db, site, search);
  const list = await paged(await countOf(found), search.page, (offset, limit) =>
    found
      .selectAll()
      .orderBy("created_at", "desc")
      .orderBy("id", "desc")
      .offset(offset)
      .limit(limit)
      .execute(),
  );
  return { ...list, newest };
}

export function findMessage(db: Db, site: Ref, id: number): Promise<Message & { page: string | null }> {
  return messagesOf(db, site)
    .leftJoin("entries", (join) => join.onRef("entries.id", "=", "entry_id").on("deleted_at", "is", null))
    .selectAll("messages")
    .select("entries.title as page")
    .where("messages.id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such message. It may have been deleted."));
}

/** Says what was done. Ids that are gone, or another site's, are passed over. */
export function actOnMessages(db: Db, site: Site, chosen: Chosen, action: Action): Promise<string> {
  return siteTransaction(db, site, async (tx) => {
    const found =
      "ids" in chosen
        ? messagesOf(tx, site).where("id", "in", chosen.ids)
        : matching(tx, site, chosen).where("id", "<=", chosen.newest);
    const ids = found.select("id");
    if (action !== "delete") {
      const marking = tx.updateTable("messages").set({ is_read: action === "read" ? 1 : 0 });
      const { numUpdatedRows } = await marking.where("id", "in", ids).executeTakeFirstOrThrow();
      return `Marked ${counted(Number(numUpdatedRows), "message")} as ${action}`;
    }
    const { numDeletedRows } = await tx
      .deleteFrom("messages")
      .where("id", "in", ids)
      .executeTakeFirstOrThrow();
    const done = `Deleted ${counted(Number(numDeletedRows), "message")}`;
    if (numDeletedRows > 0) await record(tx, site, done);
    return done;
  });
}
