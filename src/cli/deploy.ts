import { type Command, Option } from "commander";
import { counted } from "../amounts.ts";
import { UserError } from "../errors.ts";
import { publishState } from "../publish/state.ts";
import { namedSite, type Opened, withInstallation } from "./installation.ts";
import { print, showProgress } from "./output.ts";

export function deploy(program: Command): void {
  program
    .command("deploy <slug>")
    .description("send the live site to its targets now; exit 1 if any fails")
    .option("--full", "also mend files that were changed or lost at the target")
    .addOption(new Option("--due <id>", "how the server runs a deploy that is due").hideHelp())
    .action((slug: string, { full = false, due }: { full?: boolean; due?: string }) =>
      withInstallation((opened) =>
        due ? deployDue(opened, slug, Number(due)) : deployAll(opened, slug, full),
      ),
    );
}

async function deployAll(
  { db, config, storage, builders }: Opened,
  slug: string,
  full: boolean,
): Promise<void> {
  const { deployTarget } = await import("../deploy/deploy.ts");
  const { targetsOf } = await import("../deploy/targets.ts");
  const site = await namedSite(db, slug);
  await (await import("../deploy/privacy.ts")).refuseIfPrivate(db, site);
  const targets = await targetsOf(db, site);
  if (targets.length === 0)
    throw new UserError(
      `${slug} has no deploy target. Add one in the admin, under Settings → Deploy to other hosts.`,
    );
  if ((await publishState(db, site)).state === "publishing") {
    const { publishSite } = await import("../publish/task.ts");
    await publishSite({ db, storage, builders }, site);
  }

  const { record } = await import("../content/sites/activity.ts");
  await record(db, site, "Started a deploy");
  const results = [];
  for (const { id, name, kind } of targets) {
    const onProgress = (text: string): void => showProgress(`${name}: ${text}`);
    results.push({
      id,
      name,
      kind,
      ...(await deployTarget({ db, config, storage, site, onProgress }, id, { full })),
    });
  }
  const lines = results.map(
    ({ name, sent, removed, error }) =>
      `${name}: ${error === null ? `${counted(sent, "file")} sent, ${removed} removed.` : `failed. ${error}`}`,
  );
  const warnings = new Set(results.flatMap((result) => result.warnings));
  print({ slug, targets: results }, [...lines, ...warnings].join("\n"));
  if (results.some(({ error }) => error !== null)) process.exitCode = 1;
}

/** A failure is recorded with the target, where the server finds it. */
async function deployDue({ db, config, storage }: Opened, slug: string, id: number): Promise<void> {
  const { deployTarget } = await import("../deploy/deploy.ts");
  await deployTarget({ db, config, storage, site: await namedSite(db, slug), onProgress: () => {} }, id);
}
