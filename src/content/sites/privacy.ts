// A private site's passphrase. It has a table of its own, so that no build, export or answer that holds a
// site's row can carry it.
import { setTimeout } from "node:timers/promises";
import { hasHadSlug } from "../../db/query.ts";
import type { Db, Ref, Tables, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { line } from "../../fields.ts";
import { hashPassword } from "../../storage/passwords.ts";
import { newToken } from "../../storage/secrets.ts";
import type { Site } from "./site.ts";

export type Passphrase = Omit<Tables["passphrases"], "site_id">;

/** What the host needs to keep a private site. One that was imported has no passphrase yet. */
export interface Lock {
  id: number;
  language: string;
  passphrase?: Passphrase;
}

export const PASSPHRASE_LENGTH = { min: 6, max: 200 };
/** How long a host may go by what it last read of a site. */
export const HOST_REMEMBERS_MS = 1000;

/** Empty keeps the stored one. */
export const TypedPassphrase = line("The passphrase", PASSPHRASE_LENGTH.max).refine(
  (typed) => typed === "" || typed.length >= PASSPHRASE_LENGTH.min,
  { error: `The passphrase needs at least ${PASSPHRASE_LENGTH.min} characters. A few words are best.` },
);

/** Slow, so it is made before the transaction. Its new key ends every reader's visit. */
export async function newPassphrase(typed: string): Promise<Passphrase> {
  return { hash: await hashPassword(typed), cookie_key: newToken() };
}

export async function storePassphrase(tx: Tx, site: Ref, passphrase: Passphrase): Promise<void> {
  await tx
    .insertInto("passphrases")
    .values({ site_id: site.id, ...passphrase })
    .onConflict((conflict) => conflict.column("site_id").doUpdateSet(passphrase))
    .execute();
}

export async function hasPassphrase(db: Db, site: Ref): Promise<boolean> {
  const row = db.selectFrom("passphrases").select("site_id").where("site_id", "=", site.id);
  return Boolean(await row.executeTakeFirst());
}

export async function requirePassphrase(db: Db, site: Ref): Promise<void> {
  if (!(await hasPassphrase(db, site)))
    throw new Invalid("A private site needs a passphrase. Choose one for your readers.", "passphrase");
}

/** None for a site that anyone may read. One that was just deleted stays shut. */
export async function lockOf(db: Db, slug: string): Promise<Lock | undefined> {
  const row = await db
    .selectFrom("sites")
    .leftJoin("passphrases", "passphrases.site_id", "sites.id")
    .select(["id", "language", "visibility", "hash", "cookie_key"])
    .where(hasHadSlug(slug))
    .executeTakeFirst();
  if (!row) return { id: 0, language: "en" };
  const { id, language, visibility, hash, cookie_key } = row;
  if (visibility !== "private") return undefined;
  return { id, language, passphrase: hash && cookie_key ? { hash, cookie_key } : undefined };
}

/** Ends when no host can still remember a site as open. Waiting here spares every public request a query. */
export function hostsHaveNoticed(): Promise<void> {
  return setTimeout(HOST_REMEMBERS_MS + 250);
}

/** The line for the activity log, if the change is to who can read the site. */
export function privacyCause(before: Site, after: Site, isNewPassphrase: boolean): string | undefined {
  if (before.visibility !== after.visibility) return `Made the site ${after.visibility}`;
  return isNewPassphrase ? "Changed the passphrase" : undefined;
}
