// The doctor only looks, and mends nothing.
import { type Config, loadEnvFile, readConfig } from "../../config/config.ts";
import type { Db } from "../../db/tables.ts";
import { messageOf, Overloaded } from "../../errors.ts";
import { startCommand } from "../../queue/child-command.ts";
import { queueProblem } from "../health.ts";
import { checkAddress } from "./address.ts";
import { checkBackups } from "./backups.ts";
import { examineDatabase, type KeyWarnings } from "./database.ts";
import { checkDataFolder, checkSpace } from "./disk.ts";
import { type Finding, fault, faultsIn, type Note, runCheck } from "./findings.ts";
import { checkMail } from "./mail.ts";
import { checkSites, type Depth } from "./sites.ts";

/** Every check, of the installation that the environment names. */
export async function examine(
  keyWarnings: KeyWarnings,
  onProgress: (text: string) => void,
): Promise<Finding[]> {
  let config: Config;
  try {
    loadEnvFile();
    config = readConfig();
  } catch (error) {
    return [{ check: "settings", ...fault(messageOf(error), "Mend that in `.env`, or in the environment.") }];
  }
  const findings = await checkDisk(config);
  if (faultsIn(findings).some(({ check }) => check === "data")) return findings;
  const { notes, db } = await examineDatabase(config, keyWarnings);
  try {
    findings.push(...(await runCheck("database", async () => notes)));
    return db
      ? [...findings, ...(await checkInstallation(db, config, { isThorough: true, onProgress }))]
      : findings;
  } finally {
    await db?.destroy();
  }
}

/** For a server: the same in a process of its own, since reading a whole database would hold up every request. */
export async function examineApart(config: Config, signal: AbortSignal): Promise<Finding[]> {
  const { output, how } = await startCommand(config, ["doctor", "--json"], { signal }).ended;
  const { findings, error = how } = JSON.parse(output || "{}");
  if (!findings)
    throw new Overloaded(`The checks did not end (${error}). Run “pressrun doctor” on the server.`);
  return findings;
}

/** The checks that are quick enough for every visit to a page. */
export async function glance(db: Db, config: Config): Promise<Finding[]> {
  return [...(await checkDisk(config)), ...(await checkInstallation(db, config, { isThorough: false }))];
}

async function checkDisk(config: Config): Promise<Finding[]> {
  return [
    ...(await runCheck("data", () => checkDataFolder(config))),
    ...(await runCheck("space", () => checkSpace(config))),
  ];
}

async function checkInstallation(db: Db, config: Config, depth: Depth): Promise<Finding[]> {
  // Together, so that two servers which do not answer are waited for once.
  const findings = await Promise.all([
    runCheck("queue", () => checkQueue(db)),
    runCheck("address", () => checkAddress(db, config, depth.isThorough)),
    runCheck("mail", () => checkMail(db, config, depth.isThorough)),
    runCheck("backup", () => checkBackups(db, config)),
    runCheck("sites", () => checkSites(db, config, depth)),
  ]);
  return findings.flat();
}

async function checkQueue(db: Db): Promise<Note[]> {
  const problem = await queueProblem(db);
  return problem ? [fault(problem, "Start or restart Pressrun and any workers, and read the log.")] : [];
}
