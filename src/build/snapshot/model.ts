import { entryAddress, siteUrl, Urls } from "../../content/addresses.ts";
import type { Category } from "../../content/catalogue/categories.ts";
import type { Section } from "../../content/sections/sections.ts";
import { SETTINGS } from "../../content/sites/fields.ts";
import { type Format, formatsOf } from "../../themes/formats.ts";
import { Theme } from "../../themes/theme.ts";
import { type Wording, wordingOf } from "../../themes/words.ts";
import { columnsOf, type PlacedEntry, type PublicEntry } from "./entries.ts";
import { Placement } from "./placement.ts";
import type { Catalogue, MediaFile, PublicByline, Snapshot } from "./site.ts";

/** How far a change to some entries reaches. Each level includes those before it. */
export type Reach = "text" | "card" | "placement";

/** A site as its readers may see it, kept in memory from one publish to the next. */
export class SiteModel {
  readonly snapshot: Omit<Snapshot, "entries" | "ids">;
  readonly urls: Urls;
  readonly theme: Theme;
  readonly formats: Format[];
  readonly entries: Map<number, PublicEntry>;
  readonly sections: Map<number, Section>;
  readonly mainSection: Section;
  categories = new Map<number, Category>();
  /** In the order of their names. */
  bylines = new Map<number, PublicByline>();
  readonly media: Map<string, MediaFile>;
  readonly #addresses = new WeakMap<PlacedEntry, string>();
  readonly #numbers = new Map<number, number>();
  readonly #wordings = new Map<string, Wording>();
  #categoryRanks = new Map<number, number>();
  #lastId = 0;
  #placement: Placement | undefined;

  constructor({ entries, ids, ...snapshot }: Snapshot, urls?: Urls, placement?: Placement) {
    const { slug, main_section } = snapshot.site;
    const main = snapshot.sections.find((section) => section.slug === main_section);
    if (!main) throw new Error(`The site ${slug} has no section ${main_section}.`);
    this.snapshot = snapshot;
    this.urls = urls ?? new Urls(siteUrl(snapshot.installation, snapshot.site));
    this.theme = new Theme(snapshot.site.theme, snapshot.themeFiles);
    this.formats = formatsOf(this.theme.manifest);
    this.entries = byId(entries);
    this.sections = byId(snapshot.sections);
    this.mainSection = main;
    this.setCatalogue(snapshot);
    this.media = new Map(snapshot.media.map((file) => [file.name, file]));
    this.#placement = placement;
    this.addIds(ids);
  }

  setCatalogue({ categories, bylines, menus, redirects }: Catalogue): void {
    Object.assign(this.snapshot, { categories, bylines, menus, redirects });
    this.categories = byId(categories);
    this.#categoryRanks = new Map(byName(categories, this.site).map(({ id }, rank) => [id, rank]));
    this.bylines = byId(byName(bylines, this.site));
    this.#placement = undefined;
  }

  /** Compares categories, given by id, as the site's language orders their names. */
  readonly categoryOrder = (a: number, b: number): number =>
    (this.#categoryRanks.get(a) ?? 0) - (this.#categoryRanks.get(b) ?? 0);

  setMedia(files: MediaFile[]): void {
    this.snapshot.media = files;
    this.media.clear();
    for (const file of files) this.media.set(file.name, file);
  }

  get lastId(): number {
    return this.#lastId;
  }

  addIds(ids: number[]): void {
    for (const id of ids) this.#numbers.set(id, this.#numbers.size + 1);
    this.#lastId = ids.at(-1) ?? this.#lastId;
  }

  /**
   * An entry's place among all that the site has, drafts and trash included. Only a purge changes it,
   * and unlike its id it is the same in any installation, so published files may use it.
   */
  numberOf(id: number): number {
    return this.#numbers.get(id) ?? 0;
  }

  get site(): Snapshot["site"] {
    return this.snapshot.site;
  }

  get placement(): Placement {
    this.#placement ??= new Placement([...this.entries.values()], this);
    return this.#placement;
  }

  /** None while the page that was chosen is not public. */
  get homePage(): PublicEntry | undefined {
    return this.entries.get(this.site.home_page_id ?? 0);
  }

  languageOf({ language, section_id }: Pick<PublicEntry, "language" | "section_id">): string {
    return language || this.sections.get(section_id ?? 0)?.language || this.site.language;
  }

  wordingOf(language: string): Wording {
    let wording = this.#wordings.get(language);
    if (!wording) {
      wording = wordingOf(language, this.theme.manifest);
      this.#wordings.set(language, wording);
    }
    return wording;
  }

  addressOf(entry: PlacedEntry): string {
    let address = this.#addresses.get(entry);
    if (!address) {
      address = entryAddress(this.site, entry, this.sections.get(entry.section_id ?? 0)?.slug);
      this.#addresses.set(entry, address);
    }
    return address;
  }

  /** Takes in the entries that changed. An id that is not among `fresh` is no longer public. */
  update(ids: number[], fresh: PublicEntry[]): Reach {
    const updated = byId(fresh);
    let reach: Reach = "text";
    for (const id of ids) {
      const [before, after] = [this.entries.get(id), updated.get(id)];
      if (after) this.entries.set(id, after);
      else this.entries.delete(id);
      if (placeOf(before) !== placeOf(after) || before?.position !== after?.position) reach = "placement";
      else if (reach === "text" && cardOf(before) !== cardOf(after)) reach = "card";
    }
    if (reach === "placement") this.#placement = undefined;
    return reach;
  }
}

/** A position shows only in the order of lists, so an entry that merely shifts is not rendered again. */
const PLACE = columnsOf("place").filter((column) => column !== "position");
const CARD = columnsOf("card");
const TEXT_SETTINGS = SETTINGS.filter(({ affects }) => affects === "text");

/** What decides which lists an entry is in, and where. */
export function placeOf(entry: PlacedEntry | undefined): string {
  return entry ? JSON.stringify([PLACE.map((column) => entry[column]), entry.category_ids.toSorted()]) : "";
}

/** What else templates can read of an entry without reading its text. */
export function cardOf(entry: PublicEntry | undefined): string {
  return entry ? JSON.stringify(CARD.map((column) => entry[column])) : "";
}

/** Changes whenever an entry's rendered text may. */
export function textKey(entry: PublicEntry, model: SiteModel): string {
  const settings = TEXT_SETTINGS.map(({ name }) => model.site[name]);
  return `${entry.version} ${entry.updated_at} ${entry.published_at} ${model.languageOf(entry)} ${settings}`;
}

function byName<T extends { name: string; slug: string }>(rows: T[], { language }: Snapshot["site"]): T[] {
  const { compare } = new Intl.Collator([language, "en"], { numeric: true });
  return rows.toSorted((a, b) => compare(a.name, b.name) || (a.slug < b.slug ? -1 : 1));
}

function byId<T extends { id: number }>(rows: T[]): Map<number, T> {
  return new Map(rows.map((row) => [row.id, row]));
}
