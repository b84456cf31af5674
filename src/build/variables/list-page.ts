import type { Category } from "../../content/catalogue/categories.ts";
import type { Section } from "../../content/sections/sections.ts";
import { singleSpaced } from "../../markdown/plain-text.ts";
import { escapeMarkup, Safe } from "../../themes/escaping.ts";
import type { PageKind } from "../../themes/manifest.ts";
import { seal } from "../../themes/variables.ts";
import type { PublicByline } from "../snapshot/site.ts";
import { type SocialLink, socialLinksOf } from "./design.ts";
import type { EntryPage } from "./entry-page.ts";
import { type Image, imageNamed } from "./images.ts";
import { addressOfList, orderOf } from "./keys.ts";
import { publishedHtml } from "./links.ts";
import { Page, type View } from "./page.ts";
import type { Scope } from "./scope.ts";
import { type SharingImage, sharingImage } from "./sharing.ts";

/** Any page that Pressrun makes itself: the home page, a section, a category, the archive and so on. */
export class ListPage extends Page {
  readonly #scope: Scope;
  readonly #key: string;
  readonly #name: string;
  readonly #numbers: number[];

  constructor(scope: Scope, key: string, view?: View) {
    super(scope, key, view);
    const [name = "", ...numbers] = key.split(":");
    this.#scope = scope;
    this.#key = key;
    this.#name = name;
    this.#numbers = numbers.map(Number);
  }

  #section(): Section | undefined {
    const { sections, mainSection } = this.#scope.model;
    if (this.#name === "home") return mainSection;
    return ["section", "term", "terms"].includes(this.#name)
      ? sections.get(this.#numbers[0] ?? 0)
      : undefined;
  }

  #category(): Category | undefined {
    if (this.#name !== "term") return undefined;
    this.#scope.facts.read(`category:${this.#numbers[1]}`);
    return this.#scope.model.categories.get(this.#numbers[1] ?? 0);
  }

  #byline(): PublicByline | undefined {
    if (this.#name !== "author") return undefined;
    this.#scope.facts.read(`byline:${this.#numbers[0]}`);
    return this.#scope.model.bylines.get(this.#numbers[0] ?? 0);
  }

  #listKey(): string {
    const { model, engine } = this.#scope;
    // The home page shows the main section, but the site's feeds carry every section that allows it.
    if (this.#name === "home") {
      if (engine.escaping === "html") return `section:${model.mainSection.id}`;
      return model.snapshot.sections.every(({ in_main_feed }) => in_main_feed) ? "posts" : "main-feed";
    }
    if (this.#name === "archive") return this.#numbers[0] ? `year:${this.#numbers[0]}` : "posts";
    return this.#name === "terms" && this.#section() === model.mainSection ? "all-terms" : this.#key;
  }

  #newest(): EntryPage | undefined {
    if (this.#name === "terms") return undefined;
    return this.#scope.lists.read(this.#listKey())[0] as EntryPage | undefined;
  }

  get Kind(): PageKind {
    return (this.#name === "terms" ? "taxonomy" : this.#name) as PageKind;
  }

  get Address(): string {
    this.#category();
    this.#byline();
    return addressOfList(this.#scope.model, this.#key);
  }

  get Title(): string {
    const { Words } = this.#scope.variables;
    switch (this.#name) {
      case "term":
        return this.#category()?.name ?? "";
      // Until the owner names it, the main section is called "Posts" in its language.
      case "section": {
        const title = this.#section()?.title;
        return (title === "Posts" ? this.#scope.model.wordingOf(this.Language).words.posts : title) ?? "";
      }
      case "author":
        return this.#byline()?.name ?? "";
      case "terms":
        return Words.categories ?? "";
      case "archive":
        return String(this.#numbers[0] ?? Words.archive);
      case "search":
        return Words.search ?? "";
      case "404":
        return Words.not_found ?? "";
      default:
        return this.#scope.variables.Title;
    }
  }

  get LinkTitle(): string {
    return this.Title;
  }

  get Language(): string {
    // The home page and the index of all categories are the whole site's.
    const isOfSection = this.#name !== "home" && this.#listKey() !== "all-terms";
    return (isOfSection && this.#section()?.language) || this.#scope.model.site.language;
  }

  get Slug(): string {
    return (this.#category() ?? this.#byline())?.slug ?? (this.#name === "section" ? this.Section : "");
  }

  get Section(): string {
    return this.#section()?.slug ?? "";
  }

  get Parent(): Page | undefined {
    return ["term", "terms"].includes(this.#name)
      ? this.#scope.page(`section:${this.#numbers[0]}`)
      : undefined;
  }

  get Summary(): string {
    if (this.#name === "home") return this.#scope.variables.Description;
    if (this.#name === "author") return singleSpaced(this.Biography);
    return (this.#name === "section" ? this.#section() : this.#category())?.description ?? "";
  }

  get Plain(): string {
    return this.Summary;
  }

  get ContentPreRendered(): Safe {
    const paragraphs = this.#name === "author" ? this.Biography.split(/\n\s*\n/) : [this.Summary];
    return new Safe(paragraphs.map((text) => text && `<p>${escapeMarkup(text)}</p>`).join("\n"), "html");
  }

  get Introduction(): Safe | undefined {
    if (this.#name !== "section" || this.PageNumber > 1) return undefined;
    const text = this.#scope.model.snapshot.introductions.bySection.get(this.#numbers[0] ?? 0);
    return text && new Safe(publishedHtml(this.#scope, text.html, text, this), "html");
  }

  get Layout(): string | undefined {
    return this.#section()?.layout || undefined;
  }

  get Order(): string {
    return orderOf(this.#scope.model, this.#section()?.id ?? 0, this.#category()?.id);
  }

  get IsSeries(): boolean {
    return this.#category()?.is_series === 1;
  }

  get Biography(): string {
    return this.#byline()?.biography ?? "";
  }

  get Picture(): Image | undefined {
    return imageNamed(this.#scope, this.#byline()?.picture ?? "");
  }

  get SocialLinks(): SocialLink[] {
    return socialLinksOf(this.#byline()?.links ?? "");
  }

  get SharingImage(): SharingImage | undefined {
    return sharingImage(this.#scope, [this.#byline()?.picture ?? ""]);
  }

  get Date(): string | undefined {
    return this.#newest()?.Date;
  }

  get Lastmod(): string | undefined {
    return this.#newest()?.Lastmod;
  }

  get Pages(): Page[] {
    const key = this.#listKey();
    const isShown = this.#scope.engine.escaping === "html" && /^(section|term|author):/.test(key);
    return this.#scope.lists.read(isShown ? `shown-${key}` : key);
  }

  get RegularPages(): Page[] {
    return this.Pages;
  }

  get Count(): number {
    return this.#scope.lists.count(this.#listKey());
  }

  get Categories(): Page[] {
    return this.#scope.lists.read(`terms:${this.#section()?.id}`);
  }

  /** For a category's own page. If each of those named every other, the site would grow by their square. */
  get FewCategories(): Page[] {
    return this.#scope.lists.read(`few-terms:${this.#section()?.id}`);
  }

  get Paginate(): number {
    return this.#section()?.page_size ?? this.#scope.model.site.posts_per_page;
  }
}
seal(ListPage);
