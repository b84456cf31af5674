import { bucketOf, type Directory, NEWEST, type Shard } from "../../../src/build/search/files.ts";
import { type Form, rootOf, type Sought, type Stem, sharedLength } from "./query.ts";

/** What a query may spend on shards, in bytes, for each 10,000 entries. */
const BUDGET = 140_000;

/** A shard that may hold a longer word or another ending. */
interface Neighbour {
  shard: Shard;
  /** How many letters its terms can share with the word. */
  likeness: number;
  distance: number;
}

/**
 * The shards that a query reads. Those that hold its words as typed are always among them. Their neighbours follow,
 * the likest first, so a long query in a large site gives up only the other forms of its shortest words.
 */
export function shardsFor(query: Sought[], { buckets }: Directory, entries: number, stem?: Stem): Shard[] {
  const chosen = new Set<Shard>();
  const neighbours: Neighbour[] = [];
  // Among equals the last word goes first, as it may be half typed.
  for (const { forms, piece } of [...query].reverse()) {
    for (const form of forms) {
      const root = stem && piece === "word" ? rootOf(form, stem) : undefined;
      for (const shards of [buckets[bucketOf(form.key)] ?? [], buckets[NEWEST] ?? []]) {
        const place = shards.findLastIndex(([first]) => first <= form.key);
        if (shards[place]) chosen.add(shards[place]);
        neighbours.push(...neighboursOf(form, root, shards, place));
      }
    }
  }

  let left = BUDGET * Math.max(1, entries / 10_000);
  for (const [, , bytes] of chosen) left -= bytes;
  for (const { shard } of neighbours.sort((a, b) => b.likeness - a.likeness || a.distance - b.distance)) {
    if (chosen.has(shard) || shard[2] > left) continue;
    chosen.add(shard);
    left -= shard[2];
  }
  return [...chosen];
}

function neighboursOf(form: Form, root: string | undefined, shards: Shard[], place: number): Neighbour[] {
  return shards.flatMap((shard, index) => {
    // The edge of the shard that faces the word.
    const [edge = ""] = (index > place ? shard : shards[index + 1]) ?? [];
    const distance = Math.abs(index - place);
    const mayContinue = form.byPrefix && index > place && edge.startsWith(form.key);
    // A root of two letters can span a whole bucket.
    const mayShareStem = root !== undefined && edge.startsWith(root) && (root.length > 2 || distance <= 2);
    if (index === place || !(mayContinue || mayShareStem)) return [];
    return { shard, distance, likeness: sharedLength(edge, form.key) };
  });
}
