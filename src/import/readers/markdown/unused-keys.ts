import { type Fields, firstText, plainKey, textOf } from "../../input/fields.ts";
import type { Entry, Leftovers } from "../../items.ts";

/** These are read for a few words alone. With any other value they are the writer's own. */
const WORDS = new Map([
  ["kind", /^(post|page)$/i],
  ["type", /^(post|page)$/i],
  ["status", /^(draft|trash|publish(ed)?|public|private|pending|hidden|members|paid|unpublished|skip)$/i],
]);

/** Finds the front matter that nothing read, without a list of known keys to keep. */
export class UnusedKeys {
  readonly #read = new Set<string | symbol>(["cascade", "layout", "template"]);
  readonly #spellings = new Map<string, string>();
  readonly #unwatched = new WeakMap<Fields, Fields>();
  readonly #entries: (Pick<Entry, "key" | "file" | "summary"> & { fields: Fields })[] = [];
  readonly #watcher: ProxyHandler<Fields> = {
    get: (fields, key) => {
      this.#read.add(key);
      return fields[key as string];
    },
  };

  /** `written` are the keys as the file spells them. */
  watch(fields: Fields, written: string[] = []): Fields {
    for (const key of written)
      if (!this.#spellings.has(plainKey(key))) this.#spellings.set(plainKey(key), key);
    const watched = new Proxy(fields, this.#watcher);
    this.#unwatched.set(watched, fields);
    return watched;
  }

  add({ key, file, summary }: Pick<Entry, "key" | "file" | "summary">, watched: Fields): void {
    this.#entries.push({ key, file, summary, fields: this.#unwatched.get(watched) ?? {} });
  }

  /** Call it last: a key that was read for one file is known for all. */
  leftovers(): Leftovers {
    const entries: Leftovers["entries"] = new Map();
    for (const { key, file, summary, fields } of this.#entries) {
      const isUnused = ([name, value]: [string, unknown]): boolean =>
        !this.#read.has(name) ||
        WORDS.get(name)?.test(textOf(value)) === false ||
        (name === "subtitle" && textOf(value) !== summary);
      const values = Object.entries(fields)
        .filter(isUnused)
        .map(([name, value]): [string, unknown] => [this.#spellings.get(name) ?? name, value]);
      const layout = firstText(fields.template, fields.layout);
      if (values.length > 0 || layout) entries.set(key, { file, values, layout });
    }
    return { type: "leftovers", entries };
  }
}
