import { hash } from "node:crypto";
import type { Engine } from "../../themes/engine.ts";
import type { ListStep } from "../../themes/list-filters.ts";
import { type Facts, kindOf } from "../graph/facts.ts";
import type { Reach, SiteModel } from "../snapshot/model.ts";
import { listMembers } from "./keys.ts";
import { Page } from "./page.ts";

export interface List {
  key: string;
  items: Page[];
  digest: string;
  /** The smallest change to an entry that can change this list. */
  dependsOn: Reach;
}

interface ListScope {
  readonly facts: Facts;
  readonly model: SiteModel;
  readonly engine: Engine;
  page(key: string): Page;
}

/** Parts a list's key from each filter applied to it. JSON never holds one. */
const THEN = "\t";
const REACH_OF_FACTS: Record<string, Reach> = { place: "placement", card: "card" };
/** Bounds the memory of a theme that filters differently on every page. */
const MAX_KEPT_ITEMS = 5_000_000;

/**
 * The lists that templates read, and what filters make of them. A list's key says how to make it again,
 * as in `regular⇥["sort","Date"]`, so a page that shows it is rendered only when its result changes.
 */
export class Lists {
  readonly #scope: ListScope;
  readonly #byKey = new Map<string, List>();
  readonly #byItems = new WeakMap<object, List>();
  #keptItems = 0;

  constructor(scope: ListScope) {
    this.#scope = scope;
  }

  read(key: string): Page[] {
    this.#scope.facts.read(`list:${key}`);
    return this.get(key).items;
  }

  count(key: string): number {
    this.#scope.facts.read(`count:${key}`);
    return this.get(key).items.length;
  }

  /** Without counting as a read. */
  get(key: string): List {
    let list = this.#byKey.get(key);
    if (!list) {
      list = this.#make(key);
      this.#keptItems += list.items.length;
      if (this.#keptItems > MAX_KEPT_ITEMS) this.forget("placement");
      this.#byKey.set(key, list);
      this.#byItems.set(list.items, list);
    }
    return list;
  }

  /** The list that a template's value is, if it is one of these. */
  of(value: unknown): List | undefined {
    return Array.isArray(value) ? this.#byItems.get(value) : undefined;
  }

  filtered(value: unknown, step: ListStep): Page[] | undefined {
    const source = this.of(value);
    return source && this.read(source.key + THEN + JSON.stringify(step));
  }

  forget(reach: Reach): void {
    for (const list of this.#byKey.values()) {
      if (reach !== "placement" && list.dependsOn !== "text" && list.dependsOn !== reach) continue;
      this.#byKey.delete(list.key);
      this.#keptItems -= list.items.length;
    }
  }

  #make(key: string): List {
    const last = key.lastIndexOf(THEN);
    if (last < 0) {
      const members = listMembers(this.#scope.model, key);
      return listOf(
        key,
        members.map((member) => this.#scope.page(member)),
        "placement",
      );
    }
    const source = this.get(key.slice(0, last));
    const { result, reads } = this.#scope.facts.capture(() =>
      this.#scope.engine.applyStep(source.items, JSON.parse(key.slice(last + 1))),
    );
    const reaches = new Set([
      source.dependsOn,
      ...reads.map((fact) => REACH_OF_FACTS[kindOf(this.#scope.facts.keyOf(fact))] ?? "text"),
    ]);
    return listOf(
      key,
      result as Page[],
      reaches.has("text") ? "text" : reaches.has("card") ? "card" : "placement",
    );
  }
}

function listOf(key: string, items: Page[], dependsOn: Reach): List {
  return { key, items, dependsOn, digest: hash("sha1", items.map(Page.keyOf).join(), "base64url") };
}
