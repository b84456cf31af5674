// Who has an entry open. It is kept in rows, so that every server knows.
import { type RawBuilder, sql } from "kysely";
import { siteTransaction } from "../../db/locks.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { isDiskFull, NotFound } from "../../errors.ts";
import { inSeconds, now } from "../../time.ts";
import type { EntryKind } from "../entries/entry.ts";
import { requireOwnEntry, type SiteView } from "../sites/roles.ts";

/** How long an editor that says nothing counts as open. A tab in the background speaks once a minute. */
const OPEN_SECONDS = 100;
/** Most calls only read. */
const RENEW_SECONDS = 25;

type Opened = Ref & { kind: EntryKind };

/** What members call the user in this table. */
export function calledIn(users: string): RawBuilder<string> {
  return sql`coalesce(nullif(${sql.ref(`${users}.name`)}, ''), ${sql.ref(`${users}.email`)})`;
}

/** Someone who works alone on a site meets nobody. */
export async function hasColleagues(db: Db, site: Ref): Promise<boolean> {
  const members = db.selectFrom("memberships").select("user_id").where("site_id", "=", site.id);
  return (await members.limit(2).execute()).length > 1;
}

/** Notes that the user has the entry open, and names the others who do. */
export async function stayIn(db: Db, site: SiteView, entry: Opened, user: Ref): Promise<string[]> {
  await requireEntry(db, site, entry);
  const present = await db
    .selectFrom("open_entries as open")
    .innerJoin("memberships", (join) =>
      join
        .onRef("memberships.site_id", "=", "open.site_id")
        .onRef("memberships.user_id", "=", "open.user_id"),
    )
    .innerJoin("users", "users.id", "open.user_id")
    .select(["users.id", "expires_at", calledIn("users").as("name")])
    .where("open.site_id", "=", site.id)
    .where("entry_id", "=", entry.id)
    .where("expires_at", ">", now())
    .orderBy("users.id")
    .execute();
  const own = present.find(({ id }) => id === user.id);
  if (!own || own.expires_at < inSeconds(OPEN_SECONDS - RENEW_SECONDS)) {
    // A full disk must not keep anyone from their text.
    await renew(db, site, entry, user).catch((error: unknown) => {
      if (!isDiskFull(error)) throw error;
    });
  }
  return present.filter((one) => one !== own).map(({ name }) => name);
}

/** If the user has it open in another tab too, that one's next call brings them back. */
export async function leave(db: Db, site: SiteView, entry: Opened, user: Ref): Promise<void> {
  await requireEntry(db, site, entry);
  await db
    .deleteFrom("open_entries")
    .where((row) => row.and({ site_id: site.id, entry_id: entry.id, user_id: user.id }))
    .execute();
}

function renew(db: Db, site: SiteView, entry: Opened, user: Ref): Promise<void> {
  const expires_at = inSeconds(OPEN_SECONDS);
  return siteTransaction(db, site, async (tx) => {
    // It may have been deleted while this waited for its turn.
    await requireEntry(tx, site, entry);
    await tx
      .insertInto("open_entries")
      .values({ site_id: site.id, entry_id: entry.id, user_id: user.id, expires_at })
      .onConflict((conflict) => conflict.columns(["entry_id", "user_id"]).doUpdateSet({ expires_at }))
      .execute();
  });
}

/** Not `findEntry`, which would read the whole text every few seconds. */
async function requireEntry(db: Db, site: SiteView, { id, kind }: Opened): Promise<void> {
  const entry = await db
    .selectFrom("entries")
    .select(["kind", "author_id"])
    .where((row) => row.and({ site_id: site.id, kind, id }))
    .executeTakeFirstOrThrow(() => new NotFound(`There is no such ${kind}.`));
  requireOwnEntry(site, entry);
}
