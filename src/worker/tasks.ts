import { expiryChore } from "../accounts/expiry.ts";
import { linkTask } from "../accounts/link-requests.ts";
import { noticeTask } from "../accounts/notices.ts";
import { reviewTask } from "../accounts/review-notices.ts";
import { messageTask } from "../audience/messages/mail.ts";
import { newsletterTask } from "../audience/newsletters/task.ts";
import { confirmationTask } from "../audience/subscribers/joining.ts";
import { backupTasks } from "../backup/schedule.ts";
import { deployTask } from "../deploy/task.ts";
import { urlCheckChore } from "../deploy/url-check.ts";
import { undoTask } from "../import/store/undo/unfinished.ts";
import { importTask } from "../import/task.ts";
import { sweepUploads } from "../import/uploads.ts";
import { mailTask } from "../mail/delivery.ts";
import { noticesChore } from "../mail/owner-notices.ts";
import { sweepFiles } from "../media/remove.ts";
import { resizeTask } from "../media/resizer.ts";
import { MediaStore } from "../media/store.ts";
import { weighCopies } from "../media/weigh.ts";
import { backupWatchChore } from "../operator/backup-watch.ts";
import { removalTask } from "../operator/delete-site.ts";
import { heartbeat } from "../operator/health.ts";
import { measureSites } from "../operator/sizes.ts";
import { chore } from "../queue/chore.ts";
import type { Task } from "../queue/task.ts";
import { webhookTask } from "../webhooks/task.ts";
import type { Tools } from "./tools.ts";

const HOUR = 3600;

/** All background work besides publishing. */
export function tasksOf({ config, db, storage, log }: Tools): Task[] {
  return [
    resizeTask(db, storage, log, config),
    deployTask(db, config, log),
    urlCheckChore(db, config),
    webhookTask(db, config),
    importTask({ db, config, storage, log }),
    undoTask({ db, config, storage }),
    ...backupTasks(db, config),
    ...(config.mail
      ? [mailTask(db, config.mail, log), linkTask(db), confirmationTask(db, config), noticesChore(db)]
      : []),
    ...(config.mail && config.backups.everyHours > 0
      ? [backupWatchChore(db, config.backups.everyHours)]
      : []),
    noticeTask(db, { hasMail: Boolean(config.mail) }),
    reviewTask(db, { hasMail: Boolean(config.mail) }),
    newsletterTask(db, config.mail, log),
    messageTask(db, { hasMail: Boolean(config.mail) }),
    expiryChore(db),
    removalTask(db, config, storage),
    heartbeat(db),
    chore(db, "measure-sites", 60, (signal) => measureSites(db, storage, signal)),
    chore(db, "sweep-uploads", HOUR, () => sweepUploads(db, storage)),
    chore(db, "collect-files", HOUR, async () => void (await storage.collect())),
    chore(db, "weigh-copies", 24 * HOUR, (signal) => weighCopies(db, storage, signal)),
    chore(db, "sweep-media", 24 * HOUR, async (signal) => {
      for (const site of await db.selectFrom("sites").select(["id", "slug", "folder"]).execute()) {
        signal.throwIfAborted();
        await sweepFiles(db, new MediaStore(storage, site));
      }
    }),
  ];
}
