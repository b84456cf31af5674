import type { Content, Tree } from "../output/tree.ts";
import type { Run } from "../run.ts";
import { Claims } from "./claims.ts";
import type { Fact, Facts } from "./facts.ts";

export interface Made {
  files?: [path: string, content: Content][];
  /** The keys of further jobs that this one asks for. */
  children?: string[];
}

/** A piece of the build, named by a key such as `post entry:12 html 1`, and what it did when it last ran. */
export interface Job {
  readonly key: string;
  /** The round in which it last ran; -1 before its first. */
  round: number;
  reads: Fact[];
  files: [path: string, hash: string][];
  /** The jobs that it asked for. */
  children: string[];
  /** How many jobs ask for this one. At none, it and its files go. */
  parents: number;
}

/** What the jobs do. The graph itself knows only keys, facts and files. */
export interface Steps {
  run(key: string): Made;
  /** Of two jobs that make one path, the higher wins. */
  rank(key: string): number;
  /** After a job has failed: waits for what it lacked, and says whether to try it again. */
  waitToRetry(attempts: number): Promise<boolean> | undefined;
  /** Throws if the build has grown too large. */
  checkSize(build: { characters: number; jobs: number }): void;
}

/** The job that asks for all others. */
export const ROOT_JOB = "plan";

/** All of a build's jobs. An update runs those that read something changed, and no others. */
export class Jobs {
  /** Parents come before their children, so a job whose page has gone is let go before its turn. */
  readonly all = new Map<string, Job>();
  /** The keys of the jobs that changed or went since they were last stored. */
  readonly unsaved = new Set<string>();
  readonly #facts: Facts;
  readonly #steps: Steps;
  readonly #claims: Claims<Job>;
  #queue: Job[] = [];
  #claimsChanged = false;
  #characters = 0;

  constructor(facts: Facts, steps: Steps, stored: Job[] = []) {
    this.#facts = facts;
    this.#steps = steps;
    this.#claims = new Claims(
      (a, b) => (steps.rank(a.key) - steps.rank(b.key) || (a.key > b.key ? 1 : -1)) > 0,
    );
    for (const job of stored) {
      this.all.set(job.key, job);
      for (const [path] of job.files) this.#claims.add(path, job);
    }
    if (stored.length === 0) this.#retain(ROOT_JOB);
  }

  /** The jobs that make a file at a path. A job that asks this reads the fact `taken:<path>`. */
  makersOf(path: string): Job[] {
    return this.#claims.makersOf(path);
  }

  /** The hash of every published file, by path. */
  hashes(): Map<string, string> {
    const hashes = this.#claims.paths().map((path): [string, string] => [path, this.#wanted(path)]);
    return new Map(hashes.filter(([, hash]) => hash !== ""));
  }

  /** `strays` are paths in the tree that may not hold what the jobs last made. */
  async update(tree: Tree, run: Run, strays: Iterable<string> = []): Promise<void> {
    const facts = this.#facts;
    this.#characters = 0;
    this.#claimsChanged = false;
    await this.#runStale(tree, run);
    if (this.#claimsChanged) {
      // A job that asks which paths are taken can be settled only once the rest is.
      facts.nextRound();
      if (facts.recheckKinds((kind) => kind === "taken")) await this.#runStale(tree, run);
    }
    await this.#settleVacated([...new Set([...strays, ...this.#claims.settle()])], tree, run);
    await tree.flush();
  }

  async #runStale(tree: Tree, run: Run): Promise<void> {
    this.#queue = [];
    for (const job of this.all.values()) {
      if (job.round < 0 || this.#facts.changedSince(job.round, job.reads)) this.#queue.push(job);
    }
    // The queue grows as jobs ask for others.
    for (const [done, job] of this.#queue.entries()) {
      for (let attempts = 1; job.parents > 0; attempts++) {
        try {
          this.#run(job, tree);
          break;
        } catch (error) {
          if (!(await this.#steps.waitToRetry(attempts))) throw error;
        }
      }
      const pause = run.report({ stage: "pages", done, total: this.#queue.length });
      if (pause) await pause.then(() => tree.keepUp());
    }
  }

  #run(job: Job, tree: Tree): void {
    const facts = this.#facts;
    const { result, reads } = facts.capture(() => this.#steps.run(job.key));
    const [oldFiles, oldChildren] = [job.files, job.children];
    const needed = reads
      .filter((fact) => facts.keyOf(fact).startsWith("needs:"))
      .map((fact) => facts.keyOf(fact).slice(6));
    const files = result.files ?? [];
    job.round = facts.round;
    job.reads = reads;
    job.children = [...(result.children ?? []), ...needed];
    job.files = files.map(([path, content]) => [path, tree.hashOf(content)]);
    this.unsaved.add(job.key);

    if (oldFiles.length !== files.length || oldFiles.some(([path], index) => path !== files[index]?.[0])) {
      for (const [path] of oldFiles) this.#unclaim(path, job);
      for (const [path] of files) this.#claim(path, job, tree);
    }
    for (const [index, [path, content]] of files.entries()) {
      this.#count(typeof content === "string" ? content.length : 0);
      if (this.#claims.winner(path) === job) tree.put(path, content, job.files[index]?.[1] ?? "");
    }
    for (const child of job.children) this.#retain(child);
    for (const child of oldChildren) this.#release(child);
  }

  #count(characters: number): void {
    this.#characters += characters;
    this.#steps.checkSize({ characters: this.#characters, jobs: this.all.size });
  }

  #retain(key: string): void {
    let job = this.all.get(key);
    if (!job) {
      job = { key, round: -1, reads: [], files: [], children: [], parents: 0 };
      this.all.set(key, job);
      this.#queue.push(job);
    }
    job.parents++;
  }

  #release(key: string): void {
    const job = this.all.get(key);
    if (!job || --job.parents > 0) return;
    this.all.delete(key);
    this.unsaved.add(key);
    for (const [path] of job.files) this.#unclaim(path, job);
    for (const child of job.children) this.#release(child);
  }

  #claim(path: string, job: Job, tree: Tree): void {
    this.#claimsChanged = true;
    for (const folder of this.#claims.add(path, job)) tree.put(folder, null, "");
  }

  #unclaim(path: string, job: Job): void {
    this.#claimsChanged = true;
    this.#claims.remove(path, job);
  }

  #wanted(path: string): string {
    return this.#claims.winner(path)?.files.findLast(([file]) => file === path)?.[1] ?? "";
  }

  /** A path that a job let go of is emptied, or goes back to the job that had lost it. */
  async #settleVacated(vacated: string[], tree: Tree, run: Run): Promise<void> {
    for (const path of vacated) if (!this.#claims.winner(path)) tree.put(path, null, "");
    for (const [done, path] of vacated.entries()) {
      const winner = this.#claims.winner(path);
      if (!winner || tree.holds(path, this.#wanted(path))) continue;
      this.#run(winner, tree);
      const pause = run.report({ stage: "pages", done, total: vacated.length });
      if (pause) await pause.then(() => tree.keepUp());
    }
  }
}
