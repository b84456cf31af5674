import type { Command } from "commander";
import { counted } from "../amounts.ts";
import { describeProgress } from "../build/messages.ts";
import { readInstallation } from "../content/installation.ts";
import { FAULT_NAMES, type Finding, sourceOf } from "../link-check/findings.ts";
import { namedSite, withInstallation } from "./installation.ts";
import { plain, print, showProgress } from "./output.ts";

type Listed = Finding & { edit_url: string };

export function check(program: Command): void {
  program
    .command("check <slug>")
    .description(
      "list a site's broken internal links and images with no alt text; exit 1 if a link is broken",
    )
    .action((slug: string) =>
      withInstallation(
        async ({ db, storage, builders }) => {
          const { publishSite } = await import("../publish/task.ts");
          const { checkLinks } = await import("../link-check/check.ts");
          const site = await namedSite(db, slug);
          await publishSite({ db, storage, builders }, site, {
            onProgress: (progress) => showProgress(describeProgress(progress)),
          });
          const report = await checkLinks({ db, storage, builders }, site);

          const admin = `${(await readInstallation(db)).url}/sites/${site.id}`;
          const listed = (finding: Finding): Listed => ({
            ...finding,
            edit_url: `${admin}/${sourceOf(finding).path}`,
          });
          const broken = report.broken.map(listed);
          const missing_alt = report.missingAlt.map(listed);
          const summary = `Checked ${counted(report.pages, "page")}: ${counted(broken.length, "broken link")}, ${counted(missing_alt.length, "image")} with no alt text.`;
          print(
            { slug, pages: report.pages, broken, missing_alt },
            [...describe(broken.concat(missing_alt)), summary].join("\n\n"),
          );
          if (broken.length > 0) process.exitCode = 1;
        },
        { builds: true },
      ),
    );
}

/** A paragraph for each entry and menu, and one for the theme. */
function describe(findings: Listed[]): string[] {
  const groups = new Map<string, string[]>();
  for (const finding of findings) {
    const { kind, target, page, pages, entry, edit_url } = finding;
    const lines = groups.get(edit_url) ?? [`${sourceOf(finding).title}  ${edit_url}`];
    const where = entry ? "" : `  (on ${page}${pages > 1 ? ` and ${counted(pages - 1, "other page")}` : ""})`;
    lines.push(`  ${FAULT_NAMES[kind]}: ${target.slice(0, 300)}${where}`);
    groups.set(edit_url, lines);
  }
  return [...groups.values()].map((lines) => lines.map(plain).join("\n"));
}
