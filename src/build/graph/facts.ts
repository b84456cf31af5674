/** One thing that an output can depend on, such as `card:12` or `list:section:3`. */
export interface Fact {
  readonly key: string;
  /** Its place among all that were ever read, by which the cache knows it. */
  readonly number: number;
  /** Differs whenever what templates can see of the thing does. */
  value: string;
  /** The round in which the value last changed. */
  changedIn: number;
}

const UNRECORDED: Fact = { key: "", number: -1, value: "", changedIn: 0 };

/** Records which facts a piece of work reads, and later tells whether any of them has changed. */
export class Facts {
  /** New or changed since they were last stored. */
  readonly unsaved = new Set<Fact>();
  readonly #known = new Map<string, Fact>();
  /** By the part of the key before its colon. */
  readonly #kinds = new Map<string, Fact[]>();
  readonly #valueOf: (key: string) => string;
  readonly #only: RegExp | undefined;
  #reads: Set<Fact> | undefined;
  #round = 0;

  /** With `only`, facts of other kinds go unrecorded, as a build that is never updated has no use for them. */
  constructor(evaluate: (key: string) => string, only?: RegExp) {
    this.#only = only;
    this.#valueOf = (key) => this.capture(() => evaluate(key)).result;
  }

  get round(): number {
    return this.#round;
  }

  /** Returns the fact, which a frequent reader may keep and pass to `reread`. */
  read(key: string): Fact {
    if (this.#only && !this.#only.test(key)) return UNRECORDED;
    let fact = this.#known.get(key);
    if (!fact) {
      fact = this.restore(key, this.#valueOf(key));
      this.unsaved.add(fact);
    }
    this.#reads?.add(fact);
    return fact;
  }

  reread(fact: Fact): void {
    if (fact !== UNRECORDED) this.#reads?.add(fact);
  }

  /** What the work reads is returned, and does not count for any work around it. */
  capture<T>(work: () => T): { result: T; reads: Fact[] } {
    const outer = this.#reads;
    const reads = new Set<Fact>();
    this.#reads = reads;
    try {
      return { result: work(), reads: [...reads] };
    } finally {
      this.#reads = outer;
    }
  }

  /** A fact with the value that it had in an earlier publish. Restore them in the order of their numbers. */
  restore(key: string, value: string): Fact {
    const fact = { key, number: this.#known.size, value, changedIn: 0 };
    this.#known.set(key, fact);
    const kind = kindOf(key);
    if (!this.#kinds.get(kind)?.push(fact)) this.#kinds.set(kind, [fact]);
    return fact;
  }

  /** Starts a round. Work done in earlier rounds is stale if it read a fact that this one finds changed. */
  nextRound(): void {
    this.#round++;
  }

  recheck(key: string): void {
    const fact = this.#known.get(key);
    if (fact) this.#recheck(fact);
  }

  /** Says whether any has changed. */
  recheckKinds(wanted: (kind: string) => boolean): boolean {
    let changed = false;
    for (const [kind, facts] of this.#kinds) {
      if (wanted(kind)) for (const fact of facts) changed = this.#recheck(fact) || changed;
    }
    return changed;
  }

  #recheck(fact: Fact): boolean {
    const value = this.#valueOf(fact.key);
    if (value === fact.value) return false;
    fact.value = value;
    fact.changedIn = this.#round;
    this.unsaved.add(fact);
    return true;
  }
}

export function changedSince(round: number, reads: Fact[]): boolean {
  for (const fact of reads) if (fact.changedIn > round) return true;
  return false;
}

export function kindOf(key: string): string {
  const colon = key.indexOf(":");
  return colon < 0 ? key : key.slice(0, colon);
}
