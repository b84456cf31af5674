import { basename, resolve } from "node:path";
import type { Command } from "commander";
import { counted } from "../amounts.ts";
import { namedSite, withInstallation } from "./installation.ts";
import { print } from "./output.ts";
import { themeWriting } from "./theme-dev.ts";

export function theme(program: Command): void {
  const themes = program.command("theme").description("manage themes");
  themeWriting(themes);
  themes
    .command("install <slug> <path>")
    .description(
      "install and select a theme from a folder or zip, unless the site cannot be published with it",
    )
    .action((slug: string, path: string) =>
      withInstallation(
        async (opened) => {
          const { chooseTheme, themeNameFor } = await import("../content/themes/themes.ts");
          const { installKeepingEdits } = await import("../content/themes/reinstall.ts");
          const { vetNewTheme } = await import("../publish/theme-trial.ts");
          const { openTheme } = await import("../import/theme.ts");
          const site = await namedSite(opened.db, slug);
          const name = await themeNameFor(basename(resolve(path)));
          const { files, warnings } = await openTheme(path);
          await vetNewTheme(opened, site, name, files);
          const replaced = await opened.db.transaction().execute(async (tx) => {
            const lost = await installKeepingEdits(tx, site, name, files);
            await chooseTheme(tx, site, name);
            return lost;
          });
          if (replaced) {
            warnings.push(
              `This replaced edits made in the browser to ${replaced.paths.join(", ")}.`,
              `The theme as it was is kept as ${replaced.keptAs}. To go back, choose it on the admin’s Design page.`,
            );
          }
          const done = `Installed ${name} (${counted(files.size, "file")}) and chose it for ${slug}.`;
          const edits = replaced && { replaced_edits: replaced.paths, kept_as: replaced.keptAs };
          print({ theme: name, files: files.size, warnings, ...edits }, [...warnings, done].join("\n"));
        },
        { builds: true },
      ),
    );
}
