// The record of what a site's webhooks have been told. A builder compares each publish with it.
import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { announcedEntry, entryKey, type News } from "../build/messages.ts";
import { entryAddress, siteUrl, Urls } from "../content/addresses.ts";
import { isPublic } from "../content/entries/entry.ts";
import { readInstallation } from "../content/installation.ts";
import { siteById } from "../content/sites/site.ts";
import { siteTransaction } from "../db/locks.ts";
import { inChunks } from "../db/query.ts";
import type { Db, Ref, Tx } from "../db/tables.ts";
import { queueMessage } from "./deliveries.ts";
import { type Cause, messageAbout } from "./message.ts";

const ROWS_AT_ONCE = 2000;

/**
 * Moves the record on to a publish that is live, and queues its messages in the same transaction.
 * False if the record has moved since the builder read it: the site must then be compared again.
 */
export function announce(db: Db, site: Ref, news: News, cause: Cause): Promise<boolean> {
  return siteTransaction(db, site, async (tx) => {
    const advanced = await tx
      .updateTable("announced_versions")
      .set({ generation: news.generation, knows: "all" })
      .where((row) => row.and({ site_id: site.id, generation: news.base }))
      .executeTakeFirstOrThrow();
    if (!advanced.numUpdatedRows) return false;
    for (const keys of inChunks(news.dropped, ROWS_AT_ONCE))
      await tx
        .deleteFrom("announced_items")
        .where("site_id", "=", site.id)
        .where("key", "in", keys)
        .execute();
    await putItems(tx, site, news.put);
    if (!news.changes) return true;

    const message = await messageAbout(tx, site, cause, news.changes);
    const listening = tx
      .selectFrom("webhooks")
      .select(["id", "site_id"])
      .where("site_id", "=", site.id)
      .where((row) => row("paused_by", "is", null).or("paused_by", "=", "failure"));
    for (const webhook of await listening.orderBy("id").execute()) await queueMessage(tx, webhook, message);
    return true;
  });
}

/**
 * With a site's first webhook, whatever is public now is no news. Only a builder knows the files,
 * so the next publish adds those.
 */
export async function startAnnouncing(tx: Tx, { id }: Ref): Promise<void> {
  const isFirst = await tx
    .insertInto("announced_versions")
    .values({ site_id: id, generation: randomUUID(), knows: "entries" })
    .onConflict((conflict) => conflict.doNothing())
    .returning("site_id")
    .executeTakeFirst();
  if (!isFirst) return;
  const site = await siteById(tx, id);
  const urls = new Urls(siteUrl(await readInstallation(tx), site));
  const sections = await tx.selectFrom("sections").select(["id", "slug"]).where("site_id", "=", id).execute();
  const slugs = new Map(sections.map((section) => [section.id, section.slug]));
  const entries = await tx
    .selectFrom("entries")
    .select(["id", "kind", "title", "slug", "path", "section_id", "published_at", "unlisted", "version"])
    .where("site_id", "=", id)
    .where(isPublic())
    .execute();
  const items = entries.map((entry): [string, string] => {
    const address = entryAddress(site, entry, slugs.get(entry.section_id ?? 0));
    return [entryKey(entry.id), announcedEntry(entry, urls.absolute(address))];
  });
  await putItems(tx, site, items);
}

/** Without webhooks, a site's publishes compare nothing. */
export async function stopAnnouncing(tx: Tx, site: Ref): Promise<void> {
  for (const table of ["announced_versions", "announced_items"] as const)
    await tx.deleteFrom(table).where("site_id", "=", site.id).execute();
}

async function putItems(tx: Tx, site: Ref, items: [string, string][]): Promise<void> {
  for (const some of inChunks(items, ROWS_AT_ONCE)) {
    await tx
      .insertInto("announced_items")
      .values(some.map(([key, value]) => ({ site_id: site.id, key, value })))
      .onConflict((row) => row.columns(["site_id", "key"]).doUpdateSet({ value: sql`excluded.value` }))
      .execute();
  }
}
