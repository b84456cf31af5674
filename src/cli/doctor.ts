import type { Command } from "commander";
import { counted } from "../amounts.ts";
import { CHECKS, type Finding, faultsIn } from "../operator/doctor/findings.ts";
import { clearProgress, plain, print, showProgress } from "./output.ts";

const LABELS = { ok: "ok", advice: "advice", fault: "FAULT" };
const INDENT = 8;

export function doctor(program: Command): void {
  program
    .command("doctor")
    .description(
      "check the data folder, free space, database, public address, mail, backups and live folders, and say what to do; changes nothing; exit 1 on a fault",
    )
    .action(async () => {
      const { examine } = await import("../operator/doctor/examine.ts");
      const { keyWarnings } = await import("../backup/key.ts");
      const findings = await examine(keyWarnings, showProgress).finally(clearProgress);
      const faults = faultsIn(findings).length;
      const summary = faults > 0 ? `Found ${counted(faults, "fault")}.` : "Found no fault.";
      print(
        { ok: faults === 0, findings },
        [...findings.flatMap(describe).map(plain), "", summary].join("\n"),
      );
      if (faults > 0) process.exitCode = 1;
    });
}

function describe({ check, level, text, remedy }: Finding): string[] {
  const line = `${LABELS[level].padEnd(INDENT)}${CHECKS[check]}: ${text.replace(/\s*\n\s*/g, " ")}`;
  return remedy ? [line, " ".repeat(INDENT) + remedy] : [line];
}
