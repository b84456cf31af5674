import { Context, type FilterImplOptions, type Liquid, toValueSync } from "liquidjs";
import { allowance } from "./memory.ts";

/** A filter's name and its arguments. */
export type ListStep = [filter: string, ...args: unknown[]];

/** Gives the kept result of a step on a list, or nothing if the list is not one that can be kept. */
export type KeptLists = (list: unknown, step: ListStep) => unknown[] | undefined;

const FILTERS = [
  "where",
  "reject",
  "where_exp",
  "reject_exp",
  "sort",
  "sort_natural",
  "reverse",
  "uniq",
  "compact",
];
const KEYWORDS = new Set(["and", "or", "not", "contains", "true", "false", "nil", "null", "empty", "blank"]);

/**
 * Without this, `where | sort | paginate` would go through every post once for each page of the list.
 * Returns the function that really applies a step.
 */
export function keepListFilters(
  liquid: Liquid,
  kept: KeptLists,
): (list: unknown[], step: ListStep) => unknown[] {
  const originals = { ...liquid.filters };
  const call = (self: unknown, list: unknown, [name, ...args]: ListStep): unknown => {
    const filter = originals[name] as Extract<FilterImplOptions, (...args: never[]) => unknown>;
    return Reflect.apply(filter, self, [list, ...args]);
  };
  for (const name of FILTERS) {
    liquid.registerFilter(name, function (list: unknown, ...args: unknown[]) {
      const step: ListStep = [name, ...args];
      return (standsAlone(step) ? kept(list, step) : undefined) ?? call(this, list, step);
    });
  }
  return (list, step) => {
    const context = new Context({}, liquid.options, { sync: true }, { liquid, memoryLimit: allowance() });
    return toValueSync(call({ context, liquid }, list, step)) as unknown[];
  };
}

/** Whether a step's result depends on the list alone, and not on a template's other variables. */
function standsAlone([name, ...args]: ListStep): boolean {
  if (!args.every((value) => ["string", "boolean"].includes(typeof value) || Number.isFinite(value)))
    return false;
  const expression = String((name.endsWith("_exp") ? args[1] : args[0]) ?? "").replace(
    /"[^"]*"|'[^']*'/g,
    "",
  );
  if (!name.endsWith("_exp")) return /^(?!(page|site)\b)[\w.-]*$/.test(expression);
  const variables = expression.match(/(?<![\w.])[^\s\d.=!<>()[\]-][\w-]*/g) ?? [];
  return variables.every((variable) => variable === args[0] || KEYWORDS.has(variable));
}
