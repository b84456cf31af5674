// How a text names a file of the library. It reads any language alike: Markdown, HTML, CSS, Liquid or JSON.

import { siteUrl } from "../content/addresses.ts";
import { domainOf } from "../content/domains/domains.ts";
import { hostedOrigins } from "../content/domains/former.ts";
import { readInstallation } from "../content/installation.ts";
import { decodeAddress } from "../content/redirects/addresses.ts";
import { siteById } from "../content/sites/site.ts";
import type { Db, Ref } from "../db/tables.ts";

export interface Mention {
  name: string;
  /** What follows the name in the address of a copy, such as `.480w.webp`. Else empty. */
  copy: string;
  /** What the address begins with, up to the site's own part: `/`, or `//example.org/blog/`. */
  root: string;
}

/** Every mention holds this word, so a query can leave out the texts without it. */
export const TELLTALE = "media";

const SLASH = String.raw`(?:\\?/|%2f|&#x2f;|&#47;)`;
const DOT = String.raw`(?:\\?\.|%2e)`;
const LETTER = String.raw`(?:[a-z\d]|\\?-|%(?:2d|3\d|[46][1-9a-f]|[57][\da]))`;
const MENTION = new RegExp(
  [
    TELLTALE,
    // Looking back from the word is many times faster than trying every place before it.
    String.raw`(?<=([^\s"'\x60()<>[\]{},=*|]{0,300})${TELLTALE})(${SLASH})`,
    // The admin's address for a file has a folder here, and so has the one that a writing app is given.
    String.raw`((?:files|[\w-]{40,64})/)?`,
    `(${LETTER}{1,120}${DOT}${LETTER}{1,10})`,
    String.raw`(${DOT}(?:\d+w${DOT}webp|sharing${DOT}jpg))?(?!\w)`,
  ].join(""),
  "gi",
);
const SLASHES = new RegExp(SLASH, "gi");

export function mentionsIn(text: string): Mention[] {
  return [...text.matchAll(MENTION)].flatMap((match) => read(match) ?? []);
}

/** Puts what `change` gives, if anything, in place of each mention's name and copy. */
export function withMentions(text: string, change: (mention: Mention) => string | undefined): string {
  return text.replace(MENTION, (...match: string[]) => {
    const mention = read(match);
    const changed = mention && change(mention);
    return changed ? TELLTALE + match[2] + changed : (match[0] ?? "");
  });
}

/** Nothing for a word that only ends alike, as in `social-media/a.png`. */
function read([, before = "", , folder = "", name = "", copy = ""]: string[]): Mention | undefined {
  const start = plain(before);
  // A path may follow `src:` or `&quot;` without a space.
  const root = start.includes("//") ? start.slice(start.indexOf("//")) : start.replace(/^.*[:;]/, "");
  if (root !== "" && !root.endsWith("/")) return undefined;
  return { name: plain(name), copy: plain(copy), root: root.replace("//www.", "//") + folder };
}

/** The built-in host answers an address in any letter case. */
function plain(typed: string): string {
  const text = /[%&\\]/.test(typed) ? decodeAddress(typed.replace(SLASHES, "/").replaceAll("\\", "")) : typed;
  return text.toLowerCase();
}

/**
 * Tells whether a mention surely leads into this site. One that does not may still be meant so: its host may
 * be the site's former or future one. So it keeps a file from being called unused, but is never rewritten.
 */
export async function ownMentions(db: Db, { id }: Ref): Promise<(mention: Mention) => boolean> {
  const [site, installation] = [await siteById(db, id), await readInstallation(db)];
  const { host, pathname } = new URL(siteUrl(installation, site));
  const hosted = (await hostedOrigins(db, site)).map((origin) => new URL(origin).host);
  const domain = await domainOf(db, site);
  const roots = [
    pathname,
    `//${host}${pathname}`,
    ...hosted.flatMap((one) => [`//${one}${pathname}`, `//${one}/`]),
  ];
  if (domain?.approved_at) roots.push(`//${domain.name}/`);
  const own = new Set(roots.map((root) => plain(root).replace("//www.", "//")));
  return ({ root }) => own.has(root) || /^(\/|(\.\.?\/)*)$/.test(root);
}
