// Who may read a site, work on it and get its mail. A backup is older than this, and must never widen it.
import type { Db, Ref, Tx } from "../../db/tables.ts";
import { tokenHash } from "../../storage/secrets.ts";
import type { Role } from "./roles.ts";
import { type Site, siteById } from "./site.ts";
import { formerSlugsOf } from "./slugs.ts";

export interface Access {
  standing: Pick<Site, "visibility" | "suspended_at" | "suspension_reason" | "max_storage_mb">;
  members: { user_id: number; role: Role }[];
  /** The tokens of those who have unsubscribed. */
  leavers: string[];
  /** Its former slugs, and the one of its slugs that names its folder. */
  former: string[];
  folder: string;
  /** The bare name of its approved domain. */
  domain: string | undefined;
  /** Tells one passphrase from another, and opens nothing. */
  passphrase: string | undefined;
  /** The operator's cap on its newsletters. */
  mails: number | undefined;
}

export async function accessOf(db: Db, { id }: Ref): Promise<Access> {
  const { visibility, suspended_at, suspension_reason, max_storage_mb, folder } = await siteById(db, id);
  const members = db.selectFrom("memberships").select(["user_id", "role"]).where("site_id", "=", id);
  const leavers = await db
    .selectFrom("subscribers")
    .select("token")
    .where((row) => row.and({ site_id: id, state: "left" }))
    .unionAll(
      db
        .selectFrom("removed_subscribers")
        .select("token")
        .where((row) => row.and({ site_id: id, has_left: 1 })),
    )
    .execute();
  const domain = await db.selectFrom("domains").selectAll().where("site_id", "=", id).executeTakeFirst();
  const lock = await db.selectFrom("passphrases").selectAll().where("site_id", "=", id).executeTakeFirst();
  const cap = await db.selectFrom("newsletter_caps").selectAll().where("site_id", "=", id).executeTakeFirst();
  return {
    standing: { visibility, suspended_at, suspension_reason, max_storage_mb },
    members: await members.orderBy("user_id").execute(),
    leavers: leavers.map(({ token }) => token),
    former: await formerSlugsOf(db, { id }),
    folder,
    domain: domain?.approved_at ? domain.bare_name : undefined,
    passphrase: lock && tokenHash(lock.cookie_key),
    mails: cap?.mails,
  };
}

/** Call it when a site is about to be deleted. */
export async function rememberAccess(tx: Tx, { id }: Ref): Promise<void> {
  const site = await tx.selectFrom("sites").select(["guid", "slug"]).where("id", "=", id).executeTakeFirst();
  if (!site) return;
  const last = { site_id: id, slug: site.slug, access: JSON.stringify(await accessOf(tx, { id })) };
  await tx
    .insertInto("deleted_sites")
    .values({ guid: site.guid, ...last })
    .onConflict((conflict) => conflict.column("guid").doUpdateSet(last))
    .execute();
}
