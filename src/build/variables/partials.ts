import type { Fact } from "../graph/facts.ts";
import { Page } from "./page.ts";
import type { Scope } from "./scope.ts";

/** A step in a tree of calls and their arguments. Joining those into one key took longer than most partials do. */
class Place {
  text = "";
  /** None until an output is kept here. */
  reads: Fact[] | undefined;
  round = 0;
  #further: Map<unknown, Place> | undefined;

  at(step: unknown): Place {
    this.#further ??= new Map();
    let place = this.#further.get(step);
    if (!place) {
      place = new Place();
      this.#further.set(step, place);
    }
    return place;
  }
}

const MAX_KEPT_CHARACTERS = 100_000_000;

/**
 * Keeps the output of partials, so that a site's header is rendered once and a post's card once,
 * however many pages show them. One that reads `page` differs every time and is not kept.
 */
export class Partials {
  readonly #scope: Scope;
  readonly #boundToPage = new Set<string>();
  #root = new Place();
  #characters = 0;
  #pageReads = 0;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  notePageRead(): void {
    this.#pageReads++;
  }

  render(call: string, values: unknown[], render: () => string): string {
    const place = this.#boundToPage.has(call) ? undefined : this.#placeOf(call, values);
    if (!place) return render();
    const { facts } = this.#scope;
    if (place.reads && !facts.changedSince(place.round, place.reads)) {
      for (const fact of place.reads) facts.reread(fact);
      return place.text;
    }
    const pageReads = this.#pageReads;
    const { result: text, reads } = facts.capture(render);
    for (const fact of reads) facts.reread(fact);
    if (pageReads === this.#pageReads) this.#keep(place, text, reads);
    else this.#boundToPage.add(call);
    return text;
  }

  #keep(place: Place, text: string, reads: Fact[]): void {
    // Reading a character makes V8 join the text's many pieces into one, which is far smaller.
    text.charCodeAt(0);
    this.#characters += text.length - place.text.length;
    place.text = text;
    place.reads = reads;
    place.round = this.#scope.facts.round;
    if (this.#characters <= MAX_KEPT_CHARACTERS) return;
    this.#root = new Place();
    this.#characters = 0;
  }

  /** None if an argument has no lasting name, as a pager has not. */
  #placeOf(call: string, values: unknown[]): Place | undefined {
    const { engine, lists } = this.#scope;
    let place = this.#root.at(engine.escaping).at(engine.language).at(call);
    // Pages come last, so that ten thousand of them share one map.
    for (const value of values) {
      if (value === null || typeof value !== "object") place = place.at(value);
      else if (value instanceof Page && Page.isPlain(value)) place = place.at(Page);
      else {
        const list = lists.of(value);
        if (!list) return undefined;
        place = place.at(lists).at(list.key).at(list.digest);
      }
    }
    for (const value of values) if (value instanceof Page) place = place.at(Page.keyOf(value));
    return place;
  }
}
