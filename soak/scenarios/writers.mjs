// Fifty writers on twenty sites, with readers, and a command that writes beside the server.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { median, memoryMb, percentile, repeat, treeOf } from "../../bench/measure.mjs";
import {
  checkEqualsFreshBuild,
  checkIntegrity,
  FIRST_SITE,
  liveFiles,
  published,
  query,
} from "../evidence.mjs";
import { checkWholeVersion } from "../whole-version.mjs";
import { Writer } from "../writer.mjs";

/** Memory is flat if its median over the last third of the run is within this of the middle third's. */
const GROWTH = { share: 0.1, mb: 10 };

export async function writers(trial) {
  const seconds = trial.short ? 4 : 300;
  const pressrun = await trial.install();
  const sites = [FIRST_SITE, ...(await repeat(19, (index) => pressrun.addSite(`site-${index}`)))];
  const team = await repeat(50, (index) =>
    new Writer(trial, pressrun, sites[index % 20], `w${index}`).addPosts(2),
  );
  await published(pressrun);

  const end = performance.now() + seconds * 1000;
  const keep = async (step) => {
    while (performance.now() < end) await step();
  };
  const saveTimes = [];
  let requests = 0;
  const expect = async (status, sending) => {
    const { status: answered, body } = await sending;
    assert.equal(answered, status, `A request was answered ${answered}: ${body.slice(0, 2000)}`);
    requests++;
  };
  const work = (writer) => {
    const roll = trial.dice(`${writer.name} at work`);
    return keep(async () => {
      await setTimeout(roll(1000));
      await expect(200, writer.autosave());
      const started = performance.now();
      await expect(303, writer.save());
      saveTimes.push(performance.now() - started);
      await expect(200, pressrun.send(roll(2) ? writer.pathOf(1) : `/sites/${writer.site.id}/posts`));
      await expect(200, pressrun.read(writer.site, "/"));
      if (roll(50) === 0) await expect(303, pressrun.upload(writer.site, "notes.txt", writer.text()));
    });
  };
  const samples = [];
  await Promise.all([
    ...team.map(work),
    keep(async () => {
      await pressrun.run(["site", "set", FIRST_SITE.slug, `title=After ${requests} requests`]);
      await setTimeout(2000);
    }),
    keep(async () => {
      const [server, ...builders] = treeOf(pressrun.server.pid).map((pid) => memoryMb(pid));
      samples.push({ server, builders: builders.reduce((a, b) => a + b, 0) });
      await setTimeout(500);
    }),
  ]);

  await published(pressrun);
  assert.doesNotMatch(trial.logged, /database is locked|SQLITE_BUSY|Repairing/);
  assert.deepEqual(query(pressrun, "select distinct error from publishes where error is not null"), []);
  checkIntegrity(pressrun);
  for (const writer of team) writer.checkStored();
  for (const site of sites) {
    const own = team.filter((writer) => writer.site === site);
    checkWholeVersion(liveFiles(pressrun, site), own);
  }
  await checkEqualsFreshBuild(trial, pressrun, FIRST_SITE);

  trial.figure(`Requests in ${seconds} s, none failed`, `${requests}, of which ${saveTimes.length} saves`);
  const [usual, slow] = [median(saveTimes), percentile(saveTimes, 0.99)].map(Math.round);
  trial.figure("A save: median, 99th percentile", `${usual} ms, ${slow} ms`);
  if (trial.short) trial.figure("Memory", "not judged: a short run is all warm-up");
  else
    for (const name of ["server", "builders"])
      checkFlat(
        trial,
        name,
        samples.map((sample) => sample[name]),
      );
}

function checkFlat(trial, name, samples) {
  const third = Math.floor(samples.length / 3);
  const [middle, last] = [samples.slice(third, -third), samples.slice(-third)].map(median).map(Math.round);
  trial.figure(`Memory of the ${name}: middle third, last`, `${middle} MB, ${last} MB`);
  assert.ok(
    middle > 0 && last <= middle * (1 + GROWTH.share) + GROWTH.mb,
    `The memory of the ${name} grows.`,
  );
}
