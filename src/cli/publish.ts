import type { Command } from "commander";
import { counted } from "../amounts.ts";
import { describeProgress } from "../build/messages.ts";
import { siteUrl } from "../content/addresses.ts";
import { readInstallation } from "../content/installation.ts";
import { namedSite, withInstallation } from "./installation.ts";
import { print, showProgress } from "./output.ts";

export function publish(program: Command): void {
  program
    .command("publish <slug>")
    .description("bring a site's live folder up to date, and return when it is; this does not deploy")
    .option("--repair", "check every file, and mend any that was changed or lost")
    .action((slug: string, { repair }: { repair?: boolean }) =>
      withInstallation(
        async ({ db, storage, builders }) => {
          const { publishSite } = await import("../publish/task.ts");
          const site = await namedSite(db, slug);
          const { written, removed, durationMs, lostMedia } = await publishSite(
            { db, storage, builders },
            site,
            {
              repair,
              onProgress: (progress) => showProgress(describeProgress(progress)),
            },
          );
          const url = siteUrl(await readInstallation(db), site);
          const warnings = lostMedia.map(
            (name) => `The server has lost ${name}, or a size of it. Upload it again.`,
          );
          const { deployNotices } = await import("../deploy/notices.ts");
          const unsent = await deployNotices(db, site);
          warnings.push(...unsent.filter(({ kind }) => kind === "fault").map(({ owners }) => owners));
          const notes = unsent.filter(({ kind }) => kind !== "fault").map(({ owners }) => owners);
          const outcome = unsent.length > 0 ? "Published on this server" : `${url} is up to date`;
          // A running server has usually been quicker than this command.
          const work =
            written + removed > 0
              ? `${counted(written, "file")} written, ${removed} removed`
              : "every change was already in place";
          print(
            { slug, url, written, removed, duration_ms: durationMs, warnings },
            [...warnings, ...notes, `${outcome}: ${work}.`].join("\n"),
          );
        },
        { builds: true },
      ),
    );
}
