// Tasks are run by `local-queue.ts` on SQLite and by `shared-queue.ts` on Postgres. `chore.ts` makes one that recurs.
// To keep processes apart, `locks.ts` has locks for long work, and `claims.ts` short turns between requests.
/**
 * One kind of background work. Rows say what waits, so nothing is lost with a process,
 * and the queue only decides who does it and when. It runs one id of a task at a time,
 * and ids take turns: the longest wait goes first, and one that is still due after its run joins at the back.
 */
export interface Task {
  name: string;
  /** How many of its ids one process runs together. */
  atOnce: number;
  /**
   * For work that may be long. When all places are held, a job may try one spare place for this long.
   * If it needs more, it is aborted and waits for a place of its own. So long jobs never keep out short ones.
   */
  spareSeconds?: number;
  /** Set for housekeeping, which is looked for only this seldom. */
  everySeconds?: number;
  /** Ids whose work waits or is under way, the oldest first. `MAX_DUE` of them are enough. */
  due(): Promise<number[]>;
  /** Likewise, work that nobody is waiting for. It gets the places that `due` leaves. */
  backlog?(): Promise<number[]>;
  /** For a task of which one site may have several ids, so that it cannot take every place. */
  siteOf?(id: number): Promise<number | undefined>;
  /**
   * Does nothing if the work is not due any more. It ends soon after `signal` aborts, leaving the work due.
   * One that throws is logged, and tried again after a pause.
   */
  run(id: number, signal: AbortSignal): Promise<void>;
}

export const MAX_DUE = 100;

export interface Queue {
  /** Whether other processes take jobs from it too. */
  readonly isShared: boolean;
  start(): Promise<void>;
  /** Aborts running work and waits for it to end. What is cut off is done again later. */
  stop(): Promise<void>;
}
