import { LRUCache } from "lru-cache";
import type { CountedSite } from "../../audience/views/counter.ts";
import { HOST_REMEMBERS_MS } from "../../content/sites/privacy.ts";
import { type Directory, isServed, type Standing } from "./directory.ts";

/**
 * All that the host keeps of a site from one request to the next. What is published is no part of it:
 * each request looks at the live files, and so sees a publish at once, whichever process made it.
 */
export interface HostedSite {
  /** It names the live folder. */
  readonly slug: string;
  readonly standing: Standing;
  /** Set while its views are counted. */
  readonly counted: CountedSite | undefined;
  /** The path of the site's URL, as last seen there. */
  basePath: string;
}

/** A site that may be served costs a look-up a second, however many read it. */
export function hostedSites(directory: Directory): (slug: string) => HostedSite | Promise<HostedSite> {
  const recent = new LRUCache<string, HostedSite>({
    max: 10_000,
    ttl: HOST_REMEMBERS_MS,
    noDeleteOnStaleGet: true,
    ignoreFetchAbort: true,
    fetchMethod: async (slug, last) => ({
      slug,
      standing: await directory.standing(slug),
      counted: directory.counted(slug),
      basePath: last?.basePath ?? "/",
    }),
  });
  return (slug) => {
    const site = recent.get(slug);
    return site && isServed(site.standing) ? site : recent.forceFetch(slug, { forceRefresh: true });
  };
}
