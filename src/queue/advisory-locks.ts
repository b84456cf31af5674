import { setMaxListeners } from "node:events";
import pg from "pg";
import { poolOptions } from "../db/postgres/pool.ts";

export interface Lock {
  /** Aborts if the lock is taken away, after which another process may hold it. */
  lost: AbortSignal;
  release(): Promise<void>;
}

/** A holder that is paused, or whose machine is gone, loses its locks after this long. */
const SILENCE_SECONDS = 30;
const PING_MS = 5000;

interface Session {
  client: pg.Client;
  lost: AbortController;
  query(text: string, values?: unknown[]): Promise<pg.QueryResult>;
}

/** Postgres advisory locks, held on a connection of their own, which is made again when it is lost. */
export class AdvisoryLocks {
  readonly #url: string;
  /** Postgres would grant a session its own lock a second time. */
  readonly #held = new Set<string>();
  #session: Promise<Session> | undefined;

  constructor(url: string) {
    this.#url = url;
  }

  async tryLock(name: string, id: number): Promise<Lock | undefined> {
    const key = `${name}:${id}`;
    if (this.#held.has(key)) return undefined;
    this.#held.add(key);
    let lock: Lock | undefined;
    try {
      const { client, lost, query } = await this.#connected();
      const call = (verb: string) => query(`select ${verb}(hashtext($1), $2) as done`, [name, id]);
      const release = async (): Promise<void> => {
        await call("pg_advisory_unlock").catch(() => client.end());
        this.#held.delete(key);
      };
      if ((await call("pg_try_advisory_lock")).rows[0].done) lock = { lost: lost.signal, release };
      return lock;
    } finally {
      if (!lock) this.#held.delete(key);
    }
  }

  async close(): Promise<void> {
    const session = await this.#session?.catch(() => undefined);
    await session?.client.end();
  }

  #connected(): Promise<Session> {
    this.#session ??= this.#connect();
    return this.#session;
  }

  async #connect(): Promise<Session> {
    const client = new pg.Client({ ...poolOptions(this.#url), query_timeout: (SILENCE_SECONDS * 1000) / 2 });
    const lost = new AbortController();
    // Every job that is running listens to it.
    setMaxListeners(0, lost.signal);
    let last: Promise<unknown> = Promise.resolve();
    // A client takes one query at a time.
    const query: Session["query"] = (text, values) => {
      const answer = last.then(() => client.query(text, values));
      last = answer.catch(() => {});
      return answer;
    };
    const end = (): void => {
      if (lost.signal.aborted) return;
      clearInterval(ping);
      this.#session = undefined;
      lost.abort(new Error("The connection to the database was lost, and a lock with it."));
      client.end().catch(() => {});
    };
    const ping = setInterval(() => query("select").catch(end), PING_MS).unref();
    client.on("error", end).on("end", end);
    try {
      await client.connect();
      await client.query(`set idle_session_timeout = '${SILENCE_SECONDS}s'`);
      return { client, lost, query };
    } catch (error) {
      end();
      throw error;
    }
  }
}
