// The published files of the search index, as the builder writes them and the browser reads them.
// The format is internal. A shard holds terms in order, each with its entries' numbers, so a query loads only a few.
// Terms are words as written. Only the browser stems (assets/site/search), by the site's language and never a post's,
// so the exact form can rank first and a half-typed word still matches. Forms that differ in their first two
// letters are missed. No text is published here: a snippet comes from the entry's own page.

/** The one file with a fixed name. It names all the others. */
export const MANIFEST = "search/index.json";

/** The key of a shard's first term, a digest of its text, and its size. */
export type Shard = [first: string, name: string, bytes: number];

export interface Directory {
  /** Each bucket's shards, in the order of their terms. */
  buckets: Shard[][];
  /** For each group of entries, a digest of which entry has which number. Empty if it has none. */
  cards: string[];
}

export interface SearchManifest extends Directory {
  entries: number;
  timezone: string;
  /** The path of a script, if the site's language has one. */
  stemmer?: string;
}

/** What a result shows, and how to find its text in its page. The address is percent-encoded; pages have no date. */
export type Card = [title: string, address: string, date: string, landmark: string];

/** Entries are numbered from 1, and this many in a row share a file of cards. */
export const GROUP = 24;

/** The bucket of all the newest entries' terms. Those of the others are spread over the rest. */
export const NEWEST = 0;
export const BUCKETS = 129;

/** Terms that begin with the same two letters share a bucket, so a word is near its other forms. */
export function bucketOf(key: string): number {
  return 1 + (checksum(key.slice(0, 2)) % (BUCKETS - 1));
}

export function groupOf(number: number): number {
  return Math.floor((number - 1) / GROUP);
}

export function shardPath(name: string): string {
  return `search/words/${name}.txt`;
}

export function cardsPath(name: string): string {
  return `search/cards/${name}.json`;
}

/** Tells a text from whatever a theme puts around it: how many lines it has, and its first and last. */
export function landmarkOf(lines: string[], start = 0, count = lines.length): string {
  return `${count}.${checksum(`${lines[start]}\n${lines[start + count - 1]}`).toString(36)}`;
}

/** The lines of a page that are the text with this landmark. */
export function linesAt(landmark: string, lines: string[]): string[] | undefined {
  const count = Number.parseInt(landmark, 10);
  for (let start = 0; start + count <= lines.length; start++)
    if (landmarkOf(lines, start, count) === landmark) return lines.slice(start, start + count);
  return undefined;
}

function checksum(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash ^ (hash >>> 15)) >>> 0;
}
