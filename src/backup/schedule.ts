import { setTimeout } from "node:timers/promises";
import { counted } from "../amounts.ts";
import type { Config } from "../config/config.ts";
import type { Db } from "../db/tables.ts";
import { messageOf } from "../errors.ts";
import { startCommand } from "../queue/child-command.ts";
import { chore } from "../queue/chore.ts";
import type { Task } from "../queue/task.ts";
import { now } from "../time.ts";
import { hasData } from "./contents.ts";
import { deleteOldBackups, newBackupFile } from "./folder.ts";

/** Longer than a stopping server waits for its requests. */
const STOP_MS = 15_000;

/** None unless the settings ask for a schedule. */
export function backupTasks(db: Db, config: Config): Task[] {
  const { everyHours, atHour } = config.backups;
  if (everyHours === 0) return [];
  const work = async (signal: AbortSignal): Promise<void> => {
    try {
      await backUp(config, signal);
      await recordBackup(db, null);
    } catch (error) {
      if (!signal.aborted) await recordBackup(db, messageOf(error));
      throw error;
    }
  };
  const task = chore(db, "backup", everyHours * 3600, work, atHour);
  // Backups of an installation that is still empty, as after a lost disk, would push out the ones it needs.
  return [{ ...task, due: async () => ((await hasData(db)) ? task.due() : []) }];
}

/** In a process of its own at low priority, so that it slows no request. Older backups go only after a whole one. */
async function backUp(config: Config, signal: AbortSignal): Promise<void> {
  const file = await newBackupFile(config, "scheduled");
  const command = startCommand(config, ["backup", file, "--json"], { signal, stopWith: "SIGTERM" });
  const { output, killedBy, how } = await command.ended;
  // A service manager or a terminal signals the server too, whose stop leaves the backup due and not failed.
  if (killedBy === "SIGTERM" || killedBy === "SIGINT") await setTimeout(STOP_MS, undefined, { signal });
  if (output === "") throw new Error(`The backup was cut off (${how}).`);
  const { error, lost }: { error?: string; lost: string[] } = JSON.parse(output);
  if (error) throw new Error(error);
  await deleteOldBackups(config, file);
  if (lost.length > 0) {
    throw new Error(
      `The backup was made without ${counted(lost.length, "media file")} that the installation has lost, such as ${lost[0]}. Older backups may have them.`,
    );
  }
}

/** For the doctor, and for the mail to operators. */
export async function recordBackup(db: Db, error: string | null): Promise<void> {
  const outcome = { ended_at: now(), error };
  await db
    .insertInto("last_backup")
    .values({ id: 1, ...outcome })
    .onConflict((conflict) => conflict.column("id").doUpdateSet(outcome))
    .execute();
}
