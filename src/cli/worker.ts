import type { Command } from "commander";
import { loadEnvFile, readConfig } from "../config/config.ts";
import { UserError } from "../errors.ts";
import { keepImagesApart } from "../media/process/image-work.ts";
import { print } from "./output.ts";
import { whenAskedToStop } from "./signals.ts";

export function worker(program: Command): void {
  program
    .command("worker")
    .description("publish, deploy, import, resize and send mail for a shared Postgres, serving nothing")
    .action(async () => {
      loadEnvFile();
      const config = readConfig();
      if (!config.databaseUrl)
        throw new UserError("A worker needs DATABASE_URL. With SQLite, “pressrun serve” does all the work.");
      keepImagesApart();
      const { openTools } = await import("../worker/tools.ts");
      const { oncePostgresIsUp } = await import("../worker/outage.ts");
      const { Worker } = await import("../worker/worker.ts");
      const tools = await openTools(config);
      try {
        const running = await Worker.open(tools);
        const asked = new AbortController();
        const stopping = whenAskedToStop().then(() => asked.abort());
        const begin = async (): Promise<void> => {
          await tools.prepare();
          await running.start();
          print({ pid: process.pid }, "The Pressrun worker is running.");
        };
        await oncePostgresIsUp(begin, tools.log, asked.signal);
        await stopping;
        await running.stop();
      } finally {
        await tools.close();
      }
    });
}
