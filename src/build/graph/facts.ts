/**
 * One thing that an output can depend on, such as `card:12` or `list:section:3`. It is known by its place among all
 * that were ever read: every edit looks through what all jobs have read, which is quicker with numbers.
 */
export type Fact = number;

const UNRECORDED: Fact = -1;

/** Records which facts a piece of work reads, and later tells whether any of them has changed. */
export class Facts {
  /** New or changed since they were last stored. */
  readonly unsaved = new Set<Fact>();
  readonly #byKey = new Map<string, Fact>();
  readonly #keys: string[] = [];
  /** Each differs whenever what templates can see of the thing does. */
  readonly #values: string[] = [];
  /** The round in which each value last changed. */
  readonly #changedIn: number[] = [];
  /** By the part of the key before its colon. */
  readonly #kinds = new Map<string, Fact[]>();
  readonly #evaluate: (key: string) => string;
  readonly #only: RegExp | undefined;
  #reads: Set<Fact> | undefined;
  #round = 0;

  /** With `only`, facts of other kinds go unrecorded, as a build that is never updated has no use for them. */
  constructor(evaluate: (key: string) => string, only?: RegExp) {
    this.#only = only;
    this.#evaluate = evaluate;
  }

  get round(): number {
    return this.#round;
  }

  keyOf(fact: Fact): string {
    return this.#keys[fact] ?? "";
  }

  lastValueOf(fact: Fact): string {
    return this.#values[fact] ?? "";
  }

  /** Returns the fact, which a frequent reader may keep and pass to `reread`. */
  read(key: string): Fact {
    if (this.#only && !this.#only.test(key)) return UNRECORDED;
    let fact = this.#byKey.get(key);
    if (fact === undefined) {
      fact = this.restore(key, this.#valueNow(key));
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
    const fact = this.#keys.push(key) - 1;
    this.#values.push(value);
    this.#changedIn.push(0);
    this.#byKey.set(key, fact);
    const kind = kindOf(key);
    if (!this.#kinds.get(kind)?.push(fact)) this.#kinds.set(kind, [fact]);
    return fact;
  }

  /** Starts a round. Work done in earlier rounds is stale if it read a fact that this one finds changed. */
  nextRound(): void {
    this.#round++;
  }

  changedSince(round: number, reads: Fact[]): boolean {
    const changedIn = this.#changedIn;
    for (const fact of reads) if ((changedIn[fact] ?? 0) > round) return true;
    return false;
  }

  recheck(key: string): void {
    const fact = this.#byKey.get(key);
    if (fact !== undefined) this.#recheck(fact);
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
    const value = this.#valueNow(this.keyOf(fact));
    if (value === this.#values[fact]) return false;
    this.#values[fact] = value;
    this.#changedIn[fact] = this.#round;
    this.unsaved.add(fact);
    return true;
  }

  /** What is read to find it counts for no work. */
  #valueNow(key: string): string {
    const outer = this.#reads;
    this.#reads = undefined;
    try {
      return this.#evaluate(key);
    } finally {
      this.#reads = outer;
    }
  }
}

export function kindOf(key: string): string {
  const colon = key.indexOf(":");
  return colon < 0 ? key : key.slice(0, colon);
}
