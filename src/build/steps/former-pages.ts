// The later pages that lists had under an earlier page size or word for them, and the page that has their posts now.
import { pagedAddress } from "../../content/addresses.ts";
import { formerPagingOf, type Paging } from "../../content/redirects/paging.ts";
import type { Context } from "../context.ts";
import { ListPage } from "../variables/list-page.ts";
import { Page } from "../variables/page.ts";

type Move = [from: string, to: string];

/** A list as it is published. */
interface List {
  page: Page;
  /** Where its pages are. An author who wrote all of the main section may go on in that. */
  address: string;
  pages: number;
  size: number;
  /** Only for a list that any theme is likely to split. */
  posts: number | undefined;
  wroteAll: boolean;
}

export class FormerPages {
  readonly #context: Context;
  readonly #isTaken: (address: string) => boolean;
  /** Oldest first, so that the last use of an address decides where it leads. */
  readonly #pagings: Paging[];
  readonly #lists = new Map<string, List>();

  constructor(context: Context, isTaken: (address: string) => boolean) {
    this.#context = context;
    this.#isTaken = isTaken;
    this.#pagings = formerPagingOf(context.model.site).reverse();
  }

  /** Those of every list, and of every page that its template splits. Some are still published. */
  *all(): Generator<Move> {
    if (this.#pagings.length === 0) return;
    for (const page of ["lists", "pages"].flatMap((key) => this.#context.lists.read(key)))
      yield* this.of(Page.keyOf(page), page.Address);
  }

  /** Those of one list, up to the number `most`, under its address or an earlier one. */
  *of(key: string, address: string, most = Infinity): Generator<Move> {
    const { paginate_path } = this.#context.model.site;
    for (const paging of this.#pagings) {
      const list = this.#lists.get(key) ?? this.#read(key);
      const { count, step } = this.#formerly(list, paging);
      for (let number = 2; number <= Math.min(count, most); number++) {
        const now = Math.min(list.pages, Math.floor(((number - 1) * step) / list.size) + 1);
        const to = now > 1 ? pagedAddress(list.address, paginate_path, now) : list.page.Address;
        yield [pagedAddress(address, paging.path, number), to];
      }
    }
  }

  /** How many pages a list had, and how many posts each. No row knows what the theme did, so this errs on the high side. */
  #formerly({ page, pages, size, posts, wroteAll }: List, paging: Paging): { count: number; step: number } {
    const sectionNamed = (slug: string) => paging.sections.find((section) => section.slug === slug);
    const split = page instanceof ListPage && page.Section ? sectionNamed(page.Section) : paging;
    const isUnsplit = pages === 1 && (posts === undefined || posts > size);
    const wentOnInMain = wroteAll && sectionNamed(this.#context.model.mainSection.slug)?.size === paging.size;
    if (!split || isUnsplit || wentOnInMain) return { count: 1, step: size };

    // A home page may list more than its section, and a theme may choose other posts, or a size of its own.
    const off =
      posts === undefined || page.IsHome ? Infinity : Math.abs(pages - Math.max(1, Math.ceil(posts / size)));
    const then = page.IsSection ? split.posts : Math.min(posts ?? 0, split.posts);
    if (off === 0) return { count: Math.ceil(then / split.size), step: split.size };
    const most = Math.ceil(Math.min(Math.max(pages * size, posts ?? 0), paging.posts) / split.size);
    // While a new post adds a page, the two are off by one. That must not move every redirect and back.
    return { count: Math.max(most, Math.min(pages, paging.posts)), step: off > 1 ? size : split.size };
  }

  #read(key: string): List {
    const { lists, model } = this.#context;
    const page = this.#context.page(key);
    const main = `section:${model.mainSection.id}`;
    const isOfPosts = page instanceof ListPage && /^(home|section|term|author)/.test(key);
    const size = page instanceof ListPage ? page.Paginate : model.site.posts_per_page;
    const posts = isOfPosts ? page.Count : undefined;
    const wroteAll =
      page.Kind === "author" &&
      posts === lists.count(main) &&
      lists.read(key).every((post) => post.Section === model.mainSection.slug);
    const isSameSize = size === (model.mainSection.page_size ?? size);
    const goesOnInMain = wroteAll && isSameSize && this.#pagesAt(page.Address) === 1;
    const { Address: address } = goesOnInMain ? this.#context.page(main) : page;
    const list = { page, address, pages: this.#pagesAt(address), size, posts, wroteAll };
    this.#lists.set(key, list);
    return list;
  }

  #pagesAt(address: string): number {
    let pages = 1;
    while (this.#isTaken(pagedAddress(address, this.#context.model.site.paginate_path, pages + 1))) pages++;
    return pages;
  }
}
