import { filePath, folderOf, splitPaged, Urls } from "../content/addresses.ts";
import { splitCommentPage } from "../content/comments/addresses.ts";
import { inChunks } from "../db/query.ts";
import type { Db } from "../db/tables.ts";
import { now } from "../time.ts";
import { Context } from "./context.ts";
import type { Previewed, PreviewRequest, ThemeRequest } from "./messages.ts";
import type { Content } from "./output/tree.ts";
import type { PublicEntry } from "./snapshot/entries.ts";
import { renderIntroductions } from "./snapshot/introductions.ts";
import { SiteModel } from "./snapshot/model.ts";
import type { Placement } from "./snapshot/placement.ts";
import { PreviewedEntries } from "./snapshot/previewed.ts";
import { readSnapshot, type Snapshot } from "./snapshot/site.ts";
import { runJob } from "./steps/index.ts";
import { bodiesOf, toRender } from "./texts/render.ts";
import { type RenderedText, renderBodies } from "./texts/rendered.ts";
import { TextsOnDemand } from "./texts/sources.ts";
import { Page } from "./variables/page.ts";

const SITE_FILES = new Map([
  ["sitemap.xml", "sitemap"],
  ["robots.txt", "robots"],
  ["friends.opml", "friends"],
]);

// These last from one preview or trial to the next. What was made of an entry goes when the entry does.
export const remembered = new PreviewedEntries();
const placements = new WeakMap<PublicEntry[], Placement>();
const rendered = new WeakMap<object, RenderedText>();

/** Renders one file of a site as it would be, writing nothing. */
export function preview(db: Db, request: PreviewRequest): Promise<Previewed | undefined> {
  return db.transaction().execute(async (tx) => {
    const { entry } = request;
    const snapshot = await snapshotFor(tx, request);
    const model = new SiteModel(
      snapshot,
      new Urls(request.base),
      entry ? undefined : placements.get(snapshot.entries),
    );
    const texts = textsOf(model);
    if (entry) {
      model.entries.set(entry.id, { ...entry, comments: model.entries.get(entry.id)?.comments ?? [] });
      texts.add(await renderBodies(toRender(model, [entry])));
    } else placements.set(snapshot.entries, model.placement);
    const shown = entry && model.entries.get(entry.id);
    const path = filePath(request.address ?? (shown ? model.addressOf(shown) : "/"));
    for (;;) {
      const content = fileAt(
        new Context(model, texts, undefined, { once: true }),
        path,
        request.address ? undefined : entry?.id,
      );
      if (!(await renderMissing(tx, model, texts))) return content ? { path, content } : undefined;
    }
  });
}

/** The site with what a request changes in it. */
export async function snapshotFor(
  db: Db,
  request: ThemeRequest & Pick<PreviewRequest, "categories">,
): Promise<Snapshot> {
  const { siteId, theme, withoutDrafts } = request;
  const withDrafts = theme !== undefined && !withoutDrafts;
  const snapshot = await readSnapshot(db, siteId, now(), { theme, withDrafts, remembered });
  const site = { ...snapshot.site, ...request.settings };
  return {
    ...snapshot,
    themeFiles: new Map(request.themeFiles ?? snapshot.themeFiles),
    site,
    introductions: request.settings
      ? await renderIntroductions(site, snapshot.sections)
      : snapshot.introductions,
    categories: [...snapshot.categories, ...(request.categories ?? [])],
  };
}

export function textsOf({ entries }: SiteModel): TextsOnDemand {
  return new TextsOnDemand((id) => rendered.get(entries.get(id) ?? {}));
}

/** Renders the texts that templates have asked for, and says whether there were any. */
export async function renderMissing(db: Db, model: SiteModel, texts: TextsOnDemand): Promise<boolean> {
  const missing = texts.takeMissing();
  for (const ids of inChunks(missing)) {
    const fresh = await renderBodies(await bodiesOf(db, model, ids));
    texts.add(fresh);
    for (const text of fresh) rendered.set(model.entries.get(text.id) ?? {}, text);
  }
  return missing.length > 0;
}

function fileAt(context: Context, path: string, entryId: number | undefined): Content | undefined {
  const made = (job: string): Content | undefined =>
    runJob(context, job).files?.find(([file]) => file === path)?.[1];
  if (entryId !== undefined) return made(`post entry:${entryId} html 1`);
  if (/^scripts\/(comments|mermaid|diagrams|pictures|search)\.js$/.test(path))
    return made(`script ${path.slice("scripts/".length)}`);

  const job = pageJob(context, path);
  return job ? made(job) : (made("rootFiles") ?? made(SITE_FILES.get(path) ?? "themeFiles"));
}

function pageJob(context: Context, path: string, number = 1): string | undefined {
  const { formats, site, placement, entries } = context.model;
  const [, folder = "", name = ""] = /^(.*\/)?([^/]+)$/.exec(path) ?? [];
  const format = formats.find(({ file }) => file === name);
  const isIt = ({ Address, Kind }: Page): boolean =>
    format
      ? format.for.includes(Kind) && folderOf(Address) === `/${folder}`
      : filePath(Address) === folder + name;
  // A post with no path of its own has its slug in its address, which spares working out thousands of them.
  const posts = () =>
    placement.allPosts.filter((id) => entries.get(id)?.path || path.includes(entries.get(id)?.slug ?? ""));
  const page =
    ["pages", "lists"].flatMap((key) => context.lists.read(key)).find(isIt) ??
    [...posts().map((id) => `entry:${id}`), "404", "search"].map((key) => context.page(key)).find(isIt);
  if (page) return `list ${Page.keyOf(page)} ${format ? `/${name}` : "html"} ${number}`;
  const [entry, comments] = splitCommentPage(`/${path}`) ?? [];
  const commented = entry && pageJob(context, filePath(entry));
  if (commented) return `${commented} ${comments}`;
  const later = number === 1 ? splitPaged(`/${folder}`, site.paginate_path) : undefined;
  return later && pageJob(context, later[0].slice(1) + name, later[1]);
}
