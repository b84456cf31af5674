// The rules that an import left for endings such as `feed/`, and what a static host can be told of them.
import { ENDING_TARGETS, type Ending, isEnding } from "../../content/redirects/endings.ts";
import { formerPagingOf } from "../../content/redirects/paging.ts";
import type { Context } from "../context.ts";

type IsTaken = (address: string) => boolean;

/** The host tries each on every address that it does not find. */
const MOST_RULES = 40;
const MOST_HOME_PAGES = 10;

/** The longest first, so that `page/2/` is not read as `2/`. */
export function endingsOf({ facts, model }: Context): Ending[] {
  facts.read("redirects");
  // A rule was stored with the word that later pages had then.
  const later = ENDING_TARGETS.later(model.site.paginate_path);
  return model.snapshot.redirects
    .filter(isEnding)
    .slice(0, MOST_RULES)
    .map(({ source, url }): Ending => [source.slice(2), (url?.includes(":n") ? later : (url ?? "")).slice(2)])
    .sort(([a], [b]) => b.length - a.length);
}

/** For the built-in host: `index.xml` after a list's later page, present or former, leads to the list's feed. */
export function feedEndings({ model: { site } }: Context): Ending[] {
  const words = new Set([site.paginate_path, ...formerPagingOf(site).map(({ path }) => path)]);
  return [...words]
    .sort((a, b) => b.length - a.length)
    .map((word) => [`${ENDING_TARGETS.later(word).slice(2)}index.xml`, "index.xml"]);
}

/** The built-in host follows the rules for endings. Other hosts are told of each moved list's feeds. */
export function* oldFeeds(
  context: Context,
  endings: Ending[],
  moves: Map<string, string>,
  isTaken: IsTaken,
): Generator<[string, string]> {
  const feeds = endings.filter(([, target]) => target === "index.xml");
  for (const redirect of feeds.length > 0 ? context.model.snapshot.redirects : []) {
    const feed = !redirect.entry_id && moves.get(`${redirect.source}index.xml`);
    if (!feed) continue;
    for (const source of feeds.map(([ending]) => redirect.source + ending))
      if (!moves.has(source) && !isTaken(source)) yield [source, feed];
  }
}

/** The first of the old home page's later pages, which other hosts would not find. */
export function* oldHomePages(
  { model }: Context,
  endings: Ending[],
  isTaken: IsTaken,
): Generator<[from: string, to: string]> {
  const paged = endings.filter(([, target]) => target.includes(":n"));
  for (const [ending, target] of paged) {
    for (let page = 2; page <= MOST_HOME_PAGES; page++) {
      const [from = "", to = ""] = [ending, `${model.mainSection.slug}/${target}`].map(
        (one) => `/${one.replace(":n", String(page))}`,
      );
      if (isTaken(to) && !isTaken(from)) yield [from, to];
    }
  }
}
