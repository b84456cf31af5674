import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { watchBackups } from "../../src/operator/backup-watch.ts";
import { inSeconds } from "../../src/time.ts";
import { mailSettled, startInbox } from "../mail/inbox.ts";
import { choreRan, startBlog, startPressrun, tempFolder } from "../support/blog.ts";
import { addOperator } from "./operator.ts";

const hoursAgo = (hours) => inSeconds(-hours * 3600);

/** A server with two operators and an owner. It has no schedule of its own, so the test says how each backup went. */
async function start() {
  const inbox = await startInbox();
  const { server, db } = await startBlog({ env: inbox.env });
  await addOperator(server, "ann");
  await addOperator(server, "bob");
  async function backedUp(error, hours = 0) {
    await db.deleteFrom("last_backup").execute();
    await db
      .insertInto("last_backup")
      .values({ id: 1, ended_at: hoursAgo(hours), error })
      .execute();
  }
  /** Looks as three processes would at once, and gives what was mailed. */
  async function look() {
    await Promise.all([1, 2, 3].map(() => watchBackups(db, 24)));
    await mailSettled(server);
    return inbox.mails
      .splice(0)
      .map(({ recipients, subject }) => `${recipients}: ${subject}`)
      .sort();
  }
  const dueFor = (hours) =>
    db
      .updateTable("backup_watch")
      .set({ since: hoursAgo(hours) })
      .execute();
  return { backedUp, look, dueFor };
}

const toBoth = (subject) => [`ann@example.org: ${subject}`, `bob@example.org: ${subject}`];

test("operators get one mail for a run of failed backups, and another only after one has succeeded", async () => {
  const { backedUp, look } = await start();
  await backedUp(null);
  expect(await look()).toEqual([]);
  await backedUp("The disk is full.");
  expect(await look()).toEqual(toBoth("A backup failed"));
  await backedUp("The folder is missing.");
  expect(await look()).toEqual([]);
  await backedUp(null);
  expect(await look()).toEqual([]);
  await backedUp("The disk is full.");
  expect(await look()).toEqual(toBoth("A backup failed"));
});

test("a server that was off may catch up, and a backup that stays due is one mail even if it then fails", async () => {
  const { backedUp, look, dueFor } = await start();
  await backedUp(null, 100);
  expect(await look()).toEqual([]);
  // It was seen to be due, then succeeded, and the server was switched off before it looked again.
  await dueFor(101);
  expect(await look()).toEqual([]);

  await dueFor(3);
  expect(await look()).toEqual(toBoth("A backup is overdue"));
  expect(await look()).toEqual([]);
  await backedUp("The disk is full.");
  expect(await look()).toEqual([]);
});

test("a scheduled backup that really fails is mailed with its error", async () => {
  const inbox = await startInbox();
  const file = join(tempFolder(), "not-a-folder");
  writeFileSync(file, "");
  const env = { ...inbox.env, PRESSRUN_DATA: tempFolder() };
  const first = await startPressrun(env);
  await addOperator(first);
  await first.stop();

  const failing = {
    ...env,
    PRESSRUN_BACKUP_HOURS: "24",
    PRESSRUN_BACKUP_DIR: join(file, "backups"),
    PRESSRUN_LOG_LEVEL: "silent",
  };
  const second = await startPressrun(failing);
  await choreRan(second.services.db, "backup");
  await choreRan(second.services.db, "backup-watch");
  await mailSettled(second);
  // A new start with no record of the last look stands in for the minute until the next.
  await second.services.db.deleteFrom("chores").where("name", "=", "backup-watch").execute();
  await second.stop();
  await startPressrun(failing);

  const mail = await inbox.take("operator@example.org");
  expect([mail.subject, mail.path]).toEqual(["A backup failed", "/operator"]);
  expect(mail.text).toMatch(/not-a-folder.*a file is in the way/s);
});
