import type { Database } from "better-sqlite3";
import type { Run } from "../run.ts";
import type { PublicEntry } from "../snapshot/entries.ts";
import { type SiteModel, textKey } from "../snapshot/model.ts";
import type { Texts } from "../texts/sources.ts";
import { inBatches } from "../threads/batches.ts";
import { Gathering, patchLine } from "./buckets.ts";
import { bucketOf, GROUP, groupOf, NEWEST } from "./files.ts";
import { type Row, SearchStore } from "./store.ts";
import { keyOf } from "./terms.ts";
import { type Searchable, weighTexts } from "./weigh.ts";

/** With more changed entries than this, making every shard again is as quick as patching. */
const MAX_PATCHED = 100;
/** So many of the newest entries never settle, as they are the likeliest to be edited, or published late. */
const ALWAYS_NEW = 8;

/** An update of the index, begun before texts are rendered anew and finished after. */
export interface Indexing {
  /** If there is one, it takes the terms of whatever is rendered meanwhile, which saves reading that back. */
  gathering?: Gathering;
  finish(run: Run): Promise<void>;
}

/** An entry with its terms, and their weights. */
interface Indexed extends Row {
  weights: Map<string, number>;
}

export function searchable(model: SiteModel, id: number): PublicEntry | undefined {
  const entry = model.entries.get(id);
  return entry?.unlisted ? undefined : entry;
}

/**
 * The terms of a site's entries. An edit patches those that it changed, and leaves the bytes of a fresh index.
 * Most shards are rewritten when a group of the newest entries settles, or a purge renumbers those after it.
 */
export class SearchIndex {
  readonly store: SearchStore;
  readonly #texts: Texts;

  constructor(database: Database, texts: Texts) {
    this.store = new SearchStore(database);
    this.#texts = texts;
  }

  /** Starts to catch up with some entries of the model, or with all. */
  begin(model: SiteModel, only?: number[]): Indexing {
    const stale = this.store.state.buckets.length > 0 ? this.#stale(model, only) : undefined;
    if (stale && stale.length <= MAX_PATCHED) {
      if (stale.length === 0) return { finish: async () => {} };
      const rows = stale.flatMap((id) => this.store.row(id) ?? []);
      const settled = this.#settledAfter(model, stale);
      const [low, high] = [settled, this.store.state.settled].sort((a, b) => a - b) as [number, number];
      const moved = this.store.between(low, high).filter(({ id }) => !stale.includes(id));
      // The old terms come from the old texts. Those are gone if a publish broke off, or search was off a while.
      if (moved.length <= MAX_PATCHED && rows.every(({ id, key }) => this.#texts.keyOf(id) === key)) {
        const before = [...rows, ...moved].map((row) => this.#weigh(row));
        const ids = [...stale, ...moved.map(({ id }) => id)];
        return { finish: async () => this.#patch(model, ids, before, settled) };
      }
    }
    const gathering = new Gathering();
    return { gathering, finish: (run) => this.#make(model, gathering, run) };
  }

  #stale(model: SiteModel, only: number[] | undefined): number[] {
    const rows = only ? only.flatMap((id) => this.store.row(id) ?? []) : this.store.stamps();
    const stored = new Map(rows.map((row) => [row.id, row]));
    return (only ?? [...new Set([...stored.keys(), ...model.entries.keys()])]).filter((id) => {
      const [row, entry] = [stored.get(id), searchable(model, id)];
      if (!row || !entry) return Boolean(row ?? entry);
      return row.key !== textKey(entry, model) || row.number !== model.numberOf(id);
    });
  }

  #settledAfter(model: SiteModel, stale: number[]): number {
    const kept = this.store.highest(stale.length + 1).find(({ id }) => !stale.includes(id));
    const fresh = stale.filter((id) => searchable(model, id)).map((id) => model.numberOf(id));
    return settledOf(Math.max(kept?.number ?? 0, ...fresh));
  }

  #weigh(row: Row): Indexed {
    const { terms, entries } = weighTexts([this.#withText(row)]);
    const { weights = [], landmark = "" } = entries[0] ?? {};
    const pairs = [...weights].map((value): [string, number] => [terms[value >> 2] as string, value & 3]);
    return { ...row, landmark, weights: new Map(pairs) };
  }

  #withText({ id, title, summary }: Row): Searchable {
    return { id, title, summary, html: this.#texts.html(id) };
  }

  #patch(model: SiteModel, ids: number[], before: Indexed[], settled: number): void {
    const { store } = this;
    const after = ids.flatMap((id) => rowOf(model, id) ?? []).map((row) => this.#weigh(row));
    const [old, fresh] = [postingsOf(before, store.state.settled), postingsOf(after, settled)];

    const buckets = new Map<number, string[]>();
    for (const place of new Set([...old.keys(), ...fresh.keys()])) {
      const changes = new Map<number, number | undefined>(fresh.get(place));
      for (const [number, weight] of old.get(place) ?? []) {
        if (changes.get(number) === weight) changes.delete(number);
        else if (!changes.has(number)) changes.set(number, undefined);
      }
      if (changes.size === 0) continue;
      const [bucket, term] = [Number.parseInt(place, 10), place.slice(place.indexOf(" ") + 1)];
      const lines = buckets.get(bucket) ?? store.linesOf(bucket);
      buckets.set(bucket, lines);
      patchLine(lines, term, changes);
    }

    store.write(settled, () => {
      for (const [bucket, lines] of buckets) store.putLines(bucket, lines);
      for (const { id } of before) store.putRow(id, undefined);
      for (const row of after) store.putRow(row.id, row);
      for (const group of new Set([...before, ...after].map(({ number }) => groupOf(number))))
        store.nameCards(group);
    });
  }

  async #make(model: SiteModel, gathering: Gathering, run: Run): Promise<void> {
    const { store } = this;
    const rows = [...model.entries.keys()].flatMap((id) => rowOf(model, id) ?? []);
    const unread = rows.map(({ id }) => id).filter((id) => !gathering.entries.has(id));
    await inBatches(run, "search", unread, async (ids, thread) =>
      gathering.add(
        await thread.weighTexts(
          ids.map((id) => this.#withText(rowOf(model, id) as Row)),
          gathering.series,
        ),
      ),
    );

    rows.sort((a, b) => a.number - b.number);
    const settled = settledOf(rows.at(-1)?.number ?? 0);
    const groups = new Map<number, Row[]>();
    store.write(settled, () => {
      store.clear();
      let bucket = 0;
      for (const lines of gathering.buckets(rows, settled)) store.putLines(bucket++, lines);
      for (const row of rows) {
        store.putRow(row.id, { ...row, landmark: gathering.entries.get(row.id)?.landmark ?? "" });
        const group = groupOf(row.number);
        if (!groups.get(group)?.push(row)) groups.set(group, [row]);
      }
      for (const [group, members] of groups) store.nameCards(group, members);
    });
  }
}

/** The newest entries settle a group at a time, so most new posts rewrite only their own small bucket. */
function settledOf(highest: number): number {
  return Math.max(0, Math.floor((highest - ALWAYS_NEW) / GROUP) * GROUP);
}

function rowOf(model: SiteModel, id: number): Row | undefined {
  const entry = searchable(model, id);
  if (!entry) return undefined;
  const { guid, title, summary } = entry;
  return {
    id,
    number: model.numberOf(id),
    guid,
    key: textKey(entry, model),
    title,
    summary,
    landmark: "",
  };
}

/** Weights by entries' numbers, under a bucket and a term, as in `17 lighthouse`. */
function postingsOf(entries: Indexed[], settled: number): Map<string, Map<number, number>> {
  const postings = new Map<string, Map<number, number>>();
  for (const { number, weights } of entries) {
    for (const [term, weight] of weights) {
      const place = `${number > settled ? NEWEST : bucketOf(keyOf(term))} ${term}`;
      postings.set(place, (postings.get(place) ?? new Map()).set(number, weight));
    }
  }
  return postings;
}
