import type { Database, Statement } from "better-sqlite3";
import type { RenderedText, TextFacts, TextSource } from "./rendered.ts";

/** Rendered Markdown on disk, so that a large site's HTML is never in memory all at once. */
export class Texts implements TextSource {
  readonly #database: Database;
  readonly #statements: Record<"about" | "html" | "key" | "put" | "putHtml" | "remove", Statement>;
  /** Lists read these again and again, and they are small. */
  readonly #about = new Map<number, TextFacts>();

  constructor(database: Database) {
    // The HTML has a table to itself, so that a list's summaries are read from few pages.
    database.exec(`
      create table if not exists texts (id integer primary key, key text not null, about text not null);
      create table if not exists html (id integer primary key, html text not null);
    `);
    this.#database = database;
    this.#statements = {
      about: database.prepare("select about from texts where id = ?").pluck(),
      html: database.prepare("select html from html where id = ?").pluck(),
      key: database.prepare("select key from texts where id = ?").pluck(),
      put: database.prepare("replace into texts values (?, ?, ?)"),
      putHtml: database.prepare("replace into html values (?, ?)"),
      remove: database.prepare("delete from texts where id = ?"),
    };
  }

  about(id: number): TextFacts {
    let about = this.#about.get(id);
    if (!about) {
      about = JSON.parse(this.#statements.about.get(id) as string) as TextFacts;
      this.#about.set(id, about);
    }
    return about;
  }

  html(id: number): string {
    return this.#statements.html.get(id) as string;
  }

  keyOf(id: number): unknown {
    return this.#statements.key.get(id);
  }

  /** What `keyOf` gives for each of these texts, or for all that there are. */
  keys(ids?: number[]): Map<number, unknown> {
    if (ids) return new Map(ids.map((id) => [id, this.keyOf(id)]));
    return new Map(this.#database.prepare("select id, key from texts").raw().all() as [number, string][]);
  }

  put(texts: RenderedText[]): void {
    this.#database.transaction(() => {
      for (const { id, key, about, html } of texts) {
        this.#statements.put.run(id, key, about);
        this.#statements.putHtml.run(id, html);
        this.#about.set(id, JSON.parse(about));
      }
    })();
  }

  remove(ids: number[]): void {
    if (ids.length === 0) return;
    const removeHtml = this.#database.prepare("delete from html where id = ?");
    this.#database.transaction(() => {
      for (const id of ids) {
        this.#statements.remove.run(id);
        removeHtml.run(id);
        this.#about.delete(id);
      }
    })();
  }
}

/** Stands among the ids of pending texts until the work on all of them is done. */
const EVERYTHING = -1;

/**
 * Texts that another thread is still rendering, so that pages need not wait for the last of them.
 * A template cannot wait, so reading a text too early fails it, and it runs again after `arrival`.
 */
export class ArrivingTexts implements TextSource {
  readonly #texts: Texts;
  readonly #pending: Set<number>;
  #missed: number | undefined;
  #arrived: (() => void) | undefined;
  /** Settles when every text is in. */
  all: Promise<unknown> = Promise.resolve();

  constructor(texts: Texts, ids: number[]) {
    this.#texts = texts;
    this.#pending = new Set([...ids, EVERYTHING]);
  }

  about(id: number): TextFacts {
    return this.#texts.about(this.#required(id));
  }

  html(id: number): string {
    return this.#texts.html(this.#required(id));
  }

  requireAll(): void {
    this.#required(EVERYTHING);
  }

  finish(): void {
    this.#pending.delete(EVERYTHING);
  }

  put(texts: RenderedText[]): void {
    this.#texts.put(texts);
    for (const { id } of texts) this.#pending.delete(id);
    if (!this.#pending.has(this.#missed ?? 0)) this.#arrived?.();
  }

  async arrival(attempts: number): Promise<boolean> {
    if (this.#missed === undefined) return false;
    const wanted = new Promise<void>((resolve) => {
      this.#arrived = resolve;
    });
    // A page that misses again and again reads many texts, and had better wait for them all.
    await Promise.race(attempts < 3 ? [wanted, this.all] : [this.all]);
    this.#missed = undefined;
    return true;
  }

  #required(id: number): number {
    if (!this.#pending.has(id)) return id;
    this.#missed = id;
    throw new Error(`The text of entry ${id} is not rendered yet.`);
  }
}

/** Templates cannot wait for Markdown, so a first pass finds which texts a page reads, and a second has them. */
export class TextsOnDemand implements TextSource {
  readonly #texts = new Map<number, RenderedText>();
  readonly #missing = new Set<number>();
  readonly #earlier: (id: number) => RenderedText | undefined;

  constructor(earlier: (id: number) => RenderedText | undefined) {
    this.#earlier = earlier;
  }

  about(id: number): TextFacts {
    const about = this.#find(id)?.about;
    return about ? JSON.parse(about) : { summary: "", headings: [], needsDiagramScript: false, pictures: [] };
  }

  html(id: number): string {
    return this.#find(id)?.html ?? "";
  }

  add(texts: RenderedText[]): void {
    for (const text of texts) this.#texts.set(text.id, text);
  }

  takeMissing(): number[] {
    const ids = [...this.#missing];
    this.#missing.clear();
    return ids;
  }

  #find(id: number): RenderedText | undefined {
    const text = this.#texts.get(id) ?? this.#earlier(id);
    if (!text) this.#missing.add(id);
    return text;
  }
}
