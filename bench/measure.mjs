// Timing, memory and statistics for the benchmark.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { setTimeout } from "node:timers/promises";

export const median = (values) => percentile(values, 0.5);

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export async function repeat(times, work) {
  const results = [];
  for (let turn = 0; turn < times; turn++) results.push(await work(turn));
  return results;
}

export function isInstalled(command) {
  return spawnSync("sh", ["-c", `command -v ${command}`]).status === 0;
}

/** Writes out what an earlier step left in the page cache, so that the next does not pay for it. */
export async function rest() {
  execFileSync("sync");
  await setTimeout(200);
}

/** Runs a command to its end. `mb` adds up the peak resident memory of each process in its tree (Linux only). */
export async function timed(command, args, options = {}) {
  await rest();
  const started = performance.now();
  const child = spawn(command, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].on("data", (text) => {
      output[name] += text;
    });
  }
  const peaks = new Map();
  const sampler = setInterval(() => {
    for (const pid of treeOf(child.pid))
      peaks.set(pid, Math.max(peaks.get(pid) ?? 0, memoryMb(pid, "VmHWM")));
  }, 20);
  const [status] = await once(child, "close");
  clearInterval(sampler);
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${output.stderr}`);
  return { ms: performance.now() - started, mb: [...peaks.values()].reduce((a, b) => a + b, 0), ...output };
}

export function treeOf(pid) {
  const children = proc(`${pid}/task/${pid}/children`).split(" ").filter(Boolean).map(Number);
  return [pid, ...children.flatMap(treeOf)];
}

export function memoryMb(pid, field = "VmRSS") {
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(proc(`${pid}/status`))?.[1] ?? 0) / 1024;
}

/** Processor time so far, with that of children that have ended. Linux counts it in hundredths of a second. */
export function cpuMs(pids) {
  const ticks = pids.flatMap((pid) => proc(`${pid}/stat`).split(") ").at(-1).split(" ").slice(11, 15));
  return 10 * ticks.reduce((sum, one) => sum + Number(one), 0);
}

function proc(path) {
  try {
    return readFileSync(`/proc/${path}`, "utf8");
  } catch {
    return "";
  }
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  server.close();
  return port;
}

export async function stop(child, signal = "SIGTERM") {
  if (child.kill(signal)) await once(child, "exit");
}

/** Polls until `check` holds, and returns the time since `started`. */
export async function until(check, started = performance.now()) {
  while (!(await check())) {
    if (performance.now() - started > 600_000) throw new Error(`Gave up waiting for ${check}`);
    // Polling takes a core from the work that it waits for, so it slows as the wait grows.
    await setTimeout(Math.min(20, Math.max(1, (performance.now() - started) / 50)));
  }
  return performance.now() - started;
}

export function filesIn(folder) {
  const found = readdirSync(folder, { recursive: true, withFileTypes: true });
  return found.filter((one) => one.isFile()).map(({ parentPath, name }) => `${parentPath}/${name}`);
}
