// Needs Debian's openssh-server. It runs an sshd of its own, with its own keys, on loopback.
import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import { listen, onDisk, startGate } from "../../test/deploy/servers.ts";
import { tempFolder } from "../../test/support/blog.ts";

export async function startSshd() {
  const [folder, root] = [tempFolder(), tempFolder()];
  const makeKey = (name, passphrase = "") => {
    const file = join(folder, name);
    rmSync(file, { force: true });
    execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-N", passphrase, "-f", file]);
    const fingerprint = execFileSync("ssh-keygen", ["-l", "-f", `${file}.pub`], { encoding: "utf8" }).split(
      " ",
    )[1];
    return { text: readFileSync(file, "utf8"), fingerprint };
  };
  const [hostKey, userKey] = [makeKey("host"), makeKey("user", "open sesame")];
  const config = [
    `HostKey ${folder}/host`,
    `AuthorizedKeysFile ${folder}/user.pub`,
    "StrictModes no",
    "PasswordAuthentication no",
    "KbdInteractiveAuthentication no",
    "Subsystem sftp internal-sftp",
    "ForceCommand internal-sftp",
  ];
  writeFileSync(join(folder, "config"), config.join("\n"));
  // Run by root, sshd insists on this empty folder, which the system's service would make.
  if (userInfo().uid === 0) mkdirSync("/run/sshd", { recursive: true });

  // One sshd for each connection, as under inetd.
  const { port } = await listen(
    createServer({ pauseOnConnect: true, noDelay: true }, (socket) => {
      const args = ["-i", "-e", "-f", join(folder, "config")];
      spawn("/usr/sbin/sshd", args, { stdio: [socket, socket, "ignore"] }).on("exit", () => socket.destroy());
    }),
  );
  const gate = await startGate(port);
  const login = { user: userInfo().username, private_key: userKey.text, password: "open sesame" };
  const fields = { kind: "sftp", host: "127.0.0.1", port: gate.port, path: root, ...login };
  return { ...gate, ...onDisk(root), fields, hostKey, makeKey };
}
