// The disk that holds the data folder and the log fills up, and later has room again.
// It is a tmpfs. Where none can be mounted, or with SOAK_DISK=simulated, a compiled library refuses writes instead.
import assert from "node:assert/strict";
import { openSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "../../src/db/sqlite-library.mjs";
import {
  checkEqualsFreshBuild,
  checkIntegrity,
  checkSameFiles,
  folderOf,
  liveFiles,
  published,
  query,
  FIRST_SITE as site,
} from "../evidence.mjs";
import { onSmallDisk } from "../small-disk.mjs";
import { eventually } from "../trial.mjs";
import { Writer } from "../writer.mjs";

const FULL = /disk[^.\n]* is full/;
/** Larger than any room left in the database's own files. */
const LONG_TEXT = "Words that must not be lost. ".repeat(60_000).trim();

export function fullDisk(trial) {
  return onSmallDisk(trial, "full-disk", async (disk) => {
    trial.figure("The disk", disk.description);
    const logFile = join(disk.folder, "log");
    const log = openSync(logFile, "a");
    trial.atEnd(() => writeSync(trial.log, readFileSync(logFile)));
    const pressrun = await trial.install({ dataDir: join(disk.folder, "data"), env: disk.env, log });
    const writer = await new Writer(trial, pressrun, site, "a").addPosts(3);
    const scene = { trial, disk, pressrun, logFile };

    for (const during of [saveAndUpload, publish, logAgain, start]) {
      await published(pressrun);
      const old = liveFiles(pressrun, site);
      await during(scene, async () => {
        checkSameFiles(liveFiles(pressrun, site), old);
        if (pressrun.isRunning)
          assert.ok((await pressrun.read(site, "/")).body.includes(writer.saves[0].title));
      });
    }
    await writer.save();
    await published(pressrun);
    writer.checkStored();
    checkIntegrity(pressrun);
    await checkEqualsFreshBuild(trial, pressrun, site);
  });
}

async function saveAndUpload({ trial, disk, pressrun, logFile }, checkOldSite) {
  const form = { title: "Typed on a full disk", body: LONG_TEXT };
  const upload = () => pressrun.upload(site, "notes.txt", LONG_TEXT);
  truncateSync(logFile);
  disk.fill();

  const answers = {
    save: await pressrun.send("/sites/1/posts", { form }),
    autosave: await pressrun.send("/sites/1/posts/1/autosave", {
      form,
      headers: { accept: "application/json" },
    }),
    upload: await upload(),
  };
  for (const [name, { status, body }] of Object.entries(answers))
    assert.ok(
      status === 507 && FULL.test(body),
      `The ${name} was answered ${status}, and not with the cause.`,
    );
  for (const typed of Object.values(form))
    assert.ok(answers.save.body.includes(typed), "The form came back empty.");
  assert.deepEqual(query(pressrun, "select id from entries where title = ?", form.title), []);
  assert.deepEqual(readdirSync(join(folderOf(pressrun, site), "media")), [], "Half an upload was left.");
  assert.equal((await pressrun.send("/sites/1/posts")).status, 200);
  assert.equal(statSync(logFile).size, 0, "The log could be written, so that was not tested.");
  await checkOldSite();

  disk.free();
  await pressrun.submit("/sites/1/posts", form);
  assert.equal((await upload()).status, 303);
  trial.figure("A save, an autosave and an upload", "refused with the cause, then accepted");
}

async function publish({ trial, disk, pressrun }, checkOldSite) {
  // Holding the site's lock puts the fault between the save and its publish.
  const lock = new Sqlite(join(folderOf(pressrun, site), "publish.lock"));
  lock.exec("pragma journal_mode = memory; begin immediate");
  await pressrun.submit("/sites/1/settings", { title: "Saved in time" });
  disk.fill();
  lock.close();
  await eventually(async () => assert.match((await pressrun.send("/sites/1/publishes/state")).body, FULL));
  await checkOldSite();

  disk.free();
  const seconds = await published(pressrun);
  assert.match((await pressrun.read(site, "/")).body, /Saved in time/);
  trial.figure("A publish", `shows the cause, and is live ${seconds.toFixed(1)} s after there is room`);
}

/** Lines that could not be written must not have ended the log. A repair is something to log. */
async function logAgain({ trial, pressrun, logFile }, checkOldSite) {
  rmSync(join(folderOf(pressrun, site), "live"));
  await eventually(() => assert.match(readFileSync(logFile, "utf8"), /Repairing/));
  await eventually(checkOldSite);
  trial.figure("The log", "stops nothing while it cannot be written, and resumes");
}

/** Pressrun keeps a little room for this, which only a real disk gives back. */
async function start({ trial, disk, pressrun }, checkOldSite) {
  await pressrun.stop();
  disk.fill();
  const hasStarted = await pressrun.start({ log: trial.log }).then(
    () => true,
    () => false,
  );
  assert.ok(hasStarted || !disk.isReal, "The server did not start on a full disk.");
  if (!hasStarted) assert.match(trial.logged, new RegExp(`^.*${FULL.source}.*\n$`));
  await checkOldSite();

  disk.free();
  if (!hasStarted) await pressrun.start({ log: trial.log });
  trial.figure("A start", hasStarted ? "serves the site" : "refused in one line that names the cause");
}
