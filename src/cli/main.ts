#!/usr/bin/env node
import { CommanderError } from "commander";
import { reportFailure } from "./output.ts";
import { program } from "./program.ts";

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
