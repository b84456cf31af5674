// What counting views costs the host: the server's processor time for a request, with it on and off by turns.
import { setTimeout } from "node:timers/promises";
import { cpuMs, median } from "./measure.mjs";
import { runWrk } from "./peers.mjs";

const READER = [
  "User-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
  "Referer: https://news.example/item?id=1",
];

/**
 * The server's processor time for a request, in microseconds, with counting off and on by turns.
 * Unlike a rate, that hardly depends on what else the machine does. Each turn has one flush.
 */
export async function countingCost(pressrun, turns) {
  async function cost(stats) {
    await pressrun.submit("/sites/1/settings", { stats });
    // The host remembers a site for a second.
    await setTimeout(1100);
    const before = cpuMs([pressrun.server.pid]);
    const { requests } = runWrk(pressrun.port, "/posts/post-1/", "bench.localhost", 5, READER);
    return (1000 * (cpuMs([pressrun.server.pid]) - before)) / requests;
  }
  await cost("true");
  const pairs = [];
  while (pairs.length < turns) pairs.push({ on: await cost("true"), off: await cost("false") });
  return { on: median(pairs.map(({ on }) => on)), off: median(pairs.map(({ off }) => off)) };
}
