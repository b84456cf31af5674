import type { Config } from "../config/config.ts";
import { stopAllNewsletters } from "../content/newsletters/requests.ts";
import { doubtTargets } from "../deploy/schedule.ts";
import { Invalid } from "../errors.ts";
import type { Instant } from "../time.ts";
import { restoreWebhooks } from "../webhooks/webhooks.ts";
import { type Installed, install } from "./install.ts";
import { withBackup } from "./read-backup.ts";

export interface RestoreOptions {
  replace: boolean;
  /** Otherwise deploy targets and webhooks are held, so that a trial restore sends nothing to real hosts. */
  resumeDeploys: boolean;
  onProgress(text: string): void;
}

export function restoreBackup(
  config: Config,
  file: string,
  { replace, resumeDeploys, onProgress }: RestoreOptions,
): Promise<Installed & { createdAt: Instant; held: number; paused: number }> {
  return withBackup(file, { dataDir: config.dataDir, onProgress }, async (backup) => {
    const { site } = backup.manifest;
    if (site) throw new Invalid(`${file} has only one site. Add --site ${site} to bring that back.`);
    const held = await doubtTargets(backup.database, { hold: !resumeDeploys });
    const paused = await restoreWebhooks(backup.database, { hold: !resumeDeploys });
    await stopAllNewsletters(backup.database);
    const installed = await install(config, backup, {
      cause: "Pressrun was restored from a backup",
      unlessEmpty: replace ? undefined : "Add --replace to overwrite it; a copy of it is kept.",
      onProgress,
    });
    return { ...installed, createdAt: backup.manifest.created_at, held, paused };
  });
}
