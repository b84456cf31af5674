import { randomUUID } from "node:crypto";
import { statSync } from "node:fs";
import type { Database } from "better-sqlite3";
import Sqlite from "../../db/sqlite-library.mjs";
import { codeOf } from "../../errors.ts";
import { releaseId } from "../../package.ts";
import { cacheFile, discardCache } from "../../storage/site-folder.ts";
import type { Facts } from "./facts.ts";
import { type Job, type Jobs, ROOT_JOB } from "./jobs.ts";

/**
 * What a site's last publish read and made, so that the next is as small in any process and after a restart.
 * It can be deleted at any time. Use it only while holding the site's lock.
 */
export class BuildCache {
  /** Others may keep tables of their own in it, which last as long as the cache does. */
  readonly database: Database;
  readonly #inode: number | undefined;

  private constructor(database: Database) {
    this.database = database;
    this.#inode = inodeOf(database.name);
  }

  /** A cache that is damaged, or that another release or another site left, is started afresh. */
  static open(folder: string, siteGuid: string): BuildCache {
    const owner = `${releaseId()} ${siteGuid}`;
    const database = openIfOwnedBy(folder, owner) ?? create(folder, owner);
    database.pragma("synchronous = NORMAL");
    return new BuildCache(database);
  }

  /** Names the state of the live folder. It is empty while a publish is under way, or if one broke off. */
  get generation(): string {
    // This connection would go on reading a file that was deleted, and that another builder has made anew.
    if (inodeOf(this.database.name) !== this.#inode) return "";
    return this.database.prepare("select generation from state").pluck().get() as string;
  }

  /** Returns the generation that the publish starts from. */
  begin(): string {
    const { generation } = this;
    this.database.exec("update state set generation = ''");
    return generation;
  }

  /** Stores what changed, and returns the new generation. */
  finish(jobs: Jobs, facts: Facts): string {
    const generation = randomUUID();
    const putJob = this.database.prepare("replace into jobs values (?, ?, ?, ?)");
    const removeJob = this.database.prepare("delete from jobs where key = ?");
    const putFact = this.database.prepare("replace into facts values (?, ?, ?)");
    this.database.transaction(() => {
      for (const key of jobs.unsaved) {
        const job = jobs.all.get(key);
        if (!job) removeJob.run(key);
        else
          putJob.run(key, JSON.stringify(job.reads), JSON.stringify(job.files), JSON.stringify(job.children));
      }
      for (const fact of facts.unsaved) putFact.run(fact, facts.keyOf(fact), facts.lastValueOf(fact));
      this.database.prepare("update state set generation = ?").run(generation);
    })();
    jobs.unsaved.clear();
    facts.unsaved.clear();
    return generation;
  }

  /** The jobs of the last publish. Their facts go into `facts`, with the values that they had then. */
  restore(facts: Facts): Job[] {
    const values = this.database.prepare<[], [string, string]>(
      "select key, value from facts order by number",
    );
    for (const [key, value] of values.raw().all()) facts.restore(key, value);
    const jobs = new Map<string, Job>();
    const rows = this.database.prepare<[], [string, string, string, string]>("select * from jobs");
    for (const [key, reads, files, children] of rows.raw().all()) {
      jobs.set(key, {
        key,
        round: facts.round,
        reads: JSON.parse(reads),
        files: JSON.parse(files),
        children: JSON.parse(children),
        parents: 0,
      });
    }
    // A set visits what is added while it is walked, so this puts every job after one that asks for it.
    const ordered = new Set<Job>();
    const retain = (key: string): void => {
      const job = jobs.get(key);
      if (job && job.parents++ === 0) ordered.add(job);
    };
    retain(ROOT_JOB);
    for (const job of ordered) job.children.forEach(retain);
    return [...ordered];
  }

  /** Keeps the others' tables. */
  forgetJobs(): void {
    this.begin();
    this.database.exec("delete from jobs; delete from facts");
  }

  async copyTo(file: string): Promise<void> {
    await this.database.backup(file);
  }

  close(): void {
    this.database.close();
  }
}

function inodeOf(file: string): number | undefined {
  return statSync(file, { throwIfNoEntry: false })?.ino;
}

function openIfOwnedBy(folder: string, owner: string): Database | undefined {
  const database = new Sqlite(cacheFile(folder));
  try {
    if (database.prepare("select owner from state").pluck().get() === owner) return database;
  } catch (error) {
    if (!codeOf(error)?.startsWith("SQLITE")) throw error;
  }
  database.close();
  return undefined;
}

function create(folder: string, owner: string): Database {
  discardCache(folder);
  const database = new Sqlite(cacheFile(folder));
  database.exec(`
    pragma page_size = 16384;
    pragma synchronous = off;
    pragma journal_mode = wal;
    create table jobs (key text primary key, reads text, files text, children text);
    create table facts (number integer primary key, key text, value text);
    create table state (owner text, generation text);
  `);
  database.prepare("insert into state values (?, '')").run(owner);
  return database;
}
