import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { withBackup } from "../../src/backup/read-backup.ts";
import { backupTasks } from "../../src/backup/schedule.ts";
import { readConfig } from "../../src/config/config.ts";
import { connect } from "../../src/db/connect.ts";
import { lastBackup } from "../../src/operator/backup-status.ts";
import { addBlog, startPressrun, tempFolder } from "../support/blog.ts";
import { quietly } from "./installation.ts";

test("scheduled backups keep the newest few, and a failure deletes none and is recorded", async () => {
  const folder = tempFolder();
  const older = [1, 2, 3].map((day) => `scheduled-2020-01-0${day}T000000000Z.zip`);
  const others = ["before-upgrade-2019-01-01T000000000Z.zip", "mine.zip"];
  for (const name of [...older, ...others]) writeFileSync(join(folder, name), "");
  const env = { PRESSRUN_BACKUP_HOURS: "24", PRESSRUN_BACKUP_KEEP: "2", PRESSRUN_BACKUP_DIR: folder };
  const first = await startPressrun();
  const config = readConfig({ ...first.services.config.environment, ...env });
  const db = connect(config);
  onTestFinished(() => db.destroy());
  const [task] = backupTasks(db, config);
  expect(await task.due(), "nothing is backed up while there is no user").toEqual([]);
  await addBlog(first, "blog");
  await first.stop();

  const server = await startPressrun({ ...env, PRESSRUN_DATA: config.dataDir });
  await expect.poll(() => lastBackup(db)).toMatchObject({ error: null });
  const names = readdirSync(folder).sort();
  expect(names).toEqual([...others, older[2], expect.stringMatching(/^scheduled-/)]);
  const reading = { dataDir: tempFolder(), ...quietly };
  expect(await withBackup(join(folder, names[3]), reading, async ({ manifest }) => manifest.rows.sites)).toBe(
    1,
  );
  await expect.poll(() => task.due()).toEqual([]);
  await server.stop();

  await db.deleteFrom("chores").execute();
  const astray = {
    ...config,
    environment: { ...config.environment, PRESSRUN_DATA: tempFolder(), DATABASE_URL: "" },
  };
  await expect(backupTasks(db, astray)[0].run(0, new AbortController().signal)).rejects.toThrow();
  expect(readdirSync(folder).sort()).toEqual(names);
  expect((await lastBackup(db)).error).toContain("There is no Pressrun installation");
});

test("a nightly backup is due once its hour has passed, however late the last one was made", async () => {
  const first = await startPressrun();
  await addBlog(first, "blog");
  const { db, config } = first.services;
  const hoursAgo = (hours) => new Date(Date.now() - hours * 3600_000);
  await db
    .insertInto("chores")
    .values({ name: "backup", ran_at: hoursAgo(5).toISOString() })
    .execute();
  const dueAt = (time) => {
    const env = { PRESSRUN_BACKUP_HOURS: "24", PRESSRUN_BACKUP_AT: String(time?.getUTCHours() ?? "") };
    return backupTasks(db, readConfig({ ...config.environment, ...env }))[0].due();
  };
  expect(await dueAt(hoursAgo(2))).toEqual([0]);
  expect(await dueAt(hoursAgo(7))).toEqual([]);
  expect(await dueAt(undefined)).toEqual([]);
  expect(() => readConfig({ PRESSRUN_BACKUP_AT: "24" })).toThrow("from 0 to 23");
  expect(() => readConfig({ PRESSRUN_BACKUP_AT: "3" })).toThrow("add PRESSRUN_BACKUP_HOURS=24");
});
