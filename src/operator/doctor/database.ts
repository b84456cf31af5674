import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { type Config, databaseFile } from "../../config/config.ts";
import { connect } from "../../db/connect.ts";
import { DamagedDatabase, explainDamage, refuseDamaged } from "../../db/damage.ts";
import { isBehind, migrationsRun, NewerRelease } from "../../db/migrate.ts";
import { checkPostgres } from "../../db/postgres/check.ts";
import type { Db } from "../../db/tables.ts";
import { messageOf } from "../../errors.ts";
import { advice, fault, type Note, ok } from "./findings.ts";

/** It belongs to `backup`, which lies above this folder, so the command hands it down. */
export type KeyWarnings = (db: Db, dataDir: string) => Promise<string[]>;

const RESTORE =
  "Stop Pressrun, and put the newest backup in its place with `pressrun restore FILE --replace`.";

/** Gives the database too if further checks can read it. Unlike other commands, it neither makes nor migrates one. */
export async function examineDatabase(
  config: Config,
  keyWarnings: KeyWarnings,
): Promise<{ notes: Note[]; db?: Db }> {
  let db: Db | undefined;
  try {
    const file = databaseFile(config.dataDir);
    if (!config.databaseUrl && !(existsSync(file) && statSync(file).size > 0))
      return { notes: [none(config)] };
    db = connect(config);
    const unfit = await whyUnfit(db, config);
    if (unfit) {
      await db.destroy();
      return { notes: [unfit] };
    }
    const keys = (await keyWarnings(db, config.dataDir)).map((warning) =>
      fault("The key does not open every stored secret.", warning),
    );
    return { notes: [ok(config.databaseUrl ? "Postgres answers." : `${file} is whole.`), ...keys], db };
  } catch (error) {
    await db?.destroy();
    return { notes: [faultFor(explainDamage(error), config)] };
  }
}

async function whyUnfit(db: Db, config: Config): Promise<Note | undefined> {
  if (config.databaseUrl) await checkPostgres(db, config.databaseUrl);
  await refuseDamaged(db);
  if ((await migrationsRun(db)).length === 0) return none(config);
  if (!(await isBehind(db))) return undefined;
  return advice(
    "The database is of an older release, so nothing in it was checked.",
    "Start Pressrun, which backs it up and upgrades it. Then check again.",
  );
}

function none({ dataDir, databaseUrl }: Config): Note {
  const sites = join(dataDir, "sites");
  if (existsSync(sites) && readdirSync(sites).length > 0) {
    return fault(
      `${dataDir} has the files of sites, but the database is missing or empty.`,
      `${databaseUrl ? "Check `DATABASE_URL`" : "If the database is Postgres, set `DATABASE_URL`"}. If it is lost, run \`pressrun restore FILE\`.`,
    );
  }
  // A fault, or a monitor with a mistyped folder would report health for ever.
  return fault(
    "There is no installation here yet.",
    "Start Pressrun to make one. If you have one, run this beside its `.env`, or set `PRESSRUN_DATA`.",
  );
}

function faultFor(error: unknown, { databaseUrl }: Config): Note {
  if (error instanceof DamagedDatabase) return fault(`The database is damaged (${error.fault}).`, RESTORE);
  if (error instanceof NewerRelease)
    return fault(error.message, "To stay with this release, restore the backup from before the upgrade.");
  return databaseUrl
    ? fault(messageOf(error), "Pressrun goes on by itself once it can use Postgres.")
    : fault(
        `The database cannot be read: ${messageOf(error)}`,
        "See that its disk is not full, that no restore is running, and that the file belongs to the user that runs Pressrun.",
      );
}
