// An empty Debian server, made of Linux's namespaces. It takes root, and Node at /usr/bin/node.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { join, resolve } from "node:path";
import { pipeline } from "node:stream";
import { onTestFinished } from "vitest";
import { tempFolder } from "../../../test/support/blog.ts";
import { run } from "../packages.ts";

const PATH = "/usr/local/bin:/usr/sbin:/usr/bin";

/** The server sees the folder `shared` as /mnt. Whatever else it writes or starts ends with the test. */
export async function startServer(env) {
  const shared = tempFolder();
  chmodSync(shared, 0o755);
  const namespaces = ["--mount", "--net", "--pid"];
  const boot = ["bash", join(import.meta.dirname, "boot.sh"), shared, tempFolder(), resolve("node_modules")];
  const unshare = spawn("unshare", [...namespaces, "--fork", "--kill-child", ...boot], {
    env: { PATH },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const ended = once(unshare, "close");
  onTestFinished(async () => {
    unshare.stdin.end();
    await ended;
  });
  const [ready] = await Promise.race([once(unshare.stdout, "data"), ended]);
  if (String(ready) !== "ready\n")
    throw new Error("The test's server did not start. It needs root on Linux.");
  const first = readFileSync(`/proc/${unshare.pid}/task/${unshare.pid}/children`, "utf8").trim();
  const enter = ["--target", first, ...namespaces, "--root", "--wd"];

  /** Runs a command as root and gives what it printed. It throws if any part fails. */
  async function shell(command, folder = "/root") {
    const bash = ["bash", "--norc", "-eo", "pipefail", "-c", `cd ${folder}\n${command}`];
    const options = { env: { PATH, HOME: "/root", ...env } };
    const { stdout } = await run("nsenter", [...enter, ...bash], options).catch((error) => {
      throw new Error(`“${command}” ended with ${error.code}:\n${error.stdout}${error.stderr}`);
    });
    return stdout;
  }

  /** Leads a port of the server's loopback to one that the test has opened. There is no other way out. */
  async function forward(port, to) {
    const listen = `net.createServer().listen(${port}, "127.0.0.1", function () { process.send("", this, () => process.exit()) })`;
    const child = spawn("nsenter", ["--target", first, "--net", process.execPath, "--eval", listen], {
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    });
    const [, listener] = await once(child, "message");
    listener.on("connection", (socket) => {
      const onward = connect({ host: "127.0.0.1", port: to, noDelay: true });
      pipeline(socket.setNoDelay(), onward, socket, () => {});
    });
    onTestFinished(() => void listener.close());
  }

  return { shared, shell, forward };
}
