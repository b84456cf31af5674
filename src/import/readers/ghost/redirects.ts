import { type Fields, fieldsOf, listOf, textOf } from "../../input/fields.ts";
import type { Address } from "../../items.ts";
import { addressOf } from "../../links/addresses.ts";
import type { Note } from "../../warnings.ts";

/** Ghost's redirects.yaml or redirects.json. Those that lead from one plain address to an entry are kept. */
export class Redirects {
  /** The sources, as written, by target. */
  readonly #unclaimed = new Map<string, string[]>();

  constructor(file: unknown) {
    const { 301: permanent, 302: temporary } = fieldsOf(file);
    const rules: Fields[] = Array.isArray(file)
      ? listOf(file).map(fieldsOf)
      : Object.entries({ ...fieldsOf(permanent), ...fieldsOf(temporary) }).map(([from, to]) => ({
          from,
          to,
        }));
    for (const { from, to } of rules) {
      const isPlain = /^\/[^*+()[\]|?\\$]+$/.test(pathOf(textOf(from)));
      const target = isPlain ? textOf(to).replace(/\/$/, "") : "";
      if (!this.#unclaimed.get(target)?.push(textOf(from))) this.#unclaimed.set(target, [textOf(from)]);
    }
  }

  /** The addresses that led to any of these. */
  claim(addresses: Address[]): Address[] {
    return addresses.flatMap((address) => {
      const target = address.replace(/\/$/, "") || "/";
      const sources = this.#unclaimed.get(target) ?? [];
      this.#unclaimed.delete(target);
      return sources.flatMap((source) => addressOf(pathOf(source)) ?? []);
    });
  }

  nameTheRest(warn: Note): void {
    for (const source of [...this.#unclaimed.values()].flat())
      warn(`Ghost’s redirect from ${source} was not carried over.`, "address");
  }
}

/** A source is a regular expression, though mostly one that matches a single path. */
function pathOf(source: string): string {
  return source.replace(/^\^|\??\$$/g, "").replace(/\\([./-])/g, "$1");
}
