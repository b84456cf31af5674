import type { Command } from "commander";
import { siteUrl } from "../content/addresses.ts";
import { readInstallation } from "../content/installation.ts";
import { BY_COMMAND } from "../content/sites/roles.ts";
import { messageOf } from "../errors.ts";
import { namedSite, withInstallation } from "./installation.ts";
import { plain, print } from "./output.ts";

export function site(program: Command): void {
  const command = program.command("site").description("manage sites");

  command
    .command("add <slug>")
    .description("add an empty site")
    .requiredOption("--owner <email>", "the user who owns it")
    .option("--title <title>", "its title (default: the slug)")
    .action((slug: string, options: { owner: string; title?: string }) =>
      withInstallation(async ({ db }) => {
        const { userByEmail } = await import("../accounts/users.ts");
        const { createSite } = await import("../content/sites/create.ts");
        const owner = await userByEmail(db, options.owner);
        const added = await createSite(db, owner, { slug, title: options.title ?? slug }, BY_COMMAND);
        const { noteOwnership } = await import("../accounts/notices.ts");
        const byCommand = { id: added.id, actor: BY_COMMAND };
        await db.transaction().execute((tx) => noteOwnership(tx, byCommand, owner, "owner"));
        const url = siteUrl(await readInstallation(db), added);
        print({ id: added.id, slug: added.slug, url }, `Added ${added.slug}, at ${url}`);
      }),
    );

  command
    .command("list")
    .description("list every site, with its address, state and owners")
    .action(() =>
      withInstallation(
        async ({ db }) => {
          const sites = await (await import("../content/sites/list.ts")).allSites(db);
          const rows = sites.map(({ slug, url, suspended, visibility, owners, title }) =>
            [slug, url, suspended ? "suspended" : visibility, owners.join(", "), title].map(plain),
          );
          print({ sites }, inColumns(rows) || "There are no sites yet. Add one with: pressrun site add");
        },
        { onlyReads: true },
      ),
    );

  command
    .command("rename <slug> <new>")
    .description("change a site's slug; its old address then redirects to the new, and stays reserved for it")
    .action((slug: string, next: string) =>
      withInstallation(
        async ({ db, config, storage, builders }) => {
          const { renameSite } = await import("../content/sites/rename.ts");
          const { publishSite } = await import("../publish/task.ts");
          const before = await namedSite(db, slug);
          const after = await renameSite(db, config, before, { slug: next });
          const warnings = await publishSite({ db, storage, builders }, after).then(
            () => [],
            (error) => [
              `Its pages still name the old address, as it could not be published: ${messageOf(error)}`,
            ],
          );
          const url = siteUrl(await readInstallation(db), after);
          const outcome =
            before.slug === after.slug
              ? `The site is called ${after.slug} already, and is at ${url}`
              : `Renamed ${before.slug} to ${after.slug}. Old links keep working, and it is at ${url}`;
          print({ id: after.id, slug: after.slug, url, warnings }, [outcome, ...warnings].join("\n"));
        },
        { builds: true },
      ),
    );

  const set: Command = command
    .command("set <slug> <key=value...>")
    .description("change a site's settings, and keep those that are not named")
    .action(async (slug: string, pairs: string[]) => {
      const { OTHER_SETTINGS, SETTINGS } = await import("../content/sites/fields.ts");
      const { saveSettings } = await import("../content/sites/settings.ts");
      const keys = [...SETTINGS, ...OTHER_SETTINGS].map(({ name }) => name);
      const changes = pairs.map((pair) => {
        const [, key = "", value] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
        if (!keys.includes(key))
          set.error(`“${pair}” is not KEY=VALUE with one of these keys: ${keys.join(", ")}.`);
        return [key, value];
      });
      await withInstallation(async ({ db, config }) => {
        const { privacyWarnings } = await import("../deploy/privacy.ts");
        const saved = await saveSettings(
          db,
          await namedSite(db, slug),
          Object.fromEntries(changes),
          config.dataDir,
        );
        const url = siteUrl(await readInstallation(db), saved);
        const warnings = await privacyWarnings(db, saved);
        const result = { id: saved.id, slug: saved.slug, url, ...(warnings.length > 0 && { warnings }) };
        print(result, [`Saved the settings of ${slug}.`, ...warnings].join("\n"));
      });
    });

  // The settings bring their parsers with them, which other commands should not wait for.
  program.hook("preSubcommand", async (_, chosen) => {
    if (chosen !== command) return;
    const { OTHER_SETTINGS, SETTINGS } = await import("../content/sites/fields.ts");
    const keys = [...SETTINGS, ...OTHER_SETTINGS].map(({ name, label }) => `  ${name.padEnd(24)} ${label}`);
    set.addHelpText("after", `\nKeys:\n${keys.join("\n")}`);
  });
}

function inColumns(rows: string[][]): string {
  const widths: number[] = [];
  for (const row of rows)
    for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, cell.length);
  return rows
    .map((row) =>
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
