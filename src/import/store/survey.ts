import { isSettled } from "../../content/entries/imported.ts";
import { type Instant, now } from "../../time.ts";
import type {
  Address,
  Author,
  Belongings,
  Category,
  Entry,
  Leftovers,
  Media,
  Section,
  SiteFacts,
  Spellings,
  Warning,
} from "../items.ts";
import { Links } from "../links/resolve.ts";
import { destinationsOf } from "../links/rewrite.ts";
import { FORMATS } from "../readers/formats.ts";
import { noteIn } from "../report.ts";
import type { Source } from "../source.ts";
import type { Import } from "./context.ts";
import { Identities, type Original } from "./identity.ts";
import type { Openness } from "./openness.ts";
import { zoneFor } from "./site/zones.ts";
import type { Spool } from "./spool.ts";

/** The little of an entry that stays in memory. */
export interface Outline
  extends Pick<Entry, "key" | "kind" | "title" | "slug" | "status" | "position" | "author" | "categories"> {
  guid: string;
  isNew: boolean;
  /** The site has it already, and has it published. */
  isLive: boolean;
  /** Beside pictures and players. */
  hasText: boolean;
  /** A post that is in lists, once its date has come. */
  isListed: boolean;
  published_at: Instant | null;
  /** The slug of a post's section, if the source has sections. */
  section: string | undefined;
  permalink: Address | undefined;
  /** The address of its own that it asks for, or empty. */
  path: string;
  /** The guid of its original in Pressrun's own export, and else its key. */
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
  /** The first value that the source gave for each. */
  facts: Partial<SiteFacts>;
  spellings: Required<Spellings>;
  authors: Author[];
  /** By the source's slugs. None unless addresses are kept. */
  sections: Map<string, Section>;
  belongings: Belongings | undefined;
  leftovers: Leftovers["entries"];
  isForNewSite: boolean;
}

/**
 * Reads the source through. One that cannot be read fails here, before the site has been touched.
 * If it names a zone that the site will take, this stops and gives that, as its dates must be read in it.
 */
export async function surveySource(
  importing: Import,
  source: Source,
  arrivals: Spool<Arrival>,
  { keepAddresses, isNew, unset }: Openness,
  timezone: string,
): Promise<Survey | string> {
  const { db, site } = importing;
  const survey: Survey = {
    links: new Links(source),
    baseUrl: undefined,
    outlines: [],
    arrivals,
    categories: [],
    usedCategories: new Map(),
    media: [],
    feeds: [...(FORMATS[source.format].feeds ?? [])],
    facts: {},
    spellings: {
      lists: [],
      dates: [],
      categories: [],
      authors: [],
      listPages: [],
      listFeeds: [],
      postParts: [],
    },
    authors: [],
    sections: new Map(),
    belongings: undefined,
    leftovers: new Map(),
    isForNewSite: isNew,
  };
  const identities = await Identities.read(db, site);
  const stored = await db
    .selectFrom("entries")
    .select(["guid", "status", "deleted_at"])
    .where("entries.site_id", "=", site.id)
    .where(isSettled)
    .execute();
  const live = new Map(stored.map((one) => [one.guid, one.status === "published" && !one.deleted_at]));
  const mergedLists = new Set<Address>();

  for await (const item of source.items(timezone)) {
    survey.links.add(item);
    if (item.type === "site") {
      addFacts(survey, item);
      const zone = unset.timezone && zoneFor(survey.facts.timezone ?? "", site.timezone);
      if (zone && zone !== timezone && timezone === site.timezone) return zone;
    } else if (item.type === "belongings") survey.belongings = item;
    else if (item.type === "leftovers") survey.leftovers = item.entries;
    else if (item.type === "author") survey.authors.push(item);
    else if (item.type === "category") survey.categories.push(item);
    else if (item.type === "media") survey.media.push(item);
    else if (item.type === "warning") passOn(importing, item, survey);
    else {
      const original = identities.of(item);
      const outline = outlineOf(item, original.guid, live.get(original.guid));
      if (keepAddresses && !item.exact) keepShape(survey, outline, item);
      else if (item.section?.address && isOpen(outline)) mergedLists.add(item.section.address);
      survey.outlines.push(outline);
      if (outline.isNew) addArrival(survey, item, original);
      else leaveAlone(importing, outline, identities.hasChangedInSource(original));
      await importing.advance({ stage: "reading", done: survey.outlines.length, total: 0 });
    }
  }
  tellOfMoved(importing, survey, identities, live);
  addFacts(survey, { type: "site", spellings: { lists: [...mergedLists] } });
  return survey;
}

function addFacts(survey: Survey, item: SiteFacts): void {
  const stated = Object.entries(item).filter(([, value]) => value);
  survey.facts = { ...Object.fromEntries(stated), ...survey.facts };
  survey.baseUrl ??= item.baseUrl;
  survey.feeds.push(...(item.feeds ?? []));
  for (const name of Object.keys(survey.spellings) as (keyof Spellings)[])
    survey.spellings[name] = [...new Set([...survey.spellings[name], ...(item.spellings?.[name] ?? [])])];
}

/** Nothing is told again of an entry that the site already has. One that was left out has no outline. */
function passOn({ report }: Import, { entry, message, kind }: Warning, survey: Survey): void {
  if (kind === "public" && survey.arrivals.length === 0) return;
  const last = survey.outlines.at(-1);
  const outline = last?.key === entry?.key ? last : undefined;
  if (outline?.isNew === false) return;
  noteIn(report, entry && { name: entry.title, guid: outline?.guid })(message, kind);
}

function keepShape({ sections }: Survey, outline: Outline, { kind, section, translationOf }: Entry): void {
  outline.translationOf = translationOf;
  if (kind !== "post" || !section) return;
  outline.section = section.slug;
  if (!sections.has(section.slug)) sections.set(section.slug, section);
}

/** What the report calls an entry, and how it finds its editor. */
export function subjectOf({ title, slug, guid }: Pick<Outline, "title" | "slug" | "guid">): {
  name: string;
  guid: string;
} {
  return { name: title || slug, guid };
}

/** An import with no new entry brings back nothing else either, such as a category that was deleted since. */
export function isRepeat({ outlines, arrivals, isForNewSite }: Survey): boolean {
  return outlines.length > 0 && arrivals.length === 0 && !isForNewSite;
}

/** Whether the source has it as something that readers can see today. */
export function isOpen({ status, published_at }: Outline): boolean {
  return status === "published" && (published_at ?? "") <= now();
}

/** `isLive` is undefined for an entry that the site does not have. */
function outlineOf(entry: Entry, guid: string, isLive: boolean | undefined): Outline {
  const { key, kind, title, slug, status, position, author, categories } = entry;
  const date = entry.date ?? (status === "published" ? (entry.updated ?? new Date()) : undefined);
  const place = { section: entry.exact?.section, permalink: entry.addresses[0] };
  return {
    key,
    kind,
    title,
    slug,
    status,
    position,
    author,
    categories,
    guid,
    isNew: isLive === undefined,
    isLive: isLive === true,
    hasText: /^(?!\[?!\[|```|https?:)\S/m.test(entry.body),
    isListed: kind === "post" && status === "published" && !entry.fields?.unlisted,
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

function leaveAlone({ report }: Import, outline: Outline, hasChanged: boolean): void {
  report.existing++;
  if (!hasChanged) return;
  const note = noteIn(report, subjectOf(outline));
  if (outline.isLive && outline.status !== "published")
    note("It is public here, but is no longer public in the source.", "withdrawn");
  else note("It has changed in the source since it was imported. The site’s version was kept.", "left-out");
}

/** A file that was moved to a private folder arrives as another entry, and its earlier self is still public. */
function tellOfMoved(
  { report }: Import,
  { outlines }: Survey,
  identities: Identities,
  live: Map<string, boolean>,
): void {
  const inSource = new Set(outlines.map(({ guid }) => guid));
  const leftBehind = identities.byTitle(
    [...live.keys()].filter((guid) => live.get(guid) && !inSource.has(guid)),
  );
  for (const { isNew, status, title } of outlines) {
    const guid = isNew && status !== "published" && leftBehind(title);
    const message = "It is public here, but the source now has only a private one of this title.";
    if (guid) noteIn(report, { name: title, guid })(message, "withdrawn");
  }
}
