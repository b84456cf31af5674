// The lists and feeds that the old software generated, and the nearest thing to each here.
import {
  ARCHIVE,
  authorAddress,
  categoriesAddress,
  categoryAddress,
  sectionAddress,
} from "../../../content/addresses.ts";
import { sourcesMatching, splitReference } from "../../../content/redirects/addresses.ts";
import { ENDING_TARGETS, isEnding } from "../../../content/redirects/endings.ts";
import type { Move } from "../../../content/redirects/moves.ts";
import type { Section } from "../../../content/sections/sections.ts";
import { now, wallClock } from "../../../time.ts";
import type { Address } from "../../items.ts";
import { noteIn } from "../../report.ts";
import type { Import } from "../context.ts";
import type { Layout } from "../media/relink.ts";
import type { Adoption } from "../site/adoption.ts";
import type { Outline } from "../survey.ts";
import type { OldAddresses } from "./old-addresses.ts";

const FEED = "index.xml";

/** Where an old address leads. With a section's slug, or a category's or author's name, it follows that record. */
interface Nearest {
  address: string;
  section?: string;
  category?: string;
  author?: string;
}

/** Only what has a listed post gets a redirect, since one would tell of a draft's tags, author or date. */
export class OldLists {
  readonly #importing: Import;
  readonly #layout: Layout;
  readonly #main: string;
  readonly #nearest = new Map<Address, Nearest>();

  constructor(importing: Import, layout: Layout, adoption: Adoption | undefined) {
    this.#importing = importing;
    this.#layout = layout;
    this.#main = importing.site.main_section;
    const { feeds, spellings, outlines } = layout.survey;
    this.#add(feeds, { address: `/${FEED}` });
    if (!adoption) return;
    const today = now();
    const posts = outlines.filter((one) => one.isListed && (one.published_at ?? today) <= today);
    for (const { address, slug } of adoption.sections) this.#addSection(address, slug);
    for (const address of spellings.lists) {
      if (/archiv/i.test(address)) this.#add([address], { address: ARCHIVE });
      else this.#addSection(address, this.#main);
    }
    this.#addFeeds("/", "/");
    this.#addCategories(posts);
    this.#addAuthors(posts);
    this.#addDates(posts);
  }

  at(address: Address): Nearest | undefined {
    const sources = sourcesMatching(splitReference(address));
    return sources.map((source) => this.#nearest.get(source)).find(Boolean);
  }

  /** Claims the addresses now, and gives their redirects once the sections have ids. */
  claim(oldAddresses: OldAddresses): (sections: Section[]) => Move[] {
    const { categories, bylines, places } = this.#layout;
    const warn = noteIn(this.#importing.report);
    const claimed = [...this.#nearest].flatMap(([address, nearest]) => {
      // A page that stood in for a list, as for WordPress's posts page, has its own redirect.
      if (
        oldAddresses.isKept(address) ||
        (nearest.section === this.#main && !nearest.category && places.occupied.has(address))
      )
        return [];
      return oldAddresses.claim([address], nearest.address, warn).map((source) => ({ source, ...nearest }));
    });
    return (sections) => [
      ...claimed.flatMap(({ source, address, section, category = "", author }): Move[] => {
        const byline_id = author && bylines.knownAs(author)?.id;
        if (author) return byline_id ? [{ source, byline_id }] : [];
        const section_id = sections.find(({ slug }) => slug === section)?.id;
        const [category_id = null] = categories.idsOf([category]);
        return [section_id ? { source, section_id, category_id } : { source, url: address }];
      }),
      ...this.#endings(),
    ];
  }

  /** One rule for each ending, in place of a row for every post and list. */
  #endings(): Move[] {
    const { listPages, listFeeds, postParts, dates } = this.#layout.survey.spellings;
    const days = dates.some((pattern) => pattern.endsWith(":month/:day/")) ? [":n/"] : [];
    const { feed, first, later } = ENDING_TARGETS;
    const rules = new Map([
      ...[...postParts, ...days].map((ending) => [ending, first] as const),
      ...listPages.map((ending) => [ending, later(this.#importing.site.paginate_path)] as const),
      ...listFeeds.map((ending) => [ending, feed] as const),
    ]);
    return [...rules].map(([ending, url]) => ({ source: `*/${ending}`, url })).filter(isEnding);
  }

  #add(addresses: Address[], nearest: Nearest): void {
    for (const address of addresses)
      if (address !== "/" && !this.#nearest.has(address)) this.#nearest.set(address, nearest);
  }

  /** The feeds of a list that moves are published with its redirect. One that stays has no redirect. */
  #addFeeds(old: Address, address: string): void {
    if (old !== address) return;
    const feeds = this.#layout.survey.spellings.listFeeds.map((ending) => old + ending);
    this.#add(feeds, { address: address + FEED });
  }

  #addSection(old: Address | undefined, section: string): void {
    if (!old) return;
    this.#add([old], { address: sectionAddress(section), section });
    this.#addFeeds(old, sectionAddress(section));
  }

  #addCategories(posts: Outline[]): void {
    const { survey, categories } = this.#layout;
    const listed = new Map(
      posts.flatMap((post) => post.categories.map((name) => [name.toLowerCase(), name])),
    );
    const used = new Set([...survey.usedCategories.keys()].map((name) => name.toLowerCase()));
    // One that no post has tells no secret.
    const declared = survey.categories.filter(
      ({ name }) => listed.has(name.toLowerCase()) || !used.has(name.toLowerCase()),
    );
    for (const { name } of declared) listed.delete(name.toLowerCase());
    const named = [...listed.values()].map((name) => ({ name, slug: undefined, addresses: [] }));
    for (const { name, slug, addresses } of [...declared, ...named]) {
      const old = addresses.length > 0 ? addresses : spelled(survey.spellings.categories, name, slug);
      const section = categories.sectionOf(name);
      const address = categoryAddress(section, categories.slugOf(name), this.#main);
      this.#add(old, { address, section, category: name });
      for (const one of old) this.#addFeeds(one, address);
    }
    if (!posts.some((post) => post.categories.length > 0)) return;
    const indexes = survey.spellings.categories.flatMap((one) => /^(\/[^:?]+\/):\w+\/$/.exec(one)?.[1] ?? []);
    const free = indexes.filter((address) => !this.#layout.places.occupied.has(address));
    this.#add(free, { address: categoriesAddress(this.#main, this.#main) });
  }

  #addAuthors(posts: Outline[]): void {
    const { survey, bylines } = this.#layout;
    const described = new Map(survey.authors.map((author) => [author.name, author]));
    for (const name of new Set(posts.flatMap(({ author }) => author || []))) {
      const { addresses = [], slug } = described.get(name) ?? {};
      const old = addresses.length > 0 ? addresses : spelled(survey.spellings.authors, name, slug);
      const byline = bylines.knownAs(name);
      const address = byline ? authorAddress(byline.slug ?? "") : sectionAddress(this.#main);
      this.#add(old, byline ? { address, author: name } : { address, section: this.#main });
      for (const one of old) this.#addFeeds(one, address);
    }
  }

  /** A row for each day would be nearly one for each post, so days are left to a rule. */
  #addDates(posts: Outline[]): void {
    const { timezone } = this.#importing.site;
    const patterns = this.#layout.survey.spellings.dates.filter((pattern) => !pattern.includes(":day"));
    const dates = patterns.length > 0 ? posts.flatMap(({ published_at }) => published_at ?? []) : [];
    for (const date of new Set(dates.map((one) => wallClock(one, timezone).slice(0, 7)))) {
      const [year = "", month = ""] = date.split("-");
      const old = patterns.map((pattern) =>
        pattern
          .replace(":year", year)
          .replace(":month", month)
          .replace(":i_month", String(Number(month))),
      );
      this.#add(old, { address: `${ARCHIVE}${year}/` });
    }
  }
}

function spelled(patterns: Address[], name: string, slug?: string): Address[] {
  const usual = name
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\p{M}\s._-]/gu, "")
    .trim()
    .replace(/\s+/g, "-");
  return patterns.flatMap((pattern) => {
    const part = pattern.includes(":name") ? name : (slug ?? usual);
    return part && !/[?#]/.test(part) ? pattern.replace(/:slug|:name/, () => part) : [];
  });
}
