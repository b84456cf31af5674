// How a source's entries can stay where they were, judged by their old permalinks alone.
import { entryAddress, isGenerated } from "../../../content/addresses.ts";
import { TypedPath } from "../../../content/entries/typed-path.ts";
import { SITE_SETTINGS } from "../../../content/sites/fields.ts";
import type { Site } from "../../../content/sites/site.ts";
import type { Outline } from "../survey.ts";

/** A static host would not serve a page under such a name. */
const SCRIPT_ENDING = /\.(htm|shtml|php|aspx?|cgi|jsp|cfm)$/i;
const DATE = /\/(\d{4})(?:([/-])\d\d(?:([/-])\d\d)?)?(?=[/-])/;

/** An entry's old permalink, unless that was a query such as `/?p=12`, or readers never had it. */
export function publicPermalink({ permalink = "", status }: Outline): string {
  return status === "published" && !permalink.includes("?") ? permalink : "";
}

/** The `path` that holds an entry at its old permalink. Empty if there can be none. */
export function keptPath(outline: Outline): string {
  const permalink = publicPermalink(outline);
  return SCRIPT_ENDING.test(permalink) ? "" : (TypedPath.safeParse(permalink).data ?? "");
}

/** The pattern that most of the main blog's posts follow, if half of them follow one that a site can have. */
export function patternOf(outlines: Outline[], site: Site): string | undefined {
  const posts = outlines.filter((outline) => outline.kind === "post" && keptPath(outline));
  const main = posts.filter(({ section, translationOf }) => !section && !translationOf);
  const voters = main.length > 0 ? main : posts;
  const votes = new Map<string, number>();
  for (const shape of voters.map((post) => shapeOf(post, site)))
    votes.set(shape, (votes.get(shape) ?? 0) + 1);
  const [shape, followers = 0] = [...votes].sort(([, a], [, b]) => b - a)[0] ?? [];
  const permalink = SITE_SETTINGS.permalink.parser.safeParse(shape).data;
  if (!permalink || followers * 2 < voters.length) return undefined;
  // Such a number is one post's own, or a month without its zero, which no pattern can spell.
  if ((followers < 2 ? /\d/ : /:year\/\d/).test(permalink)) return undefined;
  const sample = { kind: "post", slug: "a", path: "", published_at: null } as const;
  const address = entryAddress({ ...site, permalink }, sample, site.main_section);
  return isGenerated(address, site, [site.main_section]) ? undefined : permalink;
}

function shapeOf(outline: Outline, site: Site): string {
  const { section = site.main_section, published_at } = outline;
  const dated = keptPath(outline).replace(DATE, (whole, year: string, month?: string, day?: string) => {
    // Four digits may be a post's number. A zone can move a date into the next year.
    if (Math.abs(Number(year) - Number(published_at?.slice(0, 4))) > 1) return whole;
    return `/:year${month ? `${month}:month` : ""}${day ? `${day}:day` : ""}`;
  });
  const shape = dated.replace(/(:year-:month-:day-|)[^/]+?(\/|\.html)$/, "$1:slug$2");
  return shape.startsWith(`/${section}/`) ? `/:section${shape.slice(section.length + 1)}` : shape;
}
