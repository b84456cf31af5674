import { isSettled } from "../../content/entries/imported.ts";
import type { Instant } from "../../time.ts";
import type { Address, Belongings, Category, Entry, Media } from "../items.ts";
import { Links } from "../links/resolve.ts";
import { destinationsOf } from "../links/rewrite.ts";
import { FORMATS } from "../readers/formats.ts";
import { warnAbout } from "../report.ts";
import type { Source } from "../source.ts";
import type { Import } from "./context.ts";
import { Identities, type Original } from "./identity.ts";
import type { Spool } from "./spool.ts";

/** The little of an entry that stays in memory. */
export interface Outline extends Pick<Entry, "key" | "kind" | "title" | "slug" | "status" | "position"> {
  guid: string;
  isNew: boolean;
  published_at: Instant | null;
  /** The slug of a post's section, if the source has sections. */
  section: string | undefined;
  permalink: Address | undefined;
  /** The address of its own that it asks for, or empty. */
  path: string;
  /** The guid of its original. */
  translationOf: string | undefined;
}

/** An entry that the site does not have yet. */
export interface Arrival {
  entry: Entry;
  original: Original;
  /** Of the links and images in its text. */
  destinations: string[];
}

/** All that must be known of a source before its first entry can be stored. */
export interface Survey {
  links: Links;
  baseUrl: string | undefined;
  /** In the source's order, with those that the site already has. */
  outlines: Outline[];
  arrivals: Spool<Arrival>;
  categories: Category[];
  /** The categories that new posts are in, and whether a published one is. */
  usedCategories: Map<string, boolean>;
  media: Media[];
  feeds: Address[];
  belongings: Belongings | undefined;
}

/** Reads the source through. One that cannot be read fails here, before the site has been touched. */
export async function surveySource(
  importing: Import,
  source: Source,
  arrivals: Spool<Arrival>,
): Promise<Survey> {
  const { db, site, report } = importing;
  const survey: Survey = {
    links: new Links(source),
    baseUrl: undefined,
    outlines: [],
    arrivals,
    categories: [],
    usedCategories: new Map(),
    media: [],
    feeds: [...(FORMATS[source.format].feeds ?? [])],
    belongings: undefined,
  };
  const identities = await Identities.read(db, site);
  const stored = await db
    .selectFrom("entries")
    .select("guid")
    .where("entries.site_id", "=", site.id)
    .where(isSettled)
    .execute();
  const guids = new Set(stored.map(({ guid }) => guid));
  let knownKey: string | undefined;

  for await (const item of source.items()) {
    survey.links.add(item);
    if (item.type === "site") {
      survey.baseUrl ??= item.baseUrl;
      survey.feeds.push(...(item.feeds ?? []));
    } else if (item.type === "belongings") survey.belongings = item;
    else if (item.type === "category") survey.categories.push(item);
    else if (item.type === "media") survey.media.push(item);
    else if (item.type === "warning") {
      if (!item.entry) report.warnings.push(item.message);
      else if (item.entry.key !== knownKey) warnAbout(report, item.entry.title, item.message);
    } else if (item.type === "entry") {
      const original = identities.of(item);
      survey.outlines.push(outlineOf(item, original.guid, !guids.has(original.guid)));
      if (guids.has(original.guid)) {
        knownKey = item.key;
        leaveAlone(importing, item, identities.hasChangedInSource(original));
      } else addArrival(survey, item, original);
      await importing.advance({ stage: "reading", done: survey.outlines.length, total: 0 });
    }
  }
  return survey;
}

/** An import with no new entry brings back nothing else either, such as a category that was deleted since. */
export function isRepeat({ outlines, arrivals }: Survey): boolean {
  return outlines.length > 0 && arrivals.length === 0;
}

function outlineOf(entry: Entry, guid: string, isNew: boolean): Outline {
  const { key, kind, title, slug, status, position } = entry;
  const date = entry.date ?? (status === "published" ? (entry.updated ?? new Date()) : undefined);
  const place = { section: entry.exact?.section, permalink: entry.addresses[0] };
  return {
    key,
    kind,
    title,
    slug,
    status,
    position,
    guid,
    isNew,
    published_at: date?.toISOString() ?? null,
    ...place,
    path: entry.exact?.columns.path ?? "",
    translationOf: entry.exact?.translationOf,
  };
}

function addArrival({ arrivals, usedCategories }: Survey, entry: Entry, original: Original): void {
  arrivals.add({ entry, original, destinations: destinationsOf(entry.body) });
  for (const name of entry.kind === "post" ? entry.categories : []) {
    usedCategories.set(name, usedCategories.get(name) || entry.status === "published");
  }
}

function leaveAlone({ report }: Import, { title, slug }: Entry, hasChanged: boolean): void {
  report.existing++;
  if (!hasChanged) return;
  const message = "It has changed in the source since it was imported. The site’s version was kept.";
  warnAbout(report, title || slug, message);
}
