import { LRUCache } from "lru-cache";
import { encodeAddress } from "../content/addresses.ts";
import { decodeAddress, splitReference, withinSite } from "../content/redirects/addresses.ts";
import type { SiteBuilders } from "../publish/pool.ts";
import type { PublishedSite } from "./published-site.ts";

export type Verdict = "fine" | "missing" | "no anchor";
type Destination = "outside" | "missing" | { file: string; fragment: string };

export interface LinkingPage {
  file: string;
  /** What its relative links start from. */
  base: URL;
  ids: Set<string>;
}

const HAS_HOST = /^([a-z][a-z0-9+.-]*:|\/\/)/i;

export function isWebPage(file: string): boolean {
  return /\.html?$/.test(file);
}

/** Follows links within the live folder. It never opens a connection. */
export class LinkTester {
  readonly #published: PublishedSite;
  readonly #builders: SiteBuilders;
  readonly #site: URL;
  /** A theme repeats the same links on every page. */
  readonly #destinations = new LRUCache<string, Destination>({ max: 5000 });
  /** Of the pages that others link into, so that each is read once more at most. */
  readonly #ids = new Map<string, Set<string>>();

  constructor(published: PublishedSite, siteUrl: string, builders: SiteBuilders) {
    this.#builders = builders;
    this.#published = published;
    this.#site = new URL(siteUrl);
  }

  urlOf(file: string): URL {
    return new URL(this.#site.href + encodeAddress(file.replace(/(^|\/)index\.html$/, "$1")));
  }

  async test(link: string, page: LinkingPage): Promise<Verdict> {
    const key = link.startsWith("/") || HAS_HOST.test(link) ? `${page.base.origin} ${link}` : undefined;
    const destination = (key && this.#destinations.get(key)) || (await this.#follow(link, page.base));
    if (key) this.#destinations.set(key, destination);
    if (typeof destination === "string") return destination === "missing" ? "missing" : "fine";

    const { file, fragment } = destination;
    // What follows `:~:` is text for the browser to find.
    const anchor = fragment.slice(1).replace(/:~:.*/, "");
    if (/^(top)?$/i.test(anchor) || !isWebPage(file)) return "fine";
    const ids = file === page.file ? page.ids : await this.#idsOf(file);
    // This is the script that leads on to a comment on another page.
    if (anchor.startsWith("comment-") && ids.has("comment-pages")) return "fine";
    return ids.has(anchor) || ids.has(decodeAddress(anchor)) ? "fine" : "no anchor";
  }

  /** Redirects form no chains, so one is followed at most. */
  async #follow(link: string, base: URL, redirected = false): Promise<Destination> {
    const url = URL.parse(link, base.href);
    const inside = url && withinSite(url, this.#site);
    if (!url || !inside) return HAS_HOST.test(link) || base.host !== this.#site.host ? "outside" : "missing";
    const { address, query, fragment } = splitReference(inside);
    const answer = await this.#published.answer({ address: decodeAddress(address), query });
    if (answer && "file" in answer) return { file: answer.file, fragment };
    if (!answer || redirected) return "missing";
    return this.#follow(answer.location + (answer.location.includes("#") ? "" : fragment), url, true);
  }

  async #idsOf(file: string): Promise<Set<string>> {
    // Copied, because a slice of the page's text would keep all of it in memory.
    const ids =
      this.#ids.get(file) ??
      (await this.#builders.run("scanPage", (await this.#published.read(file)) ?? "")).ids;
    this.#ids.set(file, ids);
    return ids;
  }
}
