// What asks search engines to stay away from a hidden or private site. It is in the files, so that it holds
// for any theme and on any host.

export const NO_ROBOTS = "User-agent: *\nDisallow: /\n";

/** All that may stand before the first element of a page's head. Any of it may be missing. */
const OPENING = /^(?:\s+|<!--[\s\S]*?-->|<(?:\?xml|!doctype|html|head)(?:\s[^>]*)?>){0,100}/i;

export function withNoIndex(html: string): string {
  return html.replace(OPENING, '$&<meta name="robots" content="noindex, nofollow">');
}
