// The server of `pressrun theme dev`. It only reads, and only for this machine.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { codeOf, messageOf, UserError } from "../../errors.ts";
import { packagePath } from "../../package.ts";
import { plain } from "../host/responses.ts";
import { Pages } from "./pages.ts";
import { REPORTS, type Report, SCRIPT } from "./report.ts";
import type { Tools, Workshop } from "./workshop.ts";

const LOOPBACK = "127.0.0.1";
/** A web page can point a name of its own at this machine, and would then read a private site. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d{1,5})?$/i;
const HEADERS = new Map([
  ["cache-control", "no-store"],
  ["x-content-type-options", "nosniff"],
  ["cross-origin-resource-policy", "same-origin"],
  // The forms for comments, messages and subscribing lead to the real site.
  ["content-security-policy", "form-action 'self'"],
]);

export interface ThemeServer {
  url: string;
  stop(): Promise<void>;
}

export async function serveTheme(tools: Tools, workshop: Workshop, port: number): Promise<ThemeServer> {
  const pages = new Pages(tools, workshop);
  const script = readFileSync(packagePath("dist/site/theme-dev.js"));

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method, url, headers } = request;
    response.setHeaders(HEADERS);
    if (!OWN_HOST.test(headers.host ?? ""))
      return plain(response, 403, `This preview answers only at ${LOOPBACK} and localhost.`);
    if (method !== "GET" && method !== "HEAD")
      return plain(response.setHeader("allow", "GET, HEAD"), 405, "This preview changes nothing.");
    if (url === REPORTS) return sendReports(workshop, response);
    if (url !== SCRIPT) return pages.answer(request, response);
    response.writeHead(200, { "content-type": "text/javascript; charset=utf-8" }).end(script);
  }

  const server = createServer((request, response) => {
    answer(request, response).catch((error: unknown) =>
      response.headersSent ? response.destroy() : plain(response, 500, messageOf(error)),
    );
  });
  await once(server.listen(port, LOOPBACK), "listening").catch((error: unknown) => {
    const problem = { EADDRINUSE: "is in use", EACCES: "is not open to this user" }[codeOf(error) ?? ""];
    throw problem ? new UserError(`Port ${port} ${problem}. Choose another with --port.`) : error;
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async stop() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}

function sendReports(workshop: Workshop, response: ServerResponse): void {
  const send = (report: Report): void =>
    void response.write(`retry: 500\ndata: ${JSON.stringify(report)}\n\n`);
  response.writeHead(200, { "content-type": "text/event-stream" });
  send(workshop.report);
  workshop.on("report", send);
  response.on("close", () => workshop.off("report", send));
}
