import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { createServer } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import { formBody, tempFolder } from "../../test/support/blog.ts";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/**
 * The supplied Caddyfile on loopback, in front of a blog's server, with a certificate authority of its own.
 * `user` has the `uid` and `gid` to run it with.
 */
export async function startCaddy(port, { server, dataDir }, { moreSites = "", user = undefined } = {}) {
  const folder = tempFolder();
  if (user) chownSync(folder, user.uid, user.gid);
  const local = [
    "admin off",
    "skip_install_trust",
    "local_certs",
    "auto_https disable_redirects",
    "default_bind 127.0.0.1",
    `https_port ${port}`,
    `http_port ${await freePort()}`,
    `storage file_system ${folder}/storage`,
  ];
  writeFileSync(
    join(folder, "Caddyfile"),
    readFileSync("hosting/Caddyfile", "utf8")
      .replace("{\n", `{\n${local.join("\n")}\n`)
      .replace("\ttls {", "\ttls internal {") + moreSites,
  );
  const askPort = await freePort();
  const settings = {
    PRESSRUN_ADDRESS: `127.0.0.1:${server.port}`,
    PRESSRUN_DATA: dataDir,
    CADDY_ASK_PORT: askPort,
  };
  const options = {
    cwd: folder,
    env: { PATH: process.env.PATH, HOME: folder, ...settings },
    stdio: "pipe",
    ...user,
  };
  // Checked before it runs, so that an edit to the file cannot make it ask a public authority.
  const { apps } = JSON.parse(execFileSync("caddy", ["adapt"], options));
  for (const { issuers } of apps.tls.automation.policies) expect(issuers).toEqual([{ module: "internal" }]);
  const addresses = Object.values(apps.http.servers).flatMap(({ listen }) => listen);
  expect(addresses.filter((address) => address !== `127.0.0.1:${askPort}`)).toEqual([`127.0.0.1:${port}`]);

  async function run() {
    const caddy = spawn("caddy", ["run"], options);
    const closed = once(caddy, "close");
    const end = async () => {
      caddy.kill();
      await closed;
    };
    onTestFinished(end);
    let log = "";
    caddy.stderr.on("data", (chunk) => {
      log += chunk;
    });
    await expect.poll(() => log).toContain("serving initial configuration");
    return end;
  }
  let stop = await run();
  async function restart() {
    await stop();
    stop = await run();
  }
  const ca = readFileSync(join(folder, "storage/pki/authorities/local/root.crt"));

  /** The path goes out as it is written, with any dots. */
  async function send(address, headers = {}, form = undefined) {
    const url = new URL(address);
    const type = form && { "content-type": "application/x-www-form-urlencoded" };
    const sent = request({
      host: "127.0.0.1",
      port,
      ca,
      agent: false,
      servername: url.hostname,
      path: address.slice(url.origin.length),
      method: form ? "POST" : "GET",
      headers: { host: url.host, ...type, ...headers },
    });
    const [response] = await once(sent.end(form && formBody(form)), "response");
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  return { ca, send, restart };
}
