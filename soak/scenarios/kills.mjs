// SIGKILL, for the server and its builders in turn, while six writers save to two sites.
// No acknowledged save or autosave may be lost, a reader must always get one whole publish, and the site must come
// by itself to equal a build from nothing.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { treeOf } from "../../bench/measure.mjs";
import {
  checkEqualsFreshBuild,
  checkIntegrity,
  FIRST_SITE,
  liveFiles,
  published,
  publishing,
  query,
} from "../evidence.mjs";
import { eventually } from "../trial.mjs";
import { checkWholeVersion } from "../whole-version.mjs";
import { Writer } from "../writer.mjs";

/** Odd, so that the site is left to catch up after each kind of kill. */
const KILLS_BETWEEN_RESTS = 25;
/** Longer than a few publishes take, so that a kill may meet any step of one. */
const LONGEST_DELAY_MS = 200;

export async function kills(trial) {
  const counts = { acknowledged: 0, autosaves: 0, cutOff: 0, readings: 0, slowest: 0 };
  // Most of the time goes on starting processes, which uses one core. So two installations share the kills.
  const half = trial.short ? 0 : Math.floor(trial.kills / 2);
  const shares = [trial.kills - half, half].filter(Boolean);
  await Promise.all(shares.map((total, index) => killInTurn(trial, `kills-${index}`, total, counts)));

  assert.doesNotMatch(trial.logged, /Repairing/, "A kill left damage, or was taken for it.");
  trial.figure("Kills, half of the server, half of a builder", trial.kills);
  trial.figure(
    "Publishes that died with their builder",
    trial.logged.match(/SIGKILL.*"publish:/g)?.length ?? 0,
  );
  trial.figure("Saves acknowledged, each found as a revision", counts.acknowledged);
  trial.figure("Autosaves, a tab's last found after each kill", counts.autosaves);
  trial.figure("Requests cut off, stored whole or not at all", counts.cutOff);
  trial.figure("Readings of a live site, all whole", counts.readings);
  trial.figure("Slowest catching up", `${counts.slowest.toFixed(1)} s`);
}

async function killInTurn(trial, name, total, counts) {
  const roll = trial.dice(name);
  const pressrun = await trial.install({ dataDir: join(trial.folder, name) });
  const sites = [FIRST_SITE, await pressrun.addSite("second")];
  const writers = await Promise.all(
    [..."abcdef"].map((name, index) => new Writer(trial, pressrun, sites[index % 2], name).addPosts(5)),
  );
  await published(pressrun);

  const checkLive = () => {
    for (const site of sites) {
      const own = writers.filter((writer) => writer.site === site);
      checkWholeVersion(liveFiles(pressrun, site), own);
      counts.readings++;
    }
  };

  for (let kill = 1; kill <= total; kill++) {
    const ofServer = kill % 2 === 0;
    let isKilled = false;
    const write = async (writer) => {
      try {
        while (!isKilled) {
          await writer.save();
          counts.acknowledged++;
          await writer.autosave();
          counts.autosaves++;
        }
      } catch (error) {
        if (!isKilled || !ofServer || !["ECONNRESET", "ECONNREFUSED", "EPIPE"].includes(error.code))
          throw error;
        counts.cutOff++;
      }
    };
    const strike = async () => {
      // Most kills wait until publishing is in full swing. The others meet a builder that is still recovering.
      const [waits, delay] = [roll(4) > 0, roll(LONGEST_DELAY_MS)];
      if (waits) await publishing(pressrun);
      for (const moment = performance.now() + delay; performance.now() < moment; await setTimeout(5))
        checkLive();
      const victim = ofServer ? undefined : await busyBuilder(pressrun);
      isKilled = true;
      if (victim) process.kill(victim, "SIGKILL");
      else await pressrun.stop("SIGKILL");
    };
    await Promise.all([strike(), ...writers.map(write)]);

    checkLive();
    if (ofServer) await pressrun.start({ log: trial.log });
    checkIntegrity(pressrun);
    for (const writer of writers) writer.checkStored();
    if (kill % KILLS_BETWEEN_RESTS === 0 || kill === total) {
      const seconds = await published(pressrun);
      counts.slowest = Math.max(counts.slowest, seconds);
      for (const site of sites) await checkEqualsFreshBuild(trial, pressrun, site);
    }
  }

  const failures = query(pressrun, "select distinct error from publishes where error not like '%SIGKILL%'");
  assert.deepEqual(failures, [], "A publish failed that was not killed.");
}

/** Killing one that is idle would prove little. */
async function busyBuilder({ server }) {
  let busy;
  await eventually(() => {
    const isRunning = (pid) => /\) [RD] /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    busy = treeOf(server.pid).slice(1).find(isRunning);
    assert.ok(busy, "No builder is at work.");
  });
  return busy;
}
