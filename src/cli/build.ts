import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import type { Command } from "commander";
import { counted } from "../amounts.ts";
import { describeProgress } from "../build/messages.ts";
import { Invalid } from "../errors.ts";
import { realPath } from "../files.ts";
import { mediaKey } from "../storage/keys.ts";
import { HOST_FILE } from "../storage/site-folder.ts";
import { namedSite, withInstallation } from "./installation.ts";
import { print, showProgress } from "./output.ts";

export function build(program: Command): void {
  program
    .command("build <slug>")
    .description("build a site from nothing into a folder, leaving the live site alone")
    .requiredOption(
      "--out <dir>",
      "an empty or new folder, or an earlier build, in which hidden entries such as .git stay",
    )
    .action((slug: string, options: { out: string }) =>
      withInstallation(
        async ({ config, db, storage, builders }) => {
          const site = await namedSite(db, slug);
          const out = emptyFolder(resolve(options.out), config.dataDir);
          const mediaFolder = await storage.localFolder(mediaKey(site));
          const files = await builders.run(
            "build",
            { siteId: site.id, out, mediaFolder, now: new Date().toISOString() },
            { onProgress: (progress) => showProgress(describeProgress(progress)) },
          );
          print({ slug, out, files }, `Built ${counted(files, "file")} in ${out}`);
        },
        { builds: true },
      ),
    );
}

/** Clears an earlier build and nothing else. Hidden entries such as `.git` stay. */
function emptyFolder(out: string, dataDir: string): string {
  if ((realPath(out) + sep).startsWith(join(realPath(dataDir), "sites") + sep)) {
    throw new Invalid(`${out} is among the live sites. Choose a folder outside them.`);
  }
  mkdirSync(out, { recursive: true });
  const names = readdirSync(out).filter((name) => !name.startsWith("."));
  if (names.length > 0 && !existsSync(join(out, HOST_FILE))) {
    throw new Invalid(`${out} holds files that are not a Pressrun build. Choose an empty folder.`);
  }
  for (const name of names) rmSync(join(out, name), { recursive: true });
  return out;
}
