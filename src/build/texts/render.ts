import { readBodies } from "../../content/entries/entry.ts";
import type { Db } from "../../db/tables.ts";
import { entryOptions } from "../../markdown/options.ts";
import type { Run } from "../run.ts";
import type { Gathering } from "../search/buckets.ts";
import { type SearchIndex, searchable } from "../search/search-index.ts";
import { type SiteModel, textKey } from "../snapshot/model.ts";
import { inBatches } from "../threads/batches.ts";
import type { Thread } from "../threads/second-thread.ts";
import type { Body } from "./rendered.ts";
import { ArrivingTexts, type Texts } from "./sources.ts";

/** Brings the rendered Markdown and the search index up to date with some entries of the model, or with all. */
export async function renderTexts(
  db: Db,
  model: SiteModel,
  { texts, index }: { texts: Texts; index: SearchIndex },
  run: Run,
  only?: number[],
): Promise<void> {
  const indexing = model.site.search ? index.begin(model, only) : undefined;
  const keys = texts.keys(only);
  texts.remove([...keys.keys()].filter((id) => !model.entries.has(id)));
  const stale = (only ?? [...model.entries.keys()]).filter((id) => {
    const entry = model.entries.get(id);
    return entry && keys.get(id) !== textKey(entry, model);
  });
  await inBatches(run, "texts", stale, renderer(db, model, texts, indexing?.gathering));
  await indexing?.finish(run);
}

/** Starts rendering every text on the second thread, in the order in which pages will want them. */
export function renderAlongside(
  db: Db,
  model: SiteModel,
  { texts, index }: { texts: Texts; index: SearchIndex },
  run: Run,
): ArrivingTexts {
  const ids = model.placement.all;
  const arriving = new ArrivingTexts(texts, ids);
  const indexing = model.site.search ? index.begin(model) : undefined;
  const render = renderer(db, model, arriving, indexing?.gathering);
  arriving.all = inBatches(run, "texts", ids, render, { thisThreadToo: false })
    .then(() => indexing?.finish(run))
    .then(() => arriving.finish());
  // A failure is thrown when this is awaited, which may be later than it happens.
  arriving.all.catch(() => {});
  return arriving;
}

function renderer(
  db: Db,
  model: SiteModel,
  texts: Pick<Texts, "put" | "about">,
  gathering: Gathering | undefined,
) {
  return async (ids: number[], thread: Thread): Promise<void> => {
    const entries = gathering ? ids.flatMap((id) => searchable(model, id) ?? []) : [];
    const { rendered, weighed } = await thread.renderAndWeigh(
      await bodiesOf(db, model, ids),
      entries.map(({ id, title, summary }) => ({ id, title, summary })),
      gathering?.series,
    );
    texts.put(rendered);
    for (const { id, wordCount } of weighed.entries) texts.about(id).wordCount = wordCount;
    gathering?.add(weighed);
  };
}

export async function bodiesOf(db: Db, model: SiteModel, ids: number[]): Promise<Body[]> {
  return toRender(model, await readBodies(db, model.site.id, ids));
}

/** The texts of the model's entries, each with how it is to be rendered. */
export function toRender(model: SiteModel, texts: { id: number; body: string }[]): Body[] {
  const optionsOf = entryOptions(model.site);
  return texts.flatMap(({ id, body }) => {
    const entry = model.entries.get(id);
    if (!entry) return [];
    const language = model.languageOf(entry);
    const options = optionsOf({
      guid: entry.guid,
      language: language === model.site.language ? "" : language,
    });
    return { id, body, key: textKey(entry, model), ...options };
  });
}
