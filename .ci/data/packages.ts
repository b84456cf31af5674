// What it takes to pack and install Pressrun away from the checkout, with no registry but one on loopback.
import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, createReadStream, existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";

export const run = promisify(execFile);

/** The checkout as it is now, without what Git ignores. */
export function copyCheckout(folder) {
  const list = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const files = execFileSync("git", list, { encoding: "utf8", maxBuffer: 2 ** 24 }).split("\0");
  for (const file of files.filter(existsSync)) cpSync(file, join(folder, file));
}

/** Each locked package's versions, as a registry lists them. */
function lockedPackages(origin) {
  const packages = new Map();
  for (const [path, entry] of Object.entries(JSON.parse(readFileSync("package-lock.json")).packages)) {
    const { name = path.split("node_modules/").at(-1), version, integrity } = entry;
    if (!integrity) continue;
    const tarball = `${origin}/-/${Buffer.from(integrity.replace("sha512-", ""), "base64").toString("hex")}`;
    const listed = { ...entry, name, dist: { integrity, tarball } };
    packages.set(name, { ...packages.get(name), [version]: listed });
  }
  return packages;
}

/**
 * Serves the packages of package-lock.json from npm's cache, where installing the checkout left them.
 * Gives its port, and the variables that point npm at it.
 */
export async function startRegistry() {
  const cache = (await run("npm", ["config", "get", "cache", "--logs-max=0"])).stdout.trim();
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  const origin = `http://127.0.0.1:${port}`;
  const packages = lockedPackages(origin);

  server.on("request", ({ url }, response) => {
    const name = decodeURIComponent(url.slice(1));
    if (packages.has(name)) return response.end(JSON.stringify({ name, versions: packages.get(name) }));
    if (name.startsWith("prebuilt/")) return response.end(prebuiltSqlite());
    const file = join(cache, "_cacache/content-v2/sha512", name.replace(/^-\/(..)(..)/, "$1/$2/"));
    if (existsSync(file)) return createReadStream(file).pipe(response);
    response.writeHead(404).end(JSON.stringify({ error: "Not in npm's cache. Run npm ci in the checkout." }));
  });
  const env = {
    npm_config_registry: origin,
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
    // Where SQLite's install script looks for a binding, and then for the headers to compile one.
    npm_config_better_sqlite3_binary_host: `${origin}/prebuilt`,
    npm_config_disturl: origin,
  };
  return { port, env };
}

/** The checkout's binding, which saves compiling it. */
function prebuiltSqlite() {
  const file = "build/Release/better_sqlite3.node";
  return execFileSync("tar", ["-czC", "node_modules/better-sqlite3", file], { maxBuffer: 2 ** 26 });
}
