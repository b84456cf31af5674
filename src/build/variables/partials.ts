import { changedSince, type Fact } from "../graph/facts.ts";
import { Page } from "./page.ts";
import type { Scope } from "./scope.ts";

interface Kept {
  text: string;
  reads: Fact[];
  round: number;
}

const MAX_KEPT_CHARACTERS = 100_000_000;

/**
 * Keeps the output of partials, so that a site's header is rendered once and a post's card once,
 * however many pages show them. One that reads `page` differs every time and is not kept.
 */
export class Partials {
  readonly #scope: Scope;
  readonly #kept = new Map<string, Kept>();
  readonly #boundToPage = new Set<string>();
  #characters = 0;
  #pageReads = 0;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  notePageRead(): void {
    this.#pageReads++;
  }

  render(call: string, values: unknown[], render: () => string): string {
    const key = this.#boundToPage.has(call) ? undefined : this.#keyOf(call, values);
    if (!key) return render();
    const { facts } = this.#scope;
    const kept = this.#kept.get(key);
    if (kept && !changedSince(kept.round, kept.reads)) {
      for (const fact of kept.reads) facts.reread(fact);
      return kept.text;
    }
    const pageReads = this.#pageReads;
    const { result: text, reads } = facts.capture(render);
    for (const fact of reads) facts.reread(fact);
    if (pageReads === this.#pageReads) this.#keep(key, { text, reads, round: facts.round });
    else this.#boundToPage.add(call);
    return text;
  }

  #keep(key: string, kept: Kept): void {
    // Reading a character makes V8 join the text's many pieces into one, which is far smaller.
    kept.text.charCodeAt(0);
    this.#characters += kept.text.length - (this.#kept.get(key)?.text.length ?? 0);
    if (this.#characters > MAX_KEPT_CHARACTERS) {
      this.#kept.clear();
      this.#characters = kept.text.length;
    }
    this.#kept.set(key, kept);
  }

  /** None if an argument has no lasting name, as a pager has not. */
  #keyOf(call: string, values: unknown[]): string | undefined {
    const { escaping, language } = this.#scope.engine;
    let key = `${escaping} ${language} ${call}`;
    for (const value of values) {
      const part = this.#nameOf(value);
      if (part === undefined) return undefined;
      key += ` ${part}`;
    }
    return key;
  }

  #nameOf(value: unknown): string | undefined {
    if (value === null || typeof value !== "object") return JSON.stringify(value) ?? "undefined";
    if (value instanceof Page) return Page.isPlain(value) ? Page.keyOf(value) : undefined;
    const list = this.#scope.lists.of(value);
    return list && `${list.key} ${list.digest}`;
  }
}
