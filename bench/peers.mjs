// The generators that Pressrun is measured against, each set up to do the same job on the same posts.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { appendFileSync, cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { freePort, isInstalled, repeat, stop, timed, until } from "./measure.mjs";

const PEERS = join(import.meta.dirname, "peers");
const ELEVENTY = join(PEERS, "eleventy/node_modules/@11ty/eleventy/cmd.cjs");

const GET_HUGO = "put a current Hugo on PATH: micromamba create -p DIR -c conda-forge hugo, and add DIR/bin";

export function hugo(work, corpus) {
  if (!isInstalled("hugo")) return { name: "Hugo", missing: GET_HUGO };
  const [, version, major, minor] = /v((\d+)\.(\d+)[\d.]*)/.exec(execFileSync("hugo", ["version"]));
  // An older one, such as Debian 12's, has other names for the paging settings.
  if (major === "0" && Number(minor) < 128)
    return { name: "Hugo", missing: `${version} is too old; ${GET_HUGO}` };
  const cwd = join(work, "hugo");
  cpSync(join(PEERS, "hugo"), cwd, { recursive: true });
  cpSync(corpus, join(cwd, "content/posts"), { recursive: true });
  return {
    name: "Hugo",
    version,
    build: (out) => timed("hugo", ["--quiet", "--destination", out], { cwd }),
    watchedEdits: (times, post) => watchedEdits(cwd, times, post),
  };
}

/** Hugo's own report of each rebuild, which leaves out the half second that it waits for more changes. */
async function watchedEdits(cwd, times, post) {
  const child = spawn("hugo", ["--watch"], { cwd, stdio: ["ignore", "pipe", "inherit"] });
  let output = "";
  child.stdout.on("data", (text) => {
    output += text;
  });
  try {
    await until(() => output.includes("Watching for changes"));
    return await repeat(times, async (turn) => {
      await setTimeout(1000);
      output = "";
      appendFileSync(join(cwd, `content/posts/${post}.md`), `\nEdit ${turn}.\n`);
      await until(() => /Total in \d+ ms/.test(output));
      if (!readFileSync(join(cwd, `public/posts/${post}/index.html`), "utf8").includes(`Edit ${turn}.`))
        throw new Error("Hugo missed an edit.");
      return Number(/Total in (\d+) ms/.exec(output)[1]);
    });
  } finally {
    await stop(child);
  }
}

export function eleventy(work, corpus) {
  if (!existsSync(ELEVENTY))
    return { name: "Eleventy", missing: "run npm install --prefix bench/peers/eleventy" };
  const cwd = join(work, "eleventy");
  cpSync(join(PEERS, "eleventy"), cwd, { recursive: true, filter: (path) => !path.includes("node_modules") });
  cpSync(corpus, join(cwd, "posts"), { recursive: true });
  return {
    name: "Eleventy",
    version: String(execFileSync(process.execPath, [ELEVENTY, "--version"])).trim(),
    build: (out) => timed(process.execPath, [ELEVENTY, "--quiet", `--output=${out}`], { cwd }),
  };
}

/** How many requests wrk got answered for one URL, in all and each second. */
export function runWrk(port, path, host, seconds = 4, headers = [], options = []) {
  const sent = [`Host: ${host}`, "Accept-Encoding: identity", ...headers].flatMap((one) => ["-H", one]);
  const args = ["-t1", "-c16", `-d${seconds}s`, ...options, ...sent, `http://127.0.0.1:${port}${path}`];
  const report = String(spawnSync("wrk", args).stdout);
  if (/Non-2xx|Socket errors/.test(report)) throw new Error(`wrk met errors:\n${report}`);
  const [requests, rate] = [/(\d+) requests in/, /Requests\/sec:\s+([\d.]+)/].map(
    (one) => one.exec(report)[1],
  );
  return { requests: Number(requests), rate: Number(rate) };
}

/** Requests a second, for the first so many posts in turn. */
export function rateOverPosts(work, port, count) {
  const script = join(work, "posts.lua");
  writeFileSync(
    script,
    `local all, turn = {}, 0
    function init() for n = 1, ${count} do all[n] = wrk.format(nil, "/posts/post-" .. n .. "/") end end
    function request() turn = turn % ${count} + 1 return all[turn] end`,
  );
  return runWrk(port, "/", "bench.localhost", 4, [], ["-s", script]).rate;
}

/** One nginx worker on the live folder, as the built-in host is one process. It has no cache of open files. */
export async function withNginx(work, root, use) {
  const port = await freePort();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${work}/nginx-${name};`,
  );
  const config = `daemon off; master_process off; pid ${work}/nginx.pid; events {}
    http { access_log off; sendfile on; ${temporary.join(" ")} server { listen 127.0.0.1:${port}; root ${root}; } }`;
  writeFileSync(join(work, "nginx.conf"), config);
  const child = spawn("nginx", ["-e", "stderr", "-c", join(work, "nginx.conf")], { stdio: "inherit" });
  try {
    await until(() =>
      fetch(`http://127.0.0.1:${port}/`).then(
        ({ ok }) => ok,
        () => false,
      ),
    );
    return await use(port);
  } finally {
    await stop(child);
  }
}
