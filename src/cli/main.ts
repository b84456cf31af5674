#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { backup } from "./backup.ts";
import { build } from "./build.ts";
import { check } from "./check.ts";
import { deploy } from "./deploy.ts";
import { doctor } from "./doctor.ts";
import { domain } from "./domain.ts";
import { exportSite } from "./export.ts";
import { importSite } from "./import.ts";
import { member } from "./member.ts";
import { reportFailure } from "./output.ts";
import { publish } from "./publish.ts";
import { replace } from "./replace.ts";
import { move, restore } from "./restore.ts";
import { serve } from "./serve.ts";
import { site } from "./site.ts";
import { theme } from "./theme.ts";
import { token } from "./token.ts";
import { user } from "./user.ts";
import { worker } from "./worker.ts";

const program = new Command("pressrun")
  .description("Write in the browser, publish static sites.")
  .version(manifest.version, "--version", "print the version")
  .option("--json", "print the result as one JSON object")
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError("Add --help to see how the command is used.")
  .exitOverride();

// Commands import their features only when run, so that each starts quickly.
for (const register of [
  serve,
  worker,
  user,
  site,
  member,
  importSite,
  exportSite,
  publish,
  build,
  theme,
  check,
  replace,
  deploy,
  domain,
  token,
  backup,
  restore,
  move,
  doctor,
])
  register(program);

// A log that cannot be written, as on a full disk, loses lines but stops nothing.
process.stderr.on("error", () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) {
    process.exitCode = 1;
    reportFailure(error);
  } else if (error.exitCode !== 0) {
    process.exitCode = 2;
    // Where Commander shows the help in place of an error, its message is only a placeholder.
    const reason = error.code === "commander.help" ? "Name a command. --help lists them." : error.message;
    reportFailure(reason.replace(/^error: /, ""), { printed: true });
  }
}
