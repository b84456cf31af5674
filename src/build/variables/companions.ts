// The other entries that an entry belongs with: the parts of its series, and its translations.
import { seal, Variables } from "../../themes/variables.ts";
import type { Page } from "./page.ts";
import type { Scope } from "./scope.ts";

/** A post's place in a series. Its getters read only as far as they are asked, so that a card may name the series alone. */
export class SeriesPart extends Variables {
  readonly #scope: Scope;
  readonly #term: string;
  readonly #post: Page;

  constructor(scope: Scope, term: string, post: Page) {
    super();
    this.#scope = scope;
    this.#term = term;
    this.#post = post;
  }

  get Title(): string {
    return this.#scope.page(this.#term).Title;
  }

  get Permalink(): string {
    return this.#scope.page(this.#term).Permalink;
  }

  get RelPermalink(): string {
    return this.#scope.page(this.#term).RelPermalink;
  }

  get Pages(): Page[] {
    return this.#scope.lists.read(`shown-${this.#term}`);
  }

  get Count(): number {
    return this.#scope.lists.count(this.#term);
  }

  get Part(): number {
    return this.Pages.indexOf(this.#post) + 1;
  }

  get Prev(): Page | undefined {
    return this.Pages[this.Part - 2];
  }

  get Next(): Page | undefined {
    return this.Pages[this.Part];
  }
}
seal(SeriesPart);

/** One version for each language, since a reader's switch and `hreflang` can name no more. `own` stands for its own. */
export function oneForEachLanguage(own: Page, versions: Page[]): Page[] {
  const byLanguage = new Map([...versions, own].map((page) => [page.Language, page]));
  if (byLanguage.size < 2) return [];
  return [...byLanguage].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, page]) => page);
}
