import { setFlagsFromString } from "node:v8";
import { type Command, Option } from "commander";
import { counted } from "../amounts.ts";
import type { Db } from "../db/tables.ts";
import { UserError } from "../errors.ts";
import { type Fold, folded, groupsOf } from "../import/findings.ts";
import { addsNothing, countsOf, noteIn, type Report } from "../import/report.ts";
import { describeProgress, type Progress, UNDONE } from "../import/store/context.ts";
import { ADVICE_AFTERWARDS } from "../import/warnings.ts";
import { MediaStore } from "../media/store.ts";
import { namedSite, withInstallation } from "./installation.ts";
import { plain, print, showProgress } from "./output.ts";

interface Options {
  dryRun?: boolean;
  download?: boolean;
  keepAddresses?: boolean;
  oldUrl?: string;
  encoding?: string;
  author?: string;
  name?: string;
  upload?: string;
}

const PROGRESS_EVERY_MS = 500;
const MOST_NAMED = 20;

export function importSite(program: Command): void {
  program
    .command("import <slug> <path>")
    .description("import another blog, or a Pressrun export, from a file, folder or zip")
    .option("--dry-run", "say what would happen, and change nothing")
    .option("--keep-addresses", "give a new site the old one's addresses and sections")
    .option("--download", "fetch images and files that are still on the old host")
    .option("--old-url <url>", "the old site's address, if the export does not state it")
    .option("--encoding <name>", "the encoding of files that are not Unicode, such as shift_jis")
    .option("--author <email>", "the user to record as the entries' author")
    .addOption(new Option("--name <name>", "what an uploaded file was called").hideHelp())
    .addOption(new Option("--upload <id>", "the upload that the server runs this for").hideHelp())
    .action((slug: string, path: string, { oldUrl, author, upload, ...options }: Options) =>
      withInstallation(async ({ db, config, storage }) => {
        // Left alone, V8 lets the heap grow to four times what is in use before it collects.
        setFlagsFromString("--heap-growing-percent=30");
        const { importInto } = await import("../import/store/import-site.ts");
        const { userByEmail } = await import("../accounts/users.ts");
        const site = await namedSite(db, slug);
        const signal = whenStopped();
        const authorId = author ? (await userByEmail(db, author)).id : null;
        if (upload) site.actor = { userId: authorId, via: "admin" };
        const report = await importInto({ db, config, storage }, site, path, {
          ...options,
          baseUrl: oldUrl,
          authorId,
          uploadId: upload ? Number(upload) : undefined,
          signal,
          onProgress: reporter(db, upload),
        });
        // A server does this in the background, but none may be running.
        if (!options.dryRun && !upload && report.media > 0) {
          const { finishVariants } = await import("../media/resizer.ts");
          await finishVariants(db, new MediaStore(storage, site), {
            signal,
            config,
            onProgress: (left) => showProgress(`Resizing images: ${left} left`),
            onSkip: (message) => noteIn(report)(message, "missing"),
          });
        }
        print(report, describe(report, options));
      }),
    );
}

/** Lets the import undo itself. A second signal ends the process at once. */
function whenStopped(): AbortSignal {
  const controller = new AbortController();
  const stop = () => controller.abort(new UserError(`The import was stopped. ${UNDONE}`));
  for (const event of ["SIGINT", "SIGTERM", "disconnect"]) process.once(event, stop);
  process.channel?.unref();
  return controller.signal;
}

/** The admin runs this command for an upload, and reads its progress from the upload's row. */
function reporter(db: Db, upload: string | undefined): (progress: Progress) => void {
  if (!upload) return (progress) => showProgress(describeProgress(progress));
  const row = db.updateTable("import_uploads").where("id", "=", Number(upload));
  let toldAt = Number.NEGATIVE_INFINITY;
  return (progress) => {
    if (performance.now() - toldAt < PROGRESS_EVERY_MS) return;
    toldAt = performance.now();
    // Not awaited: the import may be in the middle of a transaction.
    row
      .set({ progress: JSON.stringify(progress) })
      .execute()
      .catch(() => {});
  };
}

function describe(report: Report, { dryRun }: Options): string {
  const { existing, remote } = report;
  const keepable = report.addresses?.keepable ?? 0;
  const groups = groupsOf(report).flatMap(({ kind, title, advice, findings }) => [
    `${title} (${findings.length.toLocaleString("en")}). ${(!dryRun && ADVICE_AFTERWARDS[kind]) || advice}`,
    ...folded(findings).flatMap(linesOf),
    "",
  ]);
  const keeping = `--keep-addresses to keep ${counted(keepable, "address", "addresses")} that`;
  const summary = [
    `${dryRun ? "Would import" : "Imported"} ${countsOf(report)}.`,
    existing > 0 && `The site already has ${counted(existing, "entry", "entries")} of this source.`,
    dryRun && remote > 0 && `Add --download to fetch ${counted(remote, "file")} from the old host.`,
    keepable > 0 &&
      (dryRun
        ? `Add ${keeping} would otherwise change.`
        : `You can undo it and import again with ${keeping} changed.`),
    !dryRun &&
      !addsNothing(report) &&
      "The report and its Undo are in the admin, under Settings → Import and export.",
  ];
  return [...groups, ...summary.flatMap((line) => line || [])].map(plain).join("\n");
}

function linesOf({ message, subjects }: Fold): string[] {
  const names = subjects.slice(0, MOST_NAMED).map(({ name }) => `“${name}”`);
  const rest = subjects.length - names.length;
  if (rest > 0) names.push(`and ${rest.toLocaleString("en")} more (--json lists them all)`);
  return names.length === 1
    ? [`  ${names[0]}: ${message}`]
    : [`  ${message}`, ...names.map((name) => `    ${name}`)];
}
