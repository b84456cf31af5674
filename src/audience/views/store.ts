// Adds counts to those in the database. It is no edit, so nothing is published.
import { type InsertObject, sql } from "kysely";
import { hostedOrigin, siteUrl } from "../../content/addresses.ts";
import { bareName } from "../../content/domains/names.ts";
import { type Installation, readInstallation } from "../../content/installation.ts";
import type { Site } from "../../content/sites/site.ts";
import { isPostgres } from "../../db/dialect.ts";
import type { ViewTables } from "../../db/tables/views.ts";
import type { Db, Tables, Tx } from "../../db/tables.ts";
import type { Day } from "./days.ts";
import { entriesReadAt } from "./entries.ts";

/** Some views of one site on one day. */
export interface Tally {
  siteId: number;
  day: Day;
  pages: Map<string, number>;
  referrers: Map<string, number>;
}

/** Anyone can invent referrers, so a day keeps only this many: those that sent the most readers. */
export const REFERRERS_A_DAY = 200;
const LOCK_WAIT_MS = 100;

/** All or nothing. The views of a site that has been deleted are dropped. */
export function storeTallies(db: Db, tallies: Tally[]): Promise<void> {
  return briefTransaction(db, async (tx) => {
    const installation = await readInstallation(tx);
    const ids = tallies.map(({ siteId }) => siteId);
    const sites = await tx.selectFrom("sites").selectAll().where("id", "in", ids).execute();
    for (const tally of tallies) {
      const site = sites.find(({ id }) => id === tally.siteId);
      if (!site) continue;
      await storePages(tx, site, tally);
      await storeReferrers(tx, site, tally, installation);
    }
  });
}

/** SQLite waits for a command's lock with the whole server stopped, which no count is worth. */
function briefTransaction(db: Db, work: (tx: Tx) => Promise<void>): Promise<void> {
  if (isPostgres(db)) return db.transaction().execute(work);
  return db.connection().execute(async (connection) => {
    const waitUpTo = (ms: unknown) => sql`pragma busy_timeout = ${sql.lit(ms)}`.execute(connection);
    const { rows } = await sql<{ timeout: number }>`pragma busy_timeout`.execute(connection);
    await waitUpTo(LOCK_WAIT_MS);
    await connection
      .transaction()
      .execute(work)
      .finally(() => waitUpTo(rows[0]?.timeout));
  });
}

async function storePages(tx: Tx, site: Site, { day, pages }: Tally): Promise<void> {
  const site_id = site.id;
  const total = [...pages.values()].reduce((sum, views) => sum + views, 0);
  // First, since the lock on this row makes other servers wait for the rest.
  await addViews(tx, "daily_views", ["site_id", "day"], [{ site_id, day, views: total }]);
  const byPage = [...pages].map(([path, views]) => ({ site_id, day, path, views }));
  await addViews(tx, "page_views", ["site_id", "day", "path"], byPage);

  const byEntry = new Map<number, Tables["entry_views"]>();
  for (const [path, entry_id] of await entriesReadAt(tx, site, [...pages.keys()])) {
    const views = (byEntry.get(entry_id)?.views ?? 0) + (pages.get(path) ?? 0);
    byEntry.set(entry_id, { site_id, entry_id, views });
  }
  await addViews(tx, "entry_views", ["entry_id"], [...byEntry.values()]);
}

async function storeReferrers(tx: Tx, site: Site, tally: Tally, installation: Installation): Promise<void> {
  if (tally.referrers.size === 0) return;
  const ofDay = { site_id: site.id, day: tally.day };
  const own = [siteUrl(installation, site), hostedOrigin(installation, site.slug)].map((url) =>
    bareName(new URL(url).hostname),
  );
  const rows = [...tally.referrers]
    .filter(([host]) => !own.includes(host))
    .map(([host, views]) => ({ ...ofDay, host, views }));
  await addViews(tx, "referrer_views", ["site_id", "day", "host"], rows);

  const kept = tx
    .selectFrom("referrer_views")
    .select("host")
    .where((row) => row.and(ofDay))
    .orderBy("views", "desc")
    .orderBy("host")
    .limit(REFERRERS_A_DAY);
  await tx
    .deleteFrom("referrer_views")
    .where((row) => row.and(ofDay))
    .where("host", "not in", kept)
    .execute();
}

async function addViews<Table extends keyof ViewTables>(
  tx: Tx,
  table: Table,
  key: (keyof ViewTables[Table] & string)[],
  rows: ViewTables[Table][],
): Promise<void> {
  if (rows.length === 0) return;
  const views = sql<number>`${sql.ref(`${table}.views`)} + excluded.views`;
  await tx
    .insertInto<keyof ViewTables>(table)
    .values(rows as InsertObject<Tables, keyof ViewTables>[])
    .onConflict((conflict) => conflict.columns(key as never[]).doUpdateSet({ views }))
    .execute();
}
