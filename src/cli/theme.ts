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
    .description("install and select a theme from a folder or zip")
    .action((slug: string, path: string) =>
      withInstallation(
        async (opened) => {
          const { chooseTheme, installTheme, themeNameFor } = await import("../content/themes/themes.ts");
          const { soundSyntax, tryTheme } = await import("../publish/theme-trial.ts");
          const { openTheme } = await import("../import/theme.ts");
          const site = await namedSite(opened.db, slug);
          const name = await themeNameFor(basename(resolve(path)));
          const { files, warnings } = await openTheme(path);
          await soundSyntax(opened, site)(files);
          const ref = await opened.db.transaction().execute(async (tx) => {
            const installed = await installTheme(tx, site, name, files);
            await chooseTheme(tx, site, name);
            return installed;
          });
          const problem = await tryTheme(opened, site, ref);
          if (problem) warnings.push(`The site cannot be published with this theme: ${problem}`);
          const done = `Installed ${name} (${counted(files.size, "file")}) and chose it for ${slug}.`;
          print({ theme: name, files: files.size, warnings }, [...warnings, done].join("\n"));
        },
        { builds: true },
      ),
    );
}
