// Tries a theme on a site, writing nothing.
import { blankEntry } from "../content/entries/entry.ts";
import type { Db } from "../db/tables.ts";
import { isTemplate } from "../themes/theme.ts";
import { now } from "../time.ts";
import { Context } from "./context.ts";
import { ROOT_JOB } from "./graph/jobs.ts";
import type { ThemeRequest } from "./messages.ts";
import { renderMissing, snapshotFor, textsOf } from "./preview.ts";
import type { Run } from "./run.ts";
import type { PublicComment, PublicEntry } from "./snapshot/entries.ts";
import { SiteModel } from "./snapshot/model.ts";
import type { Snapshot } from "./snapshot/site.ts";
import { runJob } from "./steps/index.ts";
import { renderBodies } from "./texts/rendered.ts";

/** The id of all that is made up, but for entries, which count down from it. */
const SAMPLE = -1;
const SAMPLE_TEXT = "## One\n\nText.\n\n## Two\n\nText.\n\n## Three\n\nText.";
const RENDERS_A_TEMPLATE = /^(post|list|page|homePage|sitemap|robots|friends)\b/;

/** Renders one page of each kind, in each section and format, with its second page. Throws the first fault. */
export function trial(db: Db, request: ThemeRequest, run: Run): Promise<void> {
  return db.transaction().execute(async (tx) => {
    const model = new SiteModel(withSamples(await snapshotFor(tx, request)));
    const texts = textsOf(model);
    const samples = [...model.entries.keys()].filter((id) => id <= SAMPLE);
    const rendered = await renderBodies([
      { id: SAMPLE, key: "", body: SAMPLE_TEXT, idPrefix: "sample", cleanHtml: true },
    ]);
    texts.add(rendered.flatMap((text) => samples.map((id) => ({ ...text, id }))));

    let context = new Context(model, texts);
    context.engine.checkPartials([...model.theme.files.keys()].filter(isLayout));
    const jobs = new Map([[ROOT_JOB, ROOT_JOB]]);
    let done = 0;
    // A map visits what is added while it is walked.
    for (const job of jobs.values()) {
      let made = runJob(context, job);
      while (await renderMissing(tx, model, texts)) {
        // The other has kept partials that lack those texts.
        context = new Context(model, texts);
        made = runJob(context, job);
      }
      for (const child of made.children ?? []) {
        const kind = RENDERS_A_TEMPLATE.test(child) && kindOf(context, child);
        if (kind && !jobs.has(kind)) jobs.set(kind, child);
      }
      await run.report({ stage: "pages", done: ++done, total: jobs.size });
    }
  });
}

function isLayout(path: string): boolean {
  return isTemplate(path) && !path.startsWith("partials/");
}

/** Jobs of one kind run the same templates in the same way. */
function kindOf(context: Context, job: string): string {
  const [step, key = "", format, number] = job.split(" ");
  if (!format) return `${step} ${key !== ""}`;
  const [name, id] = key.split(":");
  // Of entries, the newest real one is tried as well as a sample.
  const isSample = name === "entry" && Number(id) <= SAMPLE;
  return [step, name, id === undefined, isSample, context.page(key).Section, format, number === "1"].join();
}

/**
 * The site as it may become: with comments, search, a friend, a page, and in each section more posts than fit on
 * one page. The samples take a real category and author if there is one, since a theme may have a partial for each.
 */
function withSamples(snapshot: Snapshot): Snapshot {
  const { site, sections, entries } = snapshot;
  const time = now();
  const named = { id: SAMPLE, site_id: site.id, name: "Sample", slug: "sample", description: "" };
  const friend = { ...named, position: 0, url: "https://example.org/", picture: "", feed: "" };
  const category = entries.find((entry) => entry.category_ids.length > 0)?.category_ids[0] ?? SAMPLE;
  const byline = snapshot.bylines[0]?.id ?? SAMPLE;

  const samples: PublicEntry[] = [];
  const add = (section_id: number | null): void => {
    const id = SAMPLE - samples.length;
    const comment = (number: number, parent_id: number | null): PublicComment => ({
      id: number,
      entry_id: id,
      parent_id,
      guid: `sample-${number}`,
      author: "Sample",
      url: friend.url,
      by_member: parent_id ? 1 : 0,
      body: "Text.",
      created_at: time,
    });
    samples.push({
      ...blankEntry(site, { kind: section_id ? "post" : "page", authorId: null }),
      id,
      section_id,
      title: "Sample",
      slug: `sample${id}`,
      // Long ago, so that the real posts stay on the first pages.
      published_at: "2000-01-01T00:00:00.000Z",
      byline_id: byline,
      category_ids: section_id ? [category] : [],
      allow_comments: 1,
      comments: [comment(1, null), comment(2, 1)],
    });
  };
  add(null);
  for (const { id, page_size } of sections)
    for (let count = 0; count <= (page_size ?? site.posts_per_page); count++) add(id);

  return {
    ...snapshot,
    site: { ...site, comments: 1, search: 1 },
    categories:
      category === SAMPLE ? [...snapshot.categories, { ...named, is_series: 0 }] : snapshot.categories,
    bylines: byline === SAMPLE ? [{ ...named, biography: "", picture: "", links: "" }] : snapshot.bylines,
    friends: snapshot.friends.length > 0 ? snapshot.friends : [friend],
    entries: [...entries, ...samples],
  };
}
