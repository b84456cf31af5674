// Postgres stops and starts under a server and a worker, while three writers save.
// Neither process may die, readers must get a whole site, and no acknowledged save may be lost.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { Pressrun } from "../../bench/pressrun.mjs";
import { launchPostgres } from "../../test/support/postgres-server.mjs";
import { checkEqualsFreshBuild, liveFiles, published, publishing, FIRST_SITE as site } from "../evidence.mjs";
import { eventually } from "../trial.mjs";
import { checkWholeVersion } from "../whole-version.mjs";
import { Writer } from "../writer.mjs";

export async function postgres(trial) {
  const total = trial.short ? 2 : 40;
  const roll = trial.dice("postgres");
  const database = await launchPostgres({ fsync: "on", full_page_writes: "on" });
  trial.atEnd(database.remove);
  const env = { DATABASE_URL: database.url };
  const server = Object.assign(await trial.install({ env }), { database });
  const worker = await Pressrun.at(server.dataDir, env);
  trial.atEnd(() => worker.stop("SIGKILL"));
  await worker.work({ log: trial.log });
  const writers = await Promise.all(
    [..."abc"].map((name) => new Writer(trial, server, site, name).addPosts(3)),
  );
  await published(server);

  const counts = { acknowledged: 0, slowest: 0 };
  const checkDown = async () => {
    checkWholeVersion(liveFiles(server, site), writers);
    assert.equal((await server.read(site, "/")).status, 200, "A reader was refused.");
    assert.equal((await server.send("/sites/1/posts")).status, 503, "The admin did not answer 503.");
  };

  for (let stop = 1; stop <= total; stop++) {
    let isStopping = false;
    const write = async (writer) => {
      try {
        for (; ; counts.acknowledged++) await writer.save();
      } catch (error) {
        if (!isStopping || !/answered 503/.test(error.message)) throw error;
      }
    };
    const strike = async () => {
      await publishing(server);
      await setTimeout(roll(300));
      isStopping = true;
      // One is an orderly stop. After the other, Postgres recovers as from a crash.
      await database.stop(roll(2) ? "SIGINT" : "SIGQUIT");
    };
    await Promise.all([strike(), ...writers.map(write)]);
    await setTimeout(roll(2000));
    await checkDown();

    let working;
    if (stop % 2 === 0) {
      await Promise.all([server.stop("SIGKILL"), worker.stop("SIGKILL")]);
      working = worker.work({ log: trial.log });
      await server.start({ log: trial.log });
      await checkDown();
    }
    await database.start();
    const started = performance.now();
    await working;
    await eventually(async () => assert.equal((await server.send("/sites/1/posts")).status, 200));
    await published(server);
    counts.slowest = Math.max(counts.slowest, (performance.now() - started) / 1000);
    assert.ok(server.isRunning && worker.isRunning, "A process died with Postgres.");
    for (const writer of writers) writer.checkStored();
  }

  await checkEqualsFreshBuild(trial, server, site);
  trial.figure("Stops, half with a start of server and worker", total);
  trial.figure("Saves acknowledged, each found as a revision", counts.acknowledged);
  trial.figure("Slowest catching up", `${counts.slowest.toFixed(1)} s`);
}
