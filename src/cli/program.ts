import { Command } from "commander";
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
import { publish } from "./publish.ts";
import { replace } from "./replace.ts";
import { move, restore } from "./restore.ts";
import { serve } from "./serve.ts";
import { site } from "./site.ts";
import { theme } from "./theme.ts";
import { token } from "./token.ts";
import { user } from "./user.ts";
import { worker } from "./worker.ts";

export const program = new Command("pressrun")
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
