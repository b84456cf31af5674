import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { counted } from "../amounts.ts";
import type { Installed } from "../backup/install.ts";
import { loadEnvFile, readConfig } from "../config/config.ts";
import { isDiskFull, UserError } from "../errors.ts";
import { describeLost } from "./backup.ts";
import { withInstallation } from "./installation.ts";
import { clearProgress, print, showProgress } from "./output.ts";
import { listSites, restoreOneSite, type SiteOptions } from "./restore-site.ts";

const WHOLE = ["replace", "resumeDeploys", "verify"];

export function restore(program: Command): void {
  program
    .command("restore <file>")
    .description(
      "check a backup, put it in place and publish every site; stop Pressrun first, unless you give --site",
    )
    .option("--replace", "overwrite an installation that has data, after backing it up")
    .option("--resume-deploys", "let deploy targets and webhooks go on without being asked")
    .addOption(new Option("--verify", "only check the backup").conflicts(["replace", "resumeDeploys"]))
    .addOption(new Option("--list", "only name the backup’s sites").conflicts([...WHOLE, "site"]))
    .addOption(
      new Option("--site <slug>", "bring back only this site, by its old or present slug").conflicts(WHOLE),
    )
    .option("--as <slug>", "with --site: add it as a copy under this slug, with no domain, deploys or mail")
    .option(
      "--yes",
      "with --site: replace the site, after backing it up; without this you only see what would change",
    )
    .addOption(
      new Option(
        "--dry-run",
        "with --site: only say what would happen, also for a copy or a deleted site",
      ).conflicts("yes"),
    )
    .addOption(new Option("--seen <digest>", "go ahead only if the plan is still this one").hideHelp())
    .addOption(new Option("--operator <email>", "who asked for it in the admin").hideHelp())
    .action(
      async (
        file: string,
        { verify = false, replace = false, resumeDeploys = false, list = false, ...one },
        command: Command,
      ) => {
        loadEnvFile();
        if (one.site !== undefined) return explained(restoreOneSite(file, one as SiteOptions));
        if (Object.keys(one).length > 0) command.error("error: --as, --yes and --dry-run need --site <slug>");
        if (list) return explained(listSites(file));
        if (verify) return explained(verifyOnly(file));
        const { restoreBackup } = await import("../backup/restore.ts");
        const options = { replace, resumeDeploys, onProgress: showProgress };
        const { createdAt, held, paused, ...installed } = await explained(
          restoreBackup(readConfig(), file, options),
        );
        const holding = `${counted(held, "deploy target is", "deploy targets are")} held until someone chooses “Deploy now”.`;
        const pausing = `${counted(paused, "webhook is", "webhooks are")} paused until an owner chooses “Resume”.`;
        const notes = [...(held > 0 ? [holding] : []), ...(paused > 0 ? [pausing] : [])];
        await finish(installed, `Restored the backup of ${createdAt}`, notes);
      },
    );
}

export function move(program: Command): void {
  program
    .command("move [folder]")
    .description(
      "copy a SQLite data folder (default: PRESSRUN_DATA) into DATABASE_URL and the bucket, and verify it",
    )
    .action(async (folder: string | undefined) => {
      loadEnvFile();
      const config = readConfig();
      const { moveInstallation } = await import("../backup/move.ts");
      const from = resolve(folder ?? config.dataDir);
      await finish(await explained(moveInstallation(config, from, showProgress)), `Copied ${from}`, []);
    });
}

async function explained<T>(work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (!isDiskFull(error)) throw error;
    throw new UserError(
      "The disk is full. Make room for the media and three times the database, and try again.",
    );
  } finally {
    clearProgress();
  }
}

async function verifyOnly(file: string): Promise<void> {
  const { withBackup } = await import("../backup/read-backup.ts");
  await withBackup(
    file,
    { dataDir: readConfig().dataDir, onProgress: showProgress },
    async ({ manifest, files }) => {
      const { created_at, lost, media, rows } = manifest;
      const [users = 0, sites = 0] = [rows.users, rows.sites];
      const has = `${counted(users, "user")}, ${counted(sites, "site")} and ${media ? counted(files.size, "media file") : "no media"}`;
      print(
        { file, created_at, users, sites, files: files.size, lost },
        [...describeLost(lost), `${file} is whole. It was made at ${created_at}, and has ${has}.`].join("\n"),
      );
    },
  );
}

/** The data is in place by now, so what is still amiss is a warning and not a failure. */
function finish({ rows, files, lost, kept }: Installed, done: string, notes: string[]): Promise<void> {
  return withInstallation(async (opened) => {
    const { republish } = await import("../backup/republish.ts");
    const { sites, warnings: found } = await republish(opened, showProgress);
    const warnings = [...found, ...notes];
    const summary = `${done}: ${counted(rows, "row")} and ${counted(files, "media file")} compared, ${counted(sites, "site")} published.`;
    print(
      { sites, rows, files, lost, kept: kept ?? null, warnings },
      [
        ...describeLost(lost),
        ...warnings,
        ...(kept ? [`What was here before is in ${kept}`] : []),
        summary,
      ].join("\n"),
    );
  });
}
