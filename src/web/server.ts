import type { AddressInfo } from "node:net";
import type { FastifyInstance } from "fastify";
import { issueTicket } from "../accounts/tickets.ts";
import { hasUsers } from "../accounts/users.ts";
import type { Config } from "../config/config.ts";
import { installationOf, recordInstallation } from "../content/installation.ts";
import { codeOf, UserError } from "../errors.ts";
import type { BuilderSupply } from "../publish/pool.ts";
import { oncePostgresIsUp } from "../worker/outage.ts";
import { openTools } from "../worker/tools.ts";
import { GRACE_MS, Worker } from "../worker/worker.ts";
import type { Services } from "./services.ts";

export interface Server {
  app: FastifyInstance;
  services: Services;
  port: number;
  url: string;
  /** Only while there is no user. */
  setupUrl: string | undefined;
  /**
   * Whether the admin and the jobs began before a stop. It has settled already unless Postgres was down:
   * readers are then served meanwhile, and it rejects if the database turns out to be unfit.
   */
  ready: Promise<boolean>;
  stop(): Promise<void>;
}

interface Options {
  runsJobs?: boolean;
  builders?: BuilderSupply;
}

export async function startServer(
  config: Config,
  { runsJobs = true, builders }: Options = {},
): Promise<Server> {
  const { close, prepare, wasDown, ...tools } = await openTools(config, builders);
  const { db, log } = tools;
  const queue = await Worker.open(tools);
  const services = { ...tools, queue };
  if (runsJobs) await queue.resume();
  const { buildApp } = await import("./app.ts");
  const app = await buildApp(services);

  const stopping = new AbortController();
  let beginning: Promise<unknown> | undefined;
  const stop = async (): Promise<void> => {
    stopping.abort();
    const cutOff = setTimeout(() => app.server.closeAllConnections(), GRACE_MS);
    // A connection that was busy when closing began would otherwise be kept alive.
    const sweep = setInterval(() => app.server.closeIdleConnections(), 50);
    await app.close();
    clearTimeout(cutOff);
    clearInterval(sweep);
    await beginning?.catch(() => {});
    await queue.stop();
    await close();
  };

  try {
    await app.listen({ host: config.host, port: config.port });
  } catch (error) {
    await stop();
    throw explain(error, config);
  }
  const { port } = app.server.address() as AddressInfo;
  const installation = installationOf({ ...config, port });
  const { url } = installation;
  const begin = async (): Promise<true> => {
    await prepare();
    await recordInstallation(db, installation);
    if (!(await hasUsers(db))) server.setupUrl = `${url}/setup?token=${await issueTicket(db, "setup")}`;
    if (runsJobs) await queue.start();
    return true;
  };
  const ready = oncePostgresIsUp(begin, log, stopping.signal).then(Boolean);
  const server: Server = { app, services, port, url, setupUrl: undefined, ready, stop };
  beginning = ready;
  if (!wasDown) await ready;
  return server;
}

function explain(error: unknown, { host, port }: Config): unknown {
  switch (codeOf(error)) {
    case "EADDRINUSE":
      return new UserError(`Port ${port} is in use. Stop what is using it, or set PORT to another.`);
    case "EACCES":
      return new UserError(`This user may not listen on port ${port}. Set PORT to 1024 or above.`);
    case "EADDRNOTAVAIL":
    case "ENOTFOUND":
    case "EAI_AGAIN":
    case "EINVAL":
      return new UserError(`HOST is “${host}”, which is not an address of this machine.`);
    default:
      return error;
  }
}
