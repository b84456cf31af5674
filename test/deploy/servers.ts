import { once } from "node:events";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { filesOf } from "./story.ts";

/** Listens on a free port of loopback until the test ends. */
export async function listen(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    cut();
    server.close();
  });
  return { port: server.address().port, sockets, cut };
}

/** Stands between Pressrun and a server, and counts the bytes. After `stall`, it passes on 100 KB more and then nothing. */
export async function startGate(serverPort) {
  let allowance = Number.POSITIVE_INFINITY;
  let onStall;
  const passed = { up: 0, down: 0 };
  const { port, cut } = await listen(
    createServer({ noDelay: true }, (client) => {
      const server = connect({ port: serverPort, host: "127.0.0.1", noDelay: true });
      client.on("data", (chunk) => {
        passed.up += chunk.length;
        allowance -= chunk.length;
        if (allowance >= 0) server.write(chunk);
        else onStall();
      });
      server.on("data", (chunk) => (passed.down += chunk.length)).pipe(client);
      client.on("error", () => {}).on("close", () => server.destroy());
      server.on("error", () => client.destroy());
    }),
  );
  return {
    port,
    passed,
    stall: () =>
      new Promise((resolve) => {
        [allowance, onStall] = [100_000, resolve];
      }),
    resume() {
      cut();
      allowance = Number.POSITIVE_INFINITY;
    },
  };
}

/** The files of a target that is a folder on this machine. */
export function onDisk(root) {
  return {
    read: () => filesOf(root),
    write(path, text) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), text);
    },
    remove: (path) => rmSync(join(root, path)),
  };
}
