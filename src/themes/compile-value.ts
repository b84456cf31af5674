import {
  type Context,
  type Expression,
  evalToken,
  type Filter,
  isTruthy,
  type Token,
  TypeGuards,
  toValueSync,
  type Value,
} from "liquidjs";
import { Variables } from "./variables.ts";

export type Evaluate = (context: Context) => unknown;

/** Liquid's own operators are generators. These give the same for two values that are no objects. */
const COMPARISONS: Record<string, (a: never, b: never) => boolean> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};

/** With `filters`, only that many of the value's filters are applied. */
export function compileValue(value: Value, filters: number = value.filters.length): Evaluate {
  return value.filters.slice(0, filters).reduce(compileFilter, compileExpression(value.initial));
}

function compileFilter(input: Evaluate, filter: Filter): Evaluate {
  return (context) => settled(filter.render(input(context), context));
}

function compileExpression(expression: Expression): Evaluate {
  const byLiquid: Evaluate = (context) => settled(expression.evaluate(context));
  const operands: Evaluate[] = [];
  for (const token of expression.postfix) {
    if (TypeGuards.isOperatorToken(token)) {
      const [left, right] = operands.splice(-2);
      if (!left || !right || token.operator === "not") return byLiquid;
      operands.push(compileOperator(token.operator, left, right));
    } else operands.push(compileToken(token));
  }
  return operands[0] ?? byLiquid;
}

function compileOperator(name: string, left: Evaluate, right: Evaluate): Evaluate {
  const compare = COMPARISONS[name];
  return (context) => {
    const a = left(context);
    const b = right(context);
    if (name === "and") return isTruthy(a, context) && isTruthy(b, context);
    if (name === "or") return isTruthy(a, context) || isTruthy(b, context);
    if (compare && typeof a !== "object" && typeof b !== "object") return compare(a as never, b as never);
    return settled(context.opts.operators[name]?.(a, b, context));
  };
}

export function compileToken(token: Token): Evaluate {
  if ("content" in token) return () => token.content;
  const [name, ...path] = (TypeGuards.isPropertyAccessToken(token) && token.literalPath) || [];
  if (typeof name !== "string") return (context) => settled(evalToken(token, context));
  // biome-ignore lint/complexity/useLiteralKeys: private in Liquid's types
  const scope: Evaluate = (context) => context["findScope"](name);
  return [name, ...path].reduce(compileProperty, scope);
}

/** Reads the usual cases itself, as Liquid's `readProperty` tries a dozen others first. */
function compileProperty(owner: Evaluate, key: string | number): Evaluate {
  const isSpecial = ["size", "first", "last"].includes(String(key)) || typeof key === "number";
  return (context) => {
    const object = owner(context) as Record<string, unknown> | undefined | null;
    if (object === undefined || object === null) return object;
    if (key === "size" && (typeof object === "string" || Array.isArray(object))) return object.length;
    if (!isSpecial && (object instanceof Variables || Object.hasOwn(object, key))) {
      const value = object[key];
      if (typeof value !== "function") return value;
    }
    return context.readProperty(object, key);
  };
}

/** Some of Liquid's filters are generators, which have to be run to their end. */
function settled(value: unknown): unknown {
  return typeof value === "object" ? toValueSync(value) : value;
}
