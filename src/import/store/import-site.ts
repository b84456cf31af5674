// A reader yields the items of `items.ts`, and knows nothing of the site. The rest is the same for every format:
// 1. The survey reads the whole source. It keeps an outline of each entry in memory, and its text in a scratch file.
// 2. The plan settles what a new site takes and every entry's address, so that links can lead to later entries.
// 3. Files, categories and entries are stored in short transactions. No reader sees those entries yet.
// 4. The last transaction stores all that readers would see at once, such as settings, menus and redirects.
// A dry run takes the same way with no `Writer`.
import { basename } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { Site } from "../../content/sites/site.ts";
import { removeWelcome, unusedWelcome } from "../../content/sites/welcome.ts";
import { waitForLock } from "../../queue/locks.ts";
import type { SourceOptions } from "../items.ts";
import { blankReport, countsOf, noteIn, type Report } from "../report.ts";
import type { Source } from "../source.ts";
import { openSource } from "../source.ts";
import { OldAddresses } from "./addresses/old-addresses.ts";
import { placeEntries } from "./addresses/places.ts";
import { Bylines } from "./bylines.ts";
import { Categories } from "./categories.ts";
import type { Import, Progress, Stores } from "./context.ts";
import { FrontMatter } from "./custom/front-matter.ts";
import { storeEntries } from "./entries.ts";
import { lastChanges } from "./last-changes.ts";
import { Library } from "./media/library.ts";
import { type Openness, opennessOf } from "./openness.ts";
import { addOutlook } from "./outlook.ts";
import { planAdoption } from "./site/adoption.ts";
import { type Arrangement, isBlank, joinMainSections, rehearse } from "./site/belongings.ts";
import { newRootFiles } from "./site/root-files.ts";
import { Spool } from "./spool.ts";
import { type Arrival, isRepeat, type Survey, surveySource } from "./survey.ts";
import { undoUnfinished } from "./undo/unfinished.ts";
import { Writer } from "./writer.ts";

export interface ImportOptions extends Omit<SourceOptions, "timezone"> {
  dryRun?: boolean;
  download?: boolean;
  authorId?: number | null;
  /** The upload in the admin that this is the check or the import of. */
  uploadId?: number;
  signal?: AbortSignal;
  /** The import waits for what this returns. */
  onProgress?(progress: Progress): unknown;
}

const TELL_EVERY_MS = 100;

/** Imports all of a source, or else undoes itself. */
export async function importInto(
  { db, config, storage }: Stores,
  site: Site,
  path: string,
  options: ImportOptions = {},
): Promise<Report> {
  const { dryRun = false, download = false, authorId = null, signal } = options;
  const source = await openSource(path, { ...options, timezone: site.timezone });
  const report = blankReport(source.format);
  const importing: Import = {
    db,
    config,
    storage,
    site,
    report,
    origin: { name: basename(options.name ?? path), uploadId: options.uploadId },
    authorId,
    download,
    signal,
    writer: undefined,
    advance: pacer(options),
  };
  const work = async () =>
    importSource(
      importing,
      source,
      await opennessOf(db, site, options.keepAddresses ?? false),
      site.timezone,
    );
  try {
    await (dryRun ? work() : undoneOnFailure(importing, work));
    return report;
  } finally {
    await source.close();
  }
}

async function undoneOnFailure(importing: Import, work: () => Promise<void>): Promise<void> {
  const { db, config, storage, site } = importing;
  const lock = await waitForLock(config, "import", site.id, () =>
    importing.advance({ stage: "waiting", done: 0, total: 0 }),
  );
  importing.signal = AbortSignal.any(importing.signal ? [importing.signal, lock.lost] : [lock.lost]);
  try {
    await undoUnfinished(db, storage, site);
    importing.writer = await Writer.begin(db, site);
    await work();
  } catch (error) {
    // If this fails too, as on a full disk, the entries stay unpublished until it is tried again.
    if (!lock.lost.aborted) await undoUnfinished(db, storage, site).catch(() => {});
    throw error;
  } finally {
    await lock.release();
  }
}

async function importSource(
  importing: Import,
  source: Source,
  openness: Openness,
  zone: string,
): Promise<void> {
  const arrivals = new Spool<Arrival>(importing.config.dataDir);
  // A reading that is begun again must leave nothing in the report.
  const report = structuredClone(importing.report);
  try {
    const survey = await surveySource({ ...importing, report }, source, arrivals, openness, zone);
    if (typeof survey === "string") return await importSource(importing, source, openness, survey);
    Object.assign(importing.report, report);
    await store(importing, survey, openness);
  } finally {
    arrivals.close();
  }
}

async function store(importing: Import, survey: Survey, openness: Openness): Promise<void> {
  const { report } = importing;
  const library = new Library(importing, survey);
  const arrangement = await arrange(importing, survey, library);
  const adoption = await planAdoption(importing, survey, openness);
  const places = await placeEntries(importing, survey, arrangement, adoption);
  const frontMatter = await FrontMatter.plan(importing, survey);
  const categories = new Categories(importing, survey);
  await categories.store();
  await library.store();
  const bylines = await Bylines.read(importing);
  if (!isRepeat(survey)) await bylines.declare(survey.belongings?.authors ?? []);
  if (adoption) await bylines.describe(survey, library, adoption.keepAddresses);

  const layout = { survey, places, categories, library, bylines, frontMatter };
  const oldAddresses = await OldAddresses.read(importing, survey, places);
  // Before the entries are stored, since one of them may need its slug.
  if (arrangement?.welcomeId && importing.writer) await removeWelcome(importing.db, importing.site);
  await storeEntries(importing, layout, oldAddresses);
  const changes = await lastChanges(importing, layout, oldAddresses, arrangement, adoption);
  if (report.comments > 0 && !importing.site.comments && !arrangement?.isBlank) {
    const message = "Comments are switched off for this site. Switch them on in Settings to publish them.";
    noteIn(report)(message, "site");
  }
  await addOutlook(importing, layout, openness);
  importing.signal?.throwIfAborted();
  await importing.writer?.finish(`Imported ${countsOf(report)}`, changes, importing);
}

/** Pressrun's own export may bring settings, by which its entries must then be placed. */
async function arrange(
  importing: Import,
  survey: Survey,
  library: Library,
): Promise<Arrangement | undefined> {
  const { belongings, outlines } = survey;
  if (!belongings) return undefined;
  const { db, site } = importing;
  const welcome = await unusedWelcome(db, site);
  const welcomeId = outlines.some(({ guid }) => guid === welcome?.guid) ? undefined : welcome?.id;
  const blank = await isBlank(db, site, welcomeId);
  const rootFiles = isRepeat(survey) ? [] : await newRootFiles(importing, belongings.rootFiles, blank);
  const arrangement = {
    belongings: {
      ...(blank ? belongings : await joinMainSections(db, site, belongings, outlines)),
      rootFiles,
    },
    isBlank: blank,
    welcomeId: blank ? welcomeId : undefined,
    imageName: () => "",
  };
  importing.site = await rehearse(db, site, arrangement, (message, kind = "site") =>
    noteIn(importing.report)(message, kind),
  );
  return { ...arrangement, imageName: (name) => library.outcomeOfOwn(name).file?.name ?? "" };
}

function pacer({ signal, onProgress }: ImportOptions): Import["advance"] {
  let toldAt = 0;
  return async (progress) => {
    signal?.throwIfAborted();
    if (performance.now() - toldAt < TELL_EVERY_MS && progress.done !== progress.total) return;
    toldAt = performance.now();
    await onProgress?.(progress);
    // Signals are heard only when the event loop turns.
    await setImmediate();
  };
}
