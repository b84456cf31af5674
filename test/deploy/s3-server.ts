import { load } from "cheerio";
import S3rver from "s3rver";
import { onTestFinished } from "vitest";
import { tempFolder } from "../support/blog.ts";
import { startGate } from "./servers.ts";

export const KEYS = { access_key: "S3RVER", secret_key: "S3RVER" };

export async function startS3() {
  const options = {
    address: "127.0.0.1",
    port: 0,
    silent: true,
    vhostBuckets: false,
    directory: tempFolder(),
  };
  const server = new S3rver({ ...options, configureBuckets: [{ name: "blog" }] });
  const { port } = await server.run();
  onTestFinished(() => {
    server.httpServer.closeAllConnections();
    return server.close();
  });
  const calls = [];
  server.httpServer.on("request", ({ method, url }) =>
    calls.push(`${method} ${url.replace("/blog/site/", "")}`),
  );
  const gate = await startGate(port);
  const at = (path) => `http://127.0.0.1:${port}/blog/site/${encodeURI(path)}`;
  const endpoint = `http://127.0.0.1:${gate.port}`;
  return {
    ...gate,
    at,
    calls,
    fields: { kind: "s3", endpoint, region: "auto", bucket: "blog", prefix: "site", ...KEYS },
    write: (path, body) => fetch(at(path), { method: "PUT", body }),
    remove: (path) => fetch(at(path), { method: "DELETE" }),
    async read() {
      const $ = load(await (await fetch(`http://127.0.0.1:${port}/blog/`)).text(), { xml: true });
      const files = {};
      for (const key of $("Key").toArray()) {
        const path = $(key)
          .text()
          .replace(/^site\//, "");
        files[path] = Buffer.from(await (await fetch(at(path))).arrayBuffer()).toString("latin1");
      }
      return files;
    },
  };
}
