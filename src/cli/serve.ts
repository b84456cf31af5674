import type { Command } from "commander";
import { loadEnvFile, readConfig } from "../config/config.ts";
import { UserError } from "../errors.ts";
import { keepImagesApart } from "../media/process/image-work.ts";
import { withSpareRoom } from "../storage/scratch.ts";
import type { Server } from "../web/server.ts";
import { print } from "./output.ts";
import { whenAskedToStop } from "./signals.ts";

export function serve(program: Command): void {
  program
    .command("serve")
    .description("run the admin, the publisher and the built-in host")
    .option("--no-jobs", "with Postgres: leave publishing and other background work to workers")
    .action(async ({ jobs }: { jobs: boolean }) => {
      loadEnvFile();
      const config = readConfig();
      if (!jobs && !config.databaseUrl)
        throw new UserError("With --no-jobs nothing would be published: workers need DATABASE_URL.");
      keepImagesApart();
      const { startServer } = await import("../web/server.ts");
      // Signals are heard before the spare room is written again, since the server is at work by then.
      const { server, stopping } = await withSpareRoom(config.dataDir, async () => ({
        server: await startServer(config, { runsJobs: jobs }),
        stopping: whenAskedToStop(),
      }));
      try {
        if (await Promise.race([server.ready, stopping.then(() => false)])) announce(server);
        await stopping;
      } finally {
        await server.stop();
      }
    });
}

function announce({ url, setupUrl }: Server): void {
  const setup = setupUrl
    ? `\nOpen this link to make your account and first site. It works once:\n\n  ${setupUrl}\n`
    : "";
  print({ url, setup_url: setupUrl }, `Pressrun is running at ${url}${setup}`);
}
