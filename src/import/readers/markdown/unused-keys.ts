import type { Fields } from "../../input/fields.ts";
import type { Note } from "../../warnings.ts";

/** Finds the front matter keys that nothing read, so that the report can name them without a list to keep. */
export class UnusedKeys {
  readonly #files = new Map<string, number>();
  readonly #read = new Set<string | symbol>(["cascade"]);
  readonly #watcher: ProxyHandler<Fields> = {
    get: (fields, key) => {
      this.#read.add(key);
      return fields[key as string];
    },
  };

  watch(fields: Fields): Fields {
    for (const key of Object.keys(fields)) this.#files.set(key, (this.#files.get(key) ?? 0) + 1);
    return new Proxy(fields, this.#watcher);
  }

  report(warn: Note): void {
    const unused = [...this.#files].filter(([key]) => !this.#read.has(key));
    const names = unused.map(([key, files]) => `${key} (${files})`).join(", ");
    if (names)
      warn(`Front matter with no place here was left out, from this many files: ${names}.`, "detail");
  }
}
