import type { Command } from "commander";
import { counted } from "../amounts.ts";
import type { Site } from "../content/sites/site.ts";
import type { Db } from "../db/tables.ts";
import { namedSite, withInstallation } from "./installation.ts";
import { plain, print } from "./output.ts";

interface Options {
  dryRun?: boolean;
  ignoreCase?: boolean;
  wholeWords?: boolean;
  undo?: boolean;
}

export function replace(program: Command): void {
  const command = program
    .command("replace <slug> [find] [with]")
    .usage("[options] <slug> <find> <with>")
    .description(
      "replace text in the Markdown of posts and pages, addresses included, without changing their dates",
    )
    .option("--dry-run", "show the changes, and make none")
    .option("--ignore-case", "find the text in any letter case")
    .option("--whole-words", "do not find it inside a longer word")
    .option("--undo", "take back the site's last replacement; give only the slug")
    .addHelpText("after", '\nPut -- before a text that starts with a dash: pressrun replace blog -- "--" "–"')
    .action((slug: string, find: string | undefined, replacement: string | undefined, options: Options) => {
      if (options.undo && (find !== undefined || options.dryRun))
        command.error("error: --undo takes only the site's slug");
      if (!options.undo && (!find || replacement === undefined))
        command.error('error: give the text to find and its replacement, or "" to remove it');
      return withInstallation(async ({ db }) => {
        const site = await namedSite(db, slug);
        await (options.undo ? undo(db, site) : run(db, site, { find, with: replacement }, options));
      });
    });
}

async function run(db: Db, site: Site, texts: object, options: Options): Promise<void> {
  const { countedByKind, replaceText, requireSound } = await import("../content/replace/apply.ts");
  const { planReplacement, previewOf } = await import("../content/replace/plan.ts");
  const { readSearch } = await import("../content/replace/search.ts");
  const { dryRun = false, ignoreCase, wholeWords } = options;
  const search = readSearch({ ...texts, ignore_case: ignoreCase, whole_words: wholeWords }, "as stored");
  const plan = await (dryRun ? planReplacement : replaceText)(db, site, search);

  const amount = `${counted(plan.changes, "change")} in ${countedByKind(plan.entries)}`;
  const lines: string[] = [];
  if (plan.changes === 0) lines.push("Nothing was found to change.");
  else if (!dryRun) lines.push(`Made ${amount}. To take that back: pressrun replace ${site.slug} --undo`);
  else {
    await requireSound(db, site, plan);
    const { items, pages } = await previewOf(db, site, search, plan, 1);
    for (const { name, excerpts } of items) {
      const shown = excerpts.map((one) => `  ${one.before}[-${one.removed}-]{+${one.added}+}${one.after}`);
      lines.push(name, ...shown.map((line) => line.replace(/\r?\n/g, " ")), "");
    }
    lines.push(`Would make ${amount}${pages > 1 ? "; these are the first" : ""}. Nothing was changed.`);
  }
  const changed = plan.entries.map(({ id, kind, name, changes }) => ({ id, kind, name, changes }));
  print(
    { slug: site.slug, dry_run: dryRun, entries: changed.length, changes: plan.changes, changed },
    lines.map(plain).join("\n"),
  );
}

async function undo(db: Db, site: Site): Promise<void> {
  const { undoReplacement } = await import("../content/replace/apply.ts");
  const { restored, kept } = await undoReplacement(db, site);
  const lines = kept.map(({ name }) => plain(`“${name}” was edited since, and stays as it is.`));
  print(
    { slug: site.slug, entries: restored, kept },
    [...lines, `Took back the changes in ${counted(restored, "entry", "entries")}.`].join("\n"),
  );
}
