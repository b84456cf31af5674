// An import keeps what the old software put after any address, such as `feed/` or `page/2/`, as one rule for each
// ending. A rule is a redirect whose source starts with `*/`, as no address does. It answers only where nothing else is.
import { MAIN_SECTION, sectionAddress } from "../addresses.ts";

/** Where a rule may lead: `*` is where the start of the address leads, and `:n` the number in its ending. */
export const ENDING_TARGETS = {
  first: "*/",
  feed: "*/index.xml",
  later: (paginatePath: string): string => `*/${paginatePath && `${paginatePath}/`}:n/`,
};

/** A rule's two ends, without their stars and first slashes. */
export type Ending = [ending: string, target: string];

const SOURCE = /^\*\/(?=.{1,60}$)(?![./])[\w./-]*(:n|:slug)?[\w./-]*$/;
const TARGET = /^\*\/(index\.xml|([\p{L}\p{N}_-]+\/)?:n\/)?$/u;
/** As in `/2013/01/05/page/2/`. */
const MOST_ENDINGS = 2;

export function isEnding({ source, url }: { source: string; url?: string | null }): boolean {
  return SOURCE.test(source) && TARGET.test(url ?? "");
}

export interface Lookup {
  endings: Ending[];
  /** The address to which an old one leads, or itself if it is published. */
  placeOf(address: string): Promise<string | undefined>;
}

/** The nearest published address to one that has an ending. */
export async function nearestTo(
  address: string,
  site: Lookup,
  depth = MOST_ENDINGS,
): Promise<string | undefined> {
  for (const [ending, target] of depth > 0 ? site.endings : []) {
    const match = patternOf(ending).exec(address);
    const start = match && address.slice(0, match.index + 1);
    // `/2099/` was no part of the home page.
    if (!start || (start === "/" && !target)) continue;
    const place = (await site.placeOf(start)) ?? (await nearestTo(start, site, depth - 1));
    if (!place) continue;
    const part = target.replace(":n", String(Number(match[1])));
    // If the main section was renamed, its redirects lead on from here.
    for (const list of place === "/" ? [place, sectionAddress(MAIN_SECTION)] : [place]) {
      const found = await site.placeOf(list + part);
      if (found) return found;
    }
    return place;
  }
  return undefined;
}

/** `:slug` is any words after a post's number, and `feed/` may name its format. */
function patternOf(ending: string): RegExp {
  if (ending === ":slug") return /(?<=\/\d+)\/[^/]+\/?$/;
  if (ending === "feed/") return /\/feed(?:\/(?:atom|rss2?|rdf))?\/?$/;
  return new RegExp(`/${ending.replace(/\/$/, "").replaceAll(".", "\\.").replace(":n", "(\\d{1,6})")}/?$`);
}
