// Ghost keeps its addresses in routes.yaml, which is downloaded apart from the export.
import { type Fields, fieldsOf, textOf } from "../../input/fields.ts";
import type { Address, Section } from "../../items.ts";
import { addressOf } from "../../links/addresses.ts";
import type { Note } from "../../warnings.ts";

/** What filters and permalinks may ask of a post, by Ghost's names. */
export type Traits = Record<string, string[] | undefined>;

interface Collection {
  address: Address;
  permalink: string;
  filter: string;
}

const CONDITION =
  /^(tag|author|primary_tag|primary_author|featured|slug|id)s?(?:\.slug)?:(-?)\[?([\w,-]+)\]?$/;

export class Routes {
  readonly #collections: Collection[];
  /** The one with the blog's ordinary posts. */
  readonly #main: Collection | undefined;
  readonly #taxonomies: Fields;
  /** Where a route shows a page, post, tag or author, by names such as `page.home`. */
  readonly #shownAt = new Map<string, Address>();
  /** Of the lists of posts that are no section's. */
  readonly lists: Address[];

  /** Ghost 1 has no such file, but a pattern in its settings. */
  constructor(file: Fields, oldPattern: string, warn: Note) {
    const usual = { "/": { permalink: oldPattern.replace(/:(\w+)/g, "{$1}") || "/{slug}/" } };
    this.#collections = Object.entries(fieldsOf(file.collections || usual)).map(([path, value]) => ({
      address: addressOf(path) ?? "/",
      permalink: textOf(fieldsOf(value).permalink),
      filter: textOf(fieldsOf(value).filter).replace(/[\s'"]/g, ""),
    }));
    this.#main =
      this.#collections.find(({ address }) => address === "/") ??
      this.#collections.find(({ filter }) => !/:[^-]/.test(filter)) ??
      this.#collections[0];
    this.#taxonomies = fieldsOf(file.taxonomies);
    this.lists = this.#main && this.#main.address !== "/" ? [this.#main.address] : [];
    for (const [path, route] of Object.entries(fieldsOf(file.routes))) {
      const { data, controller } = fieldsOf(route);
      if (controller === "channel") this.lists.push(...(path === "/" ? [] : [addressOf(path) ?? "/"]));
      else if (textOf(data)) this.#shownAt.set(textOf(data), addressOf(path) ?? "/");
      else if (path !== "/") warn(`${path} was made by the old theme, and has no counterpart.`, "address");
    }
    for (const { address, filter } of this.#collections) {
      if (filter && !conditionsOf(filter).every((all) => all.every((each) => CONDITION.test(each))))
        warn(`The filter of ${address} in routes.yaml could not be followed: ${filter}`, "address");
    }
  }

  /** A post belongs to the first collection whose filter it passes. */
  placeOf(traits: Traits): { permalink: string; section?: Section } {
    const collection = this.#collections.find(({ filter }) => passes(filter, traits));
    if (!collection) return { permalink: "" };
    const permalink = collection.permalink.replace(/\{(\w+)\}/g, (_, name) => traits[name]?.[0] ?? "all");
    if (collection === this.#main) return { permalink };
    const { address } = collection;
    const slug = address.split("/").findLast(Boolean) ?? "";
    const title = slug.replaceAll("-", " ").replace(/^./, (letter) => letter.toUpperCase());
    return { permalink, section: { slug, title, address } };
  }

  shownAt(type: string, slug: string): Address {
    return this.#shownAt.get(`${type}.${slug}`) ?? "";
  }

  listsOf(type: "tag" | "author", slug: string): string[] {
    const pattern = textOf(this.#taxonomies[type]) || `/${type}/{slug}/`;
    return slug ? [this.shownAt(type, slug), pattern.replace("{slug}", () => slug)] : [];
  }
}

/** A comma is "or", and a plus is "and". */
function conditionsOf(filter: string): string[][] {
  return (filter.match(/(?:\[[^[\]]*\]|[^,])+/g) ?? []).map((all) => all.split("+"));
}

function passes(filter: string, traits: Traits): boolean {
  const holds = (condition: string) => {
    const [, name, not, values = ""] = CONDITION.exec(condition) ?? [];
    return name !== undefined && values.split(",").some((value) => traits[name]?.includes(value)) === !not;
  };
  return !filter || conditionsOf(filter).some((all) => all.every(holds));
}
