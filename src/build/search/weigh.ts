import { randomUUID } from "node:crypto";
import { plainText } from "../../markdown/plain-text.ts";
import { countPlainWords } from "../../markdown/word-count.ts";
import { landmarkOf } from "./files.ts";
import { Tally } from "./tally.ts";

export interface Searchable {
  id: number;
  title: string;
  summary: string;
  html: string;
}

/** The terms of some entries, in a form that passes cheaply between threads. */
export interface Weighed {
  /** Names a list of terms that grows from one batch to the next. */
  list: string;
  /** Those that this batch added to it. */
  terms: string[];
  /** Each of `weights` is a place in the list times four, plus a weight. */
  entries: { id: number; landmark: string; weights: Uint32Array; wordCount?: number }[];
}

const IN_TITLE = 2 ** 29;
/** A larger tally is started afresh, which holds it to about 20 MB. */
const MAX_TALLY = 1_000_000;

let last: { series?: string; list: string; tally: Tally } | undefined;

/** Runs on either thread. The batches of one `series` share a list of terms, and must be read in order. */
export function weighTexts(texts: Searchable[], series?: string): Weighed {
  if (!last || !series || last.series !== series || last.tally.size > MAX_TALLY)
    last = { series, list: randomUUID(), tally: new Tally() };
  const { list, tally } = last;
  const known = tally.terms.length;
  const entries = texts.map(({ id, title, summary, html }) => {
    const text = plainText(html);
    tally.count(text, 0);
    tally.count(summary, 0);
    tally.count(title, IN_TITLE);
    const landmark = text && landmarkOf(text.split("\n"));
    return { id, landmark, weights: tally.take(weightOf), wordCount: countPlainWords(text) };
  });
  return { list, terms: tally.terms.slice(known), entries };
}

function weightOf(times: number): number {
  if (times >= IN_TITLE) return 3;
  return times > 3 ? 2 : times > 1 ? 1 : 0;
}
