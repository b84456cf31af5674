import { folderOf, pagedAddress } from "../../content/addresses.ts";
import { escapeMarkup, Safe } from "../../themes/escaping.ts";
import { FONTS, furtherFaces, isPairName } from "../../themes/fonts.ts";
import type { PageKind } from "../../themes/manifest.ts";
import { seal, Variables } from "../../themes/variables.ts";
import type { SiteModel } from "../snapshot/model.ts";
import type { CommentView } from "./comments/parts.ts";
import { OutputFormat } from "./output-format.ts";

/** How the page that is being rendered differs from the same page seen in a list. */
export interface View {
  /** Which page of a paginated list. */
  number: number;
  /** The template's output, when a `baseof.html` is put around it. */
  inner?: string;
  /** Only where the comments may go on over further pages. */
  comments?: CommentView;
}

interface PageScope {
  readonly model: SiteModel;
  readonly variables: object;
}

/** What every `page` has, an entry or a list. docs/themes/reference.md describes each. */
export abstract class Page extends Variables {
  readonly #scope: PageScope;
  readonly #key: string;
  readonly #view: View | undefined;

  constructor(scope: PageScope, key: string, view?: View) {
    super();
    this.#scope = scope;
    this.#key = key;
    this.#view = view;
  }

  // These two are static so that templates cannot call them.
  static keyOf(page: Page): string {
    return page.#key;
  }

  static isPlain(page: Page): boolean {
    return page.#view === undefined;
  }

  /** Within the site, without the path of the site's URL. */
  abstract get Address(): string;
  abstract get Kind(): PageKind;
  abstract get Title(): string;
  abstract get LinkTitle(): string;
  abstract get Language(): string;
  abstract get Section(): string;
  abstract get Date(): string | undefined;
  abstract get Lastmod(): string | undefined;
  abstract get Summary(): string;
  abstract get ContentPreRendered(): Safe;

  get Content(): Safe {
    const inner = this.#view?.inner;
    return inner === undefined ? this.ContentPreRendered : new Safe(inner, "html");
  }

  get Fonts(): string[] {
    const { site, theme, urls } = this.#scope.model;
    const pair = [site.fonts, theme.manifest.fonts].find(isPairName);
    const faces = pair ? furtherFaces(pair, site.language, this.#view?.inner ?? "") : [];
    return faces.map(({ file }) => urls.relative(FONTS + file));
  }

  get TitleHtml(): Safe {
    return new Safe(escapeMarkup(this.LinkTitle), "html");
  }

  get Description(): string {
    return this.Summary;
  }

  /** As SuCoS spells it. */
  get LastMod(): string | undefined {
    return this.Lastmod;
  }

  get Direction(): string {
    return this.#scope.model.wordingOf(this.Language).direction;
  }

  get LanguageName(): string {
    return this.#scope.model.wordingOf(this.Language).name;
  }

  get PageNumber(): number {
    return this.#view?.number ?? 1;
  }

  get RelPermalink(): string {
    const { urls, site } = this.#scope.model;
    return urls.relative(pagedAddress(this.Address, site.paginate_path, this.PageNumber));
  }

  get Permalink(): string {
    return this.#scope.model.urls.origin + this.RelPermalink;
  }

  get OutputFormats(): OutputFormat[] {
    const { urls, formats } = this.#scope.model;
    return formats
      .filter((format) => format.for.includes(this.Kind) || (this.IsHome && format.for.includes("home")))
      .map((format) => new OutputFormat(format, urls, folderOf(this.Address)));
  }

  get IsHome(): boolean {
    return this.Kind === "home";
  }

  get IsPage(): boolean {
    return this.Kind === "single";
  }

  get IsSection(): boolean {
    return this.Kind === "section";
  }

  get Site(): unknown {
    return this.#scope.variables;
  }

  toJSON(): object {
    const { Title, Permalink, RelPermalink, Date: date, Summary, Section, Kind } = this;
    return { Title, Permalink, RelPermalink, Date: date, Summary, Section, Kind };
  }
}
seal(Page);
