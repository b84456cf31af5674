// The operator's rate, which holds for all newsletters on all servers together.
import { setTimeout } from "node:timers/promises";
import { sql } from "kysely";
import type { Db } from "../../db/tables.ts";

/** Books the next free moment, and waits for it. Those who ask in turn are served in turn. */
export async function keepPace(db: Db, perMinute: number | null, signal: AbortSignal): Promise<void> {
  if (perMinute === null) return;
  const [time, gap] = [Date.now(), 60_000 / perMinute];
  const free = sql.ref("newsletter_pace.next_ms");
  const { next_ms } = await db
    .insertInto("newsletter_pace")
    .values({ id: 1, next_ms: time + gap })
    .onConflict((conflict) =>
      conflict
        .column("id")
        .doUpdateSet({ next_ms: sql`case when ${free} > ${time} then ${free} else ${time} end + ${gap}` }),
    )
    .returning("next_ms")
    .executeTakeFirstOrThrow();
  const wait = next_ms - gap - Date.now();
  if (wait >= 1) await setTimeout(wait, undefined, { signal });
}
