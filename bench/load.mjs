// Whether a large build gets in anyone else's way. It is the server publishing the large site with its cache deleted.
// Percentiles are of at least 60 requests, and saves the median of at least 20.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { median, memoryMb, percentile, repeat, treeOf, until } from "./measure.mjs";

/** Has the server build the large site with no cache, and runs `work` again and again while it does. */
async function duringFullBuild(pressrun, work) {
  await pressrun.settled();
  for (const suffix of ["", "-wal", "-shm"])
    rmSync(join(pressrun.dataDir, `sites/bench/cache.sqlite${suffix}`), { force: true });
  await pressrun.submit("/sites/1/settings", { title: `Bench ${Date.now()}` });
  const results = [];
  for (let turn = 0; await pressrun.isPublishing(); turn++) results.push(await work(turn));
  // The last one may have run past the build's end.
  return results.slice(0, -1);
}

/** The 95th percentile of three admin pages, idle and during a build. */
export async function adminLatency(pressrun, posts) {
  const pages = {
    "post list": "",
    "its last page": `?page=${Math.ceil(posts / 25)}`,
    "its search": "?q=more+sentence",
  };
  const round = async () => {
    const times = [];
    for (const query of Object.values(pages)) {
      await setTimeout(20);
      const started = performance.now();
      if ((await pressrun.send(`/sites/1/posts${query}`)).status !== 200)
        throw new Error("The post list failed.");
      times.push(performance.now() - started);
    }
    return times;
  };
  await repeat(10, round);
  const idle = await repeat(60, round);
  const busy = [];
  while (busy.length < 60) busy.push(...(await duringFullBuild(pressrun, round)));
  const p95 = (rounds, index) =>
    percentile(
      rounds.map((times) => times[index]),
      0.95,
    );
  return Object.keys(pages).map((name, index) => ({ name, idle: p95(idle, index), busy: p95(busy, index) }));
}

/** Adds small sites until there are `count`, and times their saves, idle and during the large site's build. */
export async function manySites(pressrun, count) {
  const buildersMb = () =>
    treeOf(pressrun.server.pid)
      .slice(1)
      .reduce((sum, pid) => sum + memoryMb(pid), 0);
  const add = async (from, to) => {
    for (let id = from; id <= to; id++) {
      await pressrun.submit("/sites", { title: `Site ${id}`, slug: `site-${id}` });
      await pressrun.submit(`/sites/${id}/posts`, {
        title: "Hello",
        body: "A first post.",
        status: "published",
      });
    }
    for (let id = from; id <= to; id++) await pressrun.settled(id);
    return buildersMb();
  };
  const tenth = Math.ceil(count / 10);
  const memory = { few: await add(2, tenth), all: await add(tenth + 1, count) };

  let saves = 0;
  const save = async () => {
    const id = 2 + ((saves++ * 37) % (count - 1));
    await setTimeout(100);
    const title = `Save ${saves}`;
    return pressrun.timeToLive("/posts", { title, body: "More words.", status: "published" }, "/", title, {
      id,
      slug: `site-${id}`,
    });
  };
  const idle = await repeat(20, save);
  const busy = [];
  await until(async () => busy.push(...(await duringFullBuild(pressrun, save))) >= 20);
  return { idle: median(idle), busy: median(busy), memory, tenth };
}
