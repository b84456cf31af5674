// The key is in no backup, so data may arrive that it does not open, or that was never sealed.
import { sql } from "kysely";
import { counted } from "../amounts.ts";
import { isPostgres } from "../db/dialect.ts";
import type { Db } from "../db/tables.ts";
import { keyFile, seal, unseal } from "../storage/secrets.ts";

/** What needs the operator after a restore or a move. */
export async function keyWarnings(db: Db, dataDir: string): Promise<string[]> {
  const { targets, webhooks, factors } = await closedSecrets(db, dataDir);
  const closed = `cannot be opened without the old installation’s key, which is in no backup. Put that key in ${keyFile(dataDir)}, or set PRESSRUN_CREDENTIALS_KEY to it.`;
  const warnings = [];
  if (targets > 0) {
    warnings.push(
      `The credentials of ${counted(targets, "deploy target")} ${closed} Otherwise the owners must type them again.`,
    );
  }
  if (webhooks > 0) {
    warnings.push(
      `The secrets of ${counted(webhooks, "webhook")} ${closed} Otherwise the owners must renew them.`,
    );
  }
  if (factors > 0) {
    warnings.push(
      `The two-factor secrets of ${counted(factors, "user")} ${closed} Until then they sign in with a recovery code, or after you run “pressrun user two-factor-off EMAIL”.`,
    );
  }
  return warnings;
}

/**
 * Seals the second factors that an older release stored, and leaves no trace of them in the database's files.
 * It waits while the key opens nothing that is sealed already: the right key may yet be put in that one's place.
 */
export async function sealSecondFactors(db: Db, dataDir: string): Promise<void> {
  if (
    !(await db.selectFrom("second_factors").select("user_id").where("is_sealed", "=", 0).executeTakeFirst())
  )
    return;
  const { targets, webhooks, factors, total } = await closedSecrets(db, dataDir);
  if (total > 0 && targets + webhooks + factors === total) return;

  // SQLite's free space holds earlier copies of the rows. They go first, so that a kill leaves none behind.
  if (!isPostgres(db))
    for (const step of ["pragma secure_delete = on", "vacuum"]) await sql.raw(step).execute(db);
  await db.transaction().execute(async (tx) => {
    // Unlike an update, which may move a row and leave its bytes, this empties whole pages.
    for (const factor of await tx.deleteFrom("second_factors").returningAll().execute()) {
      const secret = factor.is_sealed ? factor.secret : await seal(dataDir, { secret: factor.secret });
      await tx
        .insertInto("second_factors")
        .values({ ...factor, secret, is_sealed: 1 })
        .execute();
    }
  });
  const rewrite = isPostgres(db) ? "vacuum full second_factors" : "pragma wal_checkpoint(truncate)";
  await sql.raw(rewrite).execute(db);
}

/** How many sealed secrets of each kind the present key does not open, and how many there are in all. */
async function closedSecrets(
  db: Db,
  dataDir: string,
): Promise<{ targets: number; webhooks: number; factors: number; total: number }> {
  const sealed = {
    targets: db.selectFrom("deploy_targets").select("credentials as secret").where("credentials", "!=", ""),
    webhooks: db.selectFrom("webhooks").select("secrets as secret"),
    factors: db.selectFrom("second_factors").select("secret").where("is_sealed", "=", 1),
  };
  const counts = { targets: 0, webhooks: 0, factors: 0, total: 0 };
  for (const kind of ["targets", "webhooks", "factors"] as const) {
    for (const { secret } of await sealed[kind].execute()) {
      counts.total++;
      await unseal(dataDir, secret).catch(() => counts[kind]++);
    }
  }
  return counts;
}
