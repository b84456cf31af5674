// Tries a theme on a site, writing nothing.
import type { Db } from "../db/tables.ts";
import { isTemplate } from "../themes/theme.ts";
import { Context } from "./context.ts";
import { ROOT_JOB } from "./graph/jobs.ts";
import type { TrialRequest } from "./messages.ts";
import { renderMissing, snapshotFor, textsOf } from "./preview.ts";
import type { Run } from "./run.ts";
import { SiteModel } from "./snapshot/model.ts";
import { furnished, SAMPLE, SAMPLE_TEXTS, STYLES, styleOf, withSamples } from "./snapshot/samples.ts";
import { sitemapIndex } from "./steps/files.ts";
import { runJob } from "./steps/index.ts";
import { toRender } from "./texts/render.ts";
import { renderBodies } from "./texts/rendered.ts";
import { TextsOnDemand } from "./texts/sources.ts";
import { EntryPage } from "./variables/entry-page.ts";

const RENDERS_A_TEMPLATE = /^(post|list|page|homePage|sitemap|robots|friends)\b/;

/** Tries the site as it is, with samples, and then with all that it could switch on. Throws the first fault. */
export function trial(db: Db, request: TrialRequest, run: Run): Promise<void> {
  return db.transaction().execute(async (tx) => {
    const snapshot = withSamples(await snapshotFor(tx, request), request.asItIs ? ["plain"] : STYLES);
    const model = new SiteModel(snapshot);
    const bodies = SAMPLE_TEXTS.map((body) => ({ id: SAMPLE, body }));
    const [plain, illustrated] = await renderBodies(toRender(model, bodies));
    const texts = textsOf(model);
    if (plain) texts.add(snapshot.entries.filter(styleOf).map(({ id }) => ({ ...plain, id })));

    const context = new Context(model, texts);
    context.engine.checkPartials([...model.theme.files.keys()].filter(isLayout));
    await renderEachKind(context, run, () => renderMissing(tx, model, texts));
    if (request.asItIs) return;

    sitemapIndex(context, 2);
    const allAlike = new TextsOnDemand(() => illustrated);
    for (const variant of await furnished(snapshot, model.theme.manifest))
      await renderEachKind(new Context(new SiteModel(variant), allAlike), run);
  });
}

/** Renders one page of each kind, in each section and format, with its second page. */
async function renderEachKind(first: Context, run: Run, lackedTexts?: () => Promise<boolean>): Promise<void> {
  let context = first;
  const jobs = new Map([[ROOT_JOB, ROOT_JOB]]);
  let done = 0;
  // A map visits what is added while it is walked.
  for (const job of jobs.values()) {
    let made = runJob(context, job);
    while (await lackedTexts?.()) {
      // The other has kept partials that lack those texts.
      context = new Context(context.model, context.texts);
      made = runJob(context, job);
    }
    for (const child of made.children ?? []) {
      const kind = RENDERS_A_TEMPLATE.test(child) && kindOf(context, child);
      if (kind && !jobs.has(kind)) jobs.set(kind, child);
    }
    await run.report({ stage: "pages", done: ++done, total: jobs.size });
  }
}

function isLayout(path: string): boolean {
  return isTemplate(path) && !path.startsWith("partials/");
}

/** Jobs of one kind run the same templates in the same way. */
function kindOf(context: Context, job: string): string {
  const [step, key = "", format, number] = job.split(" ");
  if (!format) return `${step} ${key !== ""}`;
  const [name, id] = key.split(":");
  // Of entries, the newest real one is tried as well as a sample of each style.
  const page = context.page(key);
  const style = page instanceof EntryPage && [styleOf(context.model.entries.get(Number(id))), page.Template];
  return [step, name, id === undefined, style, page.Section, format, number === "1"].join();
}
