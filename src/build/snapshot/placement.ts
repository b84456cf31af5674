import { filePath, type Urls } from "../../content/addresses.ts";
import type { Section } from "../../content/sections/sections.ts";
import { wallClock } from "../../time.ts";
import type { PlacedEntry } from "./entries.ts";

interface PlacingSite {
  site: { timezone: string; home_page_id: number | null };
  sections: Map<number, Pick<Section, "post_order">>;
  urls: Urls;
  categoryOrder(a: number, b: number): number;
  addressOf(entry: PlacedEntry): string;
}

const RELATED = 3;
/** One more, since the previous post has a link of its own. */
const CANDIDATES = RELATED + 1;

/** Which entries are in which list, by id. Lists of posts are newest first, and have none that is unlisted. */
export class Placement {
  /** These three are all that is published, the unlisted too. */
  readonly all: number[];
  readonly allPosts: number[];
  readonly allPages: number[];
  /** The posts and pages that readers may come upon. */
  readonly listed: number[];
  readonly posts: number[] = [];
  readonly navigation: number[];
  readonly pinned: Set<number>;
  /** What search engines are told of: the listed entries that are no copy of one elsewhere. */
  readonly sitemap: { posts: number[]; pages: number[] };
  readonly bySection = new Map<number, number[]>();
  /** By section and then by category, in the order of the categories' names. */
  readonly byCategory = new Map<number, Map<number, number[]>>();
  readonly byAuthor = new Map<number, number[]>();
  readonly byYear = new Map<number, number[]>();
  /** For the sections that are ordered by hand: their posts, last first. */
  readonly #byHand = new Map<number, number[]>();
  /** By the id of the original, which need not be public itself. */
  readonly #versions = new Map<number, number[]>();
  readonly #indexInSection = new Map<number, number>();
  readonly #related: Map<number, number[]>;

  constructor(entries: PlacedEntry[], model: PlacingSite) {
    entries.sort(newestFirst);
    const posts = entries.filter((entry) => entry.section_id !== null);
    const pages = entries.filter((entry) => entry.section_id === null);
    pages.sort((a, b) => a.position - b.position || a.id - b.id);
    this.all = idsOf(entries);
    this.allPosts = idsOf(posts);
    this.allPages = idsOf(pages);
    this.listed = idsOf(entries.filter(isListed));
    this.navigation = idsOf(pages.filter((page) => page.show_in_nav && isListed(page)));
    this.pinned = new Set(idsOf(posts.filter((post) => post.pinned)));
    this.#related = relatedPosts(posts);

    const hidden = hiddenByPages(pages, posts, model);
    const isOriginal = (entry: PlacedEntry): boolean =>
      isListed(entry) &&
      !hidden.has(entry) &&
      (!entry.canonical_url || entry.canonical_url === model.urls.absolute(model.addressOf(entry)));
    this.sitemap = { posts: idsOf(posts.filter(isOriginal)), pages: idsOf(pages.filter(isOriginal)) };

    for (const post of posts.filter(isListed)) this.#placePost(post, model.site.timezone);
    for (const [section, lists] of this.byCategory) {
      this.byCategory.set(section, new Map([...lists].sort(([a], [b]) => model.categoryOrder(a, b))));
    }
    for (const [section, { post_order }] of model.sections)
      if (post_order === "manual") this.#orderByHand(section, posts);
    this.#linkTranslations(entries.filter(isListed));
  }

  /** Some of a section's posts, in the order that its owner gave them. */
  byHand(ids: number[]): number[] {
    return ids.toSorted((a, b) => (this.#indexInSection.get(b) ?? 0) - (this.#indexInSection.get(a) ?? 0));
  }

  /** The listed entries that say the same as one in other languages, and itself. Most have none. */
  versionsOf(entry: Pick<PlacedEntry, "id" | "translation_of">): number[] {
    const versions = this.#versions.get(entry.translation_of ?? entry.id) ?? [];
    return versions.includes(entry.id) ? versions : [];
  }

  /** The posts on either side of one, within its section, and others that are related to it. */
  around(entry: Pick<PlacedEntry, "id" | "section_id">): {
    next: number | undefined;
    previous: number | undefined;
    related: number[];
  } {
    const index = this.#indexInSection.get(entry.id);
    const section = entry.section_id ?? 0;
    const posts = index === undefined ? [] : (this.#byHand.get(section) ?? this.bySection.get(section) ?? []);
    const at = index ?? 0;
    const previous = posts[at + 1];
    const related = (this.#related.get(entry.id) ?? []).filter((id) => id !== previous).slice(0, RELATED);
    return { next: posts[at - 1], previous, related };
  }

  #placePost(post: PlacedEntry, timezone: string): void {
    const section = post.section_id ?? 0;
    this.posts.push(post.id);
    this.#indexInSection.set(post.id, add(this.bySection, section, post.id) - 1);
    add(this.byYear, Number(wallClock(post.published_at, timezone).slice(0, 4)), post.id);
    if (post.byline_id !== null) add(this.byAuthor, post.byline_id, post.id);
    const categories = this.byCategory.get(section) ?? new Map<number, number[]>();
    this.byCategory.set(section, categories);
    for (const category of post.category_ids) add(categories, category, post.id);
  }

  /** The sort is stable, so ties stay newest first, and a new post, at position 0, leads. */
  #orderByHand(section: number, posts: PlacedEntry[]): void {
    const own = posts.filter((post) => post.section_id === section && isListed(post));
    const ids = idsOf(own.sort((a, b) => a.position - b.position)).reverse();
    this.#byHand.set(section, ids);
    for (const [index, id] of ids.entries()) this.#indexInSection.set(id, index);
  }

  #linkTranslations(entries: PlacedEntry[]): void {
    for (const { id, translation_of } of entries)
      if (translation_of !== null) add(this.#versions, translation_of, id);
    for (const { id, translation_of } of entries)
      if (translation_of === null) this.#versions.get(id)?.push(id);
  }
}

/** The entries whose file a page has taken. Slugs are unique, so only a path or the home page can do that. */
function hiddenByPages(pages: PlacedEntry[], posts: PlacedEntry[], model: PlacingSite): Set<PlacedEntry> {
  const home = pages.filter(({ id }) => id === model.site.home_page_id);
  const entries = [...pages, ...posts];
  if (home.length === 0 && !entries.some(({ path }) => path)) return new Set();
  const fileOf = (entry: PlacedEntry): string => filePath(model.addressOf(entry));
  const owners = new Map([...pages, ...home].map((page) => [fileOf(page), page]));
  return new Set(entries.filter((entry) => (owners.get(fileOf(entry)) ?? entry) !== entry));
}

/**
 * For each post, the nearest older ones that share a category. Only older ones, so that a new post changes
 * no other's. One pass from the oldest, which remembers where each category's last few were.
 */
function relatedPosts(posts: PlacedEntry[]): Map<number, number[]> {
  const related = new Map<number, number[]>();
  const latest = new Map<number, number[]>();
  for (let at = posts.length - 1; at >= 0; at--) {
    const post = posts[at] as PlacedEntry;
    const places: number[] = [];
    for (const category of post.category_ids) {
      const last = latest.get(category) ?? [];
      for (const place of last) if (!places.includes(place)) places.push(place);
      if (isListed(post)) latest.set(category, [at, ...last.slice(0, CANDIDATES - 1)]);
    }
    const nearest = places.sort((a, b) => a - b).slice(0, CANDIDATES);
    related.set(post.id, idsOf(nearest.map((place) => posts[place] as PlacedEntry)));
  }
  return related;
}

function isListed(entry: PlacedEntry): boolean {
  return !entry.unlisted;
}

function idsOf(entries: PlacedEntry[]): number[] {
  return entries.map((entry) => entry.id);
}

/** Ties go by id, so that no post repeats across pages. */
function newestFirst(a: PlacedEntry, b: PlacedEntry): number {
  if (a.published_at === b.published_at) return b.id - a.id;
  return a.published_at < b.published_at ? 1 : -1;
}

function add(lists: Map<number, number[]>, key: number, id: number): number {
  const list = lists.get(key) ?? [];
  if (list.length === 0) lists.set(key, list);
  return list.push(id);
}
