// The operator's limits on sites and storage. A user's or site's own quota outranks the policy's.

import { sql } from "kysely";
import { counted, inUnits, MB } from "../../amounts.ts";
import { lockInstallation } from "../../db/locks.ts";
import { countOf } from "../../db/query.ts";
import type { Db, Ref, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { readPolicy } from "../policy.ts";

/** In bytes. */
export interface StorageUse {
  media: number;
  text: number;
  history: number;
  /** With the files at the site's root. */
  themes: number;
  /** These two are as last measured, in the background. */
  resized: number;
  published: number;
  /** The part of those two that is not in the total, since the site had it before they counted. */
  exempt: number;
  total: number;
}

/** What an entry counts beside its text, so that empty ones are not free. */
export const ENTRY_BYTES = 1024;

export async function storageUse(db: Db, site: Ref): Promise<StorageUse> {
  const sum = (table: string, bytes: string) =>
    sql`(select coalesce(sum(${sql.raw(bytes)}), 0) from ${sql.table(table)} where site_id = ${site.id})`;
  const { rows } = await sql<Pick<StorageUse, "media" | "text" | "history" | "themes">>`select
    ${sum("media", "bytes")} as media,
    ${sum("entries", `octet_length(body) + ${ENTRY_BYTES}`)} + ${sum("comments", "octet_length(body)")} as text,
    ${sum("revisions", "octet_length(body)")} + ${sum("working_copies", "octet_length(fields)")} as history,
    ${sum("theme_files", "octet_length(content)")} + ${sum("theme_originals", "octet_length(content)")}
      + ${sum("root_files", "octet_length(content)")} as themes
  `.execute(db);
  const { media = 0, text = 0, history = 0, themes = 0 } = rows[0] ?? {};
  const sizes = db.selectFrom("site_sizes").selectAll().where("site_id", "=", site.id);
  const { resized = 0, published = 0, exempt: allowed = 0 } = (await sizes.executeTakeFirst()) ?? {};
  const exempt = Math.min(resized + published, allowed ?? Number.POSITIVE_INFINITY);
  const total = media + text + history + themes + resized + published - exempt;
  return { media, text, history, themes, resized, published, exempt, total };
}

/** In bytes, or null for no limit. */
export async function storageQuota(db: Db, site: Ref): Promise<number | null> {
  const own = await db
    .selectFrom("sites")
    .select("max_storage_mb")
    .where("id", "=", site.id)
    .executeTakeFirst();
  const megabytes = own?.max_storage_mb ?? (await readPolicy(db)).max_storage_mb;
  return megabytes === null ? null : megabytes * MB;
}

/** Call it under the site's lock, before the write. What adds nothing passes, so a full site can be tidied. */
export async function requireStorage(tx: Tx, site: Ref, addedBytes: number): Promise<void> {
  if (addedBytes > 0) (await storageCheck(tx, site))(addedBytes);
}

/** For a long run of writes: it measures the site once, and is then asked about all that they add. */
export async function storageCheck(db: Db, site: Ref): Promise<(addedBytes: number) => void> {
  const quota = await storageQuota(db, site);
  if (quota === null) return () => {};
  const { total, history } = await storageUse(db, site);
  return (addedBytes) => {
    if (addedBytes <= 0 || total + addedBytes <= quota) return;
    throw new Invalid(
      `This site may store ${inUnits(quota)}. It holds ${inUnits(total)}, and this needs ${inUnits(addedBytes)} more. ` +
        `Delete media, empty the trash, have an owner clear the history (${inUnits(history)}) in Settings, ` +
        "or ask the server’s operator for more.",
    );
  };
}

/** What storing `entry` adds, in place of `before` if there is one. */
export function growthOf(entry: { body: string }, before?: { body: string }): number {
  return Buffer.byteLength(entry.body) + (before ? -Buffer.byteLength(before.body) : ENTRY_BYTES);
}

/** Call it before a user becomes the owner of one more site. The policy's quota is not for operators. */
export async function requireRoomForSite(tx: Tx, user: Ref): Promise<void> {
  const { email, is_admin, max_sites } = await tx
    .selectFrom("users")
    .select(["email", "is_admin", "max_sites"])
    .where("id", "=", user.id)
    .executeTakeFirstOrThrow();
  const quota = max_sites ?? (is_admin ? null : (await readPolicy(tx)).max_sites);
  if (quota === null) return;
  await lockInstallation(tx);
  const owned = await countOf(
    tx.selectFrom("memberships").where((row) => row.and({ user_id: user.id, role: "owner" })),
  );
  if (owned < quota) return;
  throw new Invalid(
    `${email} may own ${counted(quota, "site")} on this server, and owns ${owned}. Its operator can allow more.`,
  );
}

/** How many of these a site may have, and what they are called. */
export const ROW_LIMITS = {
  categories: [20_000, "categories"],
  redirects: [100_000, "redirects"],
  deploy_targets: [20, "deploy targets"],
  webhooks: [10, "webhooks"],
  api_tokens: [200, "tokens"],
} as const;

/** Call it before adding a row. */
export async function requireRowRoom(
  db: Db,
  site: { id: number },
  table: keyof typeof ROW_LIMITS,
): Promise<void> {
  const [limit, name] = ROW_LIMITS[table];
  const rows = db.selectFrom(table).select("id").where("site_id", "=", site.id);
  if (
    await rows
      .offset(limit - 1)
      .limit(1)
      .executeTakeFirst()
  ) {
    throw new Invalid(`A site has ${limit.toLocaleString("en")} ${name} at most. Remove one first.`);
  }
}
