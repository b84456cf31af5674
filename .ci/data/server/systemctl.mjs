// Stands in for systemd on the test's server. It runs what the real unit files say, without their sandboxing.
import { execFileSync, spawn } from "node:child_process";
import { existsSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";

const name = process.argv.at(-1);
const pidFile = `/run/${name}.pid`;

function start() {
  if (existsSync(pidFile)) return;
  const file = ["/etc", "/lib"].map((top) => `${top}/systemd/system/${name}.service`).find(existsSync);
  const lines = [...readFileSync(file, "utf8").matchAll(/^(\w+)=(.*)$/gm)];
  const unit = Object.fromEntries(lines.map(([, key, value]) => [key, value]));
  const { User, StateDirectory, StateDirectoryMode = "755" } = unit;
  const owner = ["-o", User, "-g", User];
  if (StateDirectory)
    execFileSync("install", ["-dm", StateDirectoryMode, ...owner, `/var/lib/${StateDirectory}`]);
  const command = name === "caddy" ? unit.ExecStart.replace(/\S+Caddyfile/, localCaddy) : unit.ExecStart;
  const ports = unit.AmbientCapabilities ? "+net_bind_service" : "-all";
  const rights = [`--reuid=${User}`, `--regid=${User}`, "--init-groups", `--inh-caps=${ports}`];
  const log = openSync(`/var/log/${name}`, "a");
  const child = spawn("setpriv", [...rights, `--ambient-caps=${ports}`, ...command.split(" ")], {
    cwd: unit.WorkingDirectory ?? "/",
    env: { ...process.env, HOME: execFileSync("sh", ["-c", `printf %s ~${User}`], { encoding: "utf8" }) },
    stdio: ["ignore", log, log],
    detached: true,
  });
  child.unref();
  writeFileSync(pidFile, String(child.pid));
}

async function stop() {
  if (!existsSync(pidFile)) return;
  const pid = Number(readFileSync(pidFile, "utf8"));
  process.kill(pid);
  while (existsSync(`/proc/${pid}`)) await setTimeout(20);
  rmSync(pidFile);
}

/** The Caddyfile as it is, but with certificates from the test's authority, and with no admin socket. */
function localCaddy(caddyfile) {
  const config = JSON.parse(execFileSync("caddy", ["adapt", "--config", caddyfile], { stdio: "pipe" }));
  const root = { certificate: "/mnt/public.crt", private_key: "/mnt/public.key" };
  config.admin = { disabled: true };
  config.apps.pki = { certificate_authorities: { local: { root, install_trust: false } } };
  for (const policy of config.apps.tls.automation.policies) policy.issuers = [{ module: "internal" }];
  writeFileSync("/run/caddy.json", JSON.stringify(config));
  return "/run/caddy.json";
}

const actions = { start: [start], "enable --now": [start], stop: [stop], restart: [stop, start] };
// Every start reads the unit afresh, which leaves nothing to reload.
if (name !== "daemon-reload")
  for (const action of actions[process.argv.slice(2, -1).join(" ")]) await action();
