// Counts are in the database, so every server shares them and a restart lifts none.
import { hash } from "node:crypto";
import { counted } from "../amounts.ts";
import type { Db } from "../db/tables.ts";
import { TooOften } from "../errors.ts";
import { inSeconds, now } from "../time.ts";

const QUARTER = 900;
const HOUR = 3600;

/** So many tries in so many seconds, counted from the first. */
export const RATE_LIMITS = {
  signInFromNetwork: [100, QUARTER],
  signInToAccountFromNetwork: [10, QUARTER],
  // More than one network can spend in the two of its windows that overlap this one.
  signInToAccount: [30, QUARTER],
  signInFromKnownBrowser: [10, QUARTER],
  appCode: [5, QUARTER],
  appCodeDaily: [30, 24 * HOUR],
  recoveryCode: [10, QUARTER],
  passwordCheck: [10, QUARTER],
  resetFromNetwork: [10, HOUR],
  resetToAddress: [3, HOUR],
  signUpFromNetwork: [10, HOUR],
  signUpToAddress: [3, HOUR],
  newsletterTest: [20, HOUR],
  newEmail: [5, HOUR],
  invitation: [50, 24 * HOUR],
  bookmark: [200, HOUR],
  reviewMail: [1, HOUR],
  subscribeFromNetwork: [30, HOUR],
  subscribeToSite: [300, HOUR],
  subscribe: [1500, HOUR],
  confirmationFromSite: [3, 24 * HOUR],
  confirmationToAddress: [6, 24 * HOUR],
} satisfies Record<string, [tries: number, seconds: number]>;

/** A limit, and whom it is counted for. For one named `…FromNetwork`, the network comes last. */
export type Counter = [limit: keyof typeof RATE_LIMITS, ...subject: (string | number)[]];

/** Counts one try on each in turn, and throws `TooOften` at the first that is used up. Call it outside a transaction. */
export async function spend(db: Db, ...counters: Counter[]): Promise<void> {
  for (const counter of counters) {
    const [tries, seconds] = RATE_LIMITS[counter[0]];
    const key = keyOf(counter);
    const row = db.selectFrom("rate_limits").select("expires_at").where("key", "=", key);
    const fresh = { used: 1, expires_at: inSeconds(seconds) };
    await db.deleteFrom("rate_limits").where("key", "=", key).where("expires_at", "<=", now()).execute();
    // One statement both checks and counts, so tries that arrive together cannot pass the limit.
    const admitted = await db
      .insertInto("rate_limits")
      .values({ key, ...fresh })
      .onConflict((conflict) =>
        conflict
          .column("key")
          .doUpdateSet((old) => ({ used: old("rate_limits.used", "+", 1) }))
          .where("rate_limits.used", "<", tries),
      )
      .returning("key")
      .executeTakeFirst();
    if (!admitted) throw refusal((await row.executeTakeFirst())?.expires_at ?? now());
  }
}

/** As `spend`, where nobody is to be refused: false if a limit is used up. */
export async function trySpend(db: Db, ...counters: Counter[]): Promise<boolean> {
  try {
    await spend(db, ...counters);
    return true;
  } catch (error) {
    if (error instanceof TooOften) return false;
    throw error;
  }
}

/** Limits wrong guesses: a try is counted before it is made, and given back if it does not throw. */
export async function limitFailures<T>(db: Db, counters: Counter[], attempt: () => Promise<T>): Promise<T> {
  await spend(db, ...counters);
  const result = await attempt();
  for (const counter of counters) {
    await db
      .updateTable("rate_limits")
      .set((row) => ({ used: row("used", "-", 1) }))
      .where("key", "=", keyOf(counter))
      .where("used", ">", 0)
      .execute();
  }
  return result;
}

/**
 * Hashed, since what is typed as an address is sometimes a password. There are few enough networks to try them all
 * against a hash, so only twenty bits of one go in: each value then fits thousands.
 */
function keyOf(counter: Counter): string {
  const kept = counter[0].endsWith("FromNetwork")
    ? counter.with(-1, hash("sha256", String(counter.at(-1))).slice(0, 5))
    : counter;
  return hash("sha256", JSON.stringify(kept), "base64url");
}

function refusal(until: string): TooOften {
  const seconds = Math.max(1, Math.ceil((Date.parse(until) - Date.now()) / 1000));
  const minutes = Math.ceil(seconds / 60);
  const wait = minutes > 90 ? counted(Math.ceil(minutes / 60), "hour") : counted(minutes, "minute");
  return new TooOften(`That was too many tries. Try again in ${wait}.`, seconds);
}
