// Puts real Pressrun processes through faults, on loopback. On a breach it exits with 1 and keeps the data folder.
// The seed fixes every save and delay, but not how the system schedules them. A power cut is imitated only by
// emptying files. `--short` has far fewer faults, and does not judge memory.
// The figures in docs/hosting/running.md are from seed 1, under Node 20.20 on two shared AMD EPYC cores. That run
// checked each post's latest save. Autosaves and earlier revisions have been checked only with `--short`.
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import pMap from "p-map";
import { damage } from "./scenarios/damage.mjs";
import { fullDisk } from "./scenarios/full-disk.mjs";
import { imports } from "./scenarios/imports.mjs";
import { kills } from "./scenarios/kills.mjs";
import { postgres } from "./scenarios/postgres.mjs";
import { twoServers } from "./scenarios/two-servers.mjs";
import { writers } from "./scenarios/writers.mjs";
import { Trial } from "./trial.mjs";

const SCENARIOS = {
  kills,
  postgres,
  imports,
  "full-disk": fullDisk,
  writers,
  "two-servers": twoServers,
  damage,
};
const USAGE = `Usage: npm run soak -- [--short] [--seed TEXT] [--kills COUNT] [${Object.keys(SCENARIOS).join(" | ")}]...`;

function readArguments() {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: {
        short: { type: "boolean", default: false },
        seed: { type: "string", default: "1" },
        kills: { type: "string" },
      },
    });
    const unknown = positionals.find((name) => !Object.hasOwn(SCENARIOS, name));
    if (unknown) throw new Error(`There is no scenario named “${unknown}”.`);
    const kills = Number(values.kills ?? (values.short ? 4 : 1000));
    if (!Number.isInteger(kills) || kills < 1) throw new Error("--kills takes a whole number above 0.");
    if (process.platform !== "linux") throw new Error("The soak reads /proc, so it needs Linux.");
    return { ...values, kills, names: positionals.length > 0 ? positionals : Object.keys(SCENARIOS) };
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exit(2);
  }
}

const { names, ...options } = readArguments();
// A run inside a mount namespace is part of another, which frames its figures.
const frame = process.env.SOAK_MOUNTED ? () => {} : console.log;
frame(`Seed ${options.seed}, Node ${process.versions.node}, ${availableParallelism()} × ${cpus()[0]?.model}`);

async function run(name) {
  const [trial, started] = [new Trial(options), performance.now()];
  const held = await trial.run(SCENARIOS[name]);
  frame(`\n${name}: ${held ? "held" : "FAILED"}, in ${Math.round((performance.now() - started) / 1000)} s`);
  console.log(trial.report.join("\n"));
  if (!held) process.exitCode = 1;
}

// The full run's timings are figures, so there each scenario has the machine to itself.
await pMap(names, run, { concurrency: options.short ? 3 : 1 });
// A scenario that broke off may have left writers waiting.
process.stdout.write("", () => process.exit());
