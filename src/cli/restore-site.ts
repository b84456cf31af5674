// The options of `restore` that concern one site.
import { counted } from "../amounts.ts";
import type { Change, Some } from "../backup/site/changes.ts";
import type { Plan } from "../backup/site/plan.ts";
import { readConfig } from "../config/config.ts";
import { actorFor, BY_COMMAND } from "../content/sites/roles.ts";
import { messageOf } from "../errors.ts";
import { withInstallation } from "./installation.ts";
import { clearProgress, plain, print, showProgress } from "./output.ts";

export interface SiteOptions {
  site: string;
  as?: string;
  yes?: boolean;
  dryRun?: boolean;
  operator?: string;
  seen?: string;
}

export async function listSites(file: string): Promise<void> {
  const { sitesIn } = await import("../backup/site/list.ts");
  const found = await sitesIn(file, readConfig().dataDir, showProgress);
  const lines = found.sites.map(({ slug, title, entries }) =>
    plain(`${slug}: ${title} (${counted(entries, "entry", "entries")})`),
  );
  clearProgress();
  print(
    found,
    [`The backup of ${found.created_at} has ${counted(lines.length, "site")}.`, ...lines].join("\n"),
  );
}

export function restoreOneSite(
  file: string,
  { yes = false, dryRun, operator, seen, ...wish }: SiteOptions,
): Promise<void> {
  return withInstallation(async (opened) => {
    const { userByEmail } = await import("../accounts/users.ts");
    const { restoreSite } = await import("../backup/site/restore.ts");
    const { publishSite } = await import("../publish/task.ts");
    const { plan, restored } = await restoreSite(opened, file, {
      ...wish,
      actor: operator ? actorFor(await userByEmail(opened.db, operator)) : BY_COMMAND,
      confirm: ({ action, digest }) =>
        !dryRun && (yes || action !== "replace") && (seen ?? digest) === digest,
      onProgress: showProgress,
    });
    const warnings: string[] = [];
    if (restored) {
      showProgress("Publishing the site");
      // The rows are in place by now, so this is no failure of the restore.
      await publishSite(opened, restored.site).catch((error: unknown) => {
        warnings.push(`It could not be published: ${messageOf(error)}`);
      });
    }
    const kept = restored?.kept ?? null;
    const end = restored
      ? [
          ...warnings,
          `Restored ${plan.slug}, at ${plan.url}`,
          ...(kept ? [`To undo this: pressrun restore ${quoted(kept)} --site ${plan.slug} --yes`] : []),
        ]
      : [
          `Nothing was changed. To go ahead, run this ${dryRun ? "with --yes in place of --dry-run" : "again with --yes"}.`,
        ];
    clearProgress();
    print(
      { ...plan, restored: Boolean(restored), id: restored?.site.id ?? null, kept, warnings },
      [...describe(plan), ...end].map(plain).join("\n"),
    );
  });
}

function describe({ action, slug, title, created_at, changes, notes, lost }: Plan): string[] {
  const heading = {
    replace: `The site ${slug} goes back to how it was at ${created_at}.`,
    return: `“${title}” comes back as ${slug}, as it was at ${created_at}.`,
    copy: `${slug} is a copy of “${title}”, as that was at ${created_at}.`,
  };
  const missing = `${counted(lost.length, "media file is", "media files are")} in neither the backup nor the site: ${lost.slice(0, 10).join(", ")}`;
  return [
    heading[action],
    ...changes.flatMap(describeChange),
    ...(action === "replace" && changes.length === 0 ? ["  Its content is the same as then."] : []),
    ...notes,
    ...(lost.length > 0 ? [missing] : []),
  ];
}

function describeChange({ what, back, changed, gone }: Change): string[] {
  const line = ({ count, names }: Some, how: string): string[] => {
    const named = names.length > 0 ? ` (${names.join("; ")}${count > names.length ? "; …" : ""})` : "";
    return count > 0 ? [`  ${what}: ${count.toLocaleString("en")} ${how}${named}`] : [];
  };
  return [...line(back, "brought back"), ...line(changed, "changed back"), ...line(gone, "taken away")];
}

function quoted(path: string): string {
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
