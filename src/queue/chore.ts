import type { Db } from "../db/tables.ts";
import { inSeconds, now } from "../time.ts";
import type { Task } from "./task.ts";

const LOOK_EVERY_SECONDS = 30;

/**
 * Work that one process of the installation does every so often. When it last ran is in the database,
 * so a restart neither repeats it nor puts it off. One that fails waits for its next turn.
 * With `atHour`, its turns keep to the clock: they are counted from that hour in UTC, not from the last run.
 */
export function chore(
  db: Db,
  name: string,
  everySeconds: number,
  work: (signal: AbortSignal) => Promise<void>,
  atHour?: number,
): Task {
  const isDue = async (): Promise<boolean> => {
    const turnAge = atHour === undefined ? everySeconds : (Date.now() / 1000 - atHour * 3600) % everySeconds;
    const recent = db.selectFrom("chores").select("name").where("ran_at", ">", inSeconds(-turnAge));
    return !(await recent.where("name", "=", name).executeTakeFirst());
  };
  const record = async (): Promise<void> => {
    await db
      .insertInto("chores")
      .values({ name, ran_at: now() })
      .onConflict((conflict) => conflict.column("name").doUpdateSet({ ran_at: now() }))
      .execute();
  };
  return {
    name,
    atOnce: 1,
    everySeconds: Math.min(everySeconds, LOOK_EVERY_SECONDS),
    due: async () => ((await isDue()) ? [0] : []),
    async run(_, signal) {
      if (await isDue()) await work(signal).finally(() => signal.aborted || record());
    },
  };
}
