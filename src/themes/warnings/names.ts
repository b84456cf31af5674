// Finds names that are nil on every page. Liquid prints nothing for them, and says nothing.
// A variable may be whatever it is given anywhere in its file, so a name is wrong only if none of those has it.
import { type Token, TypeGuards, Value } from "liquidjs";
import { targetsOf } from "./files.ts";
import type { Binding, Expression, Outline } from "./outline.ts";
import { ANY, afterFilter, called, itemOf, type Shape, type Shapes } from "./shapes.ts";

type Variables = Map<string, Set<Shape>>;

/** `continue` is read as a variable in `offset: continue`. */
const GLOBALS = { site: "site", page: "page", forloop: "loop", tablerowloop: ANY, block: ANY, continue: ANY };
/** Their first argument names something that each item has. */
const BY_NAME = /^(where|reject|find|find_index|has|sort|sort_natural|map|group_by|sum)$/;

export class Names {
  readonly #shapes: Shapes;
  readonly #templates: Map<string, Outline>;
  readonly #variables = new Map<string, Variables>();
  /** The files that render each partial by its name. */
  readonly #callers = new Map<string, string[]>();
  #bound = 0;
  #found: [at: Token, problem: string][] | undefined;

  constructor(shapes: Shapes, templates: Map<string, Outline>) {
    this.#shapes = shapes;
    this.#templates = templates;
    for (const [file, { calls }] of templates) {
      const globals = Object.entries(GLOBALS).map(([name, shape]) => [name, new Set([shape])] as const);
      this.#variables.set(file, new Map(globals));
      for (const call of calls) {
        for (const target of targetsOf(call, templates))
          this.#callers.set(target, (this.#callers.get(target) ?? []).concat(call.isExact ? file : []));
      }
    }
    // Partials pass on what they were given, so this goes round until nothing is learnt.
    for (let before = -1; before < this.#bound; ) {
      before = this.#bound;
      for (const [file, outline] of templates) this.#follow(file, outline);
    }
  }

  warningsFor(file: string): string[] {
    const found: [at: Token, problem: string][] = [];
    this.#found = found;
    for (const read of this.#templates.get(file)?.reads ?? []) this.#shapesOf(read, file);
    found.sort(([a], [b]) => a.begin - b.begin);
    return [...new Set(found.map(([at, problem]) => `${file}, line ${at.getPosition()[0]}: ${problem}`))];
  }

  #follow(file: string, { bindings, calls }: Outline): void {
    const give = (target: string, { name, value, each }: Binding): void => {
      const shapes = value ? this.#shapesOf(value, file) : [ANY];
      this.#bind(target, name, each ? shapes.map(itemOf) : shapes);
    };
    const share = (from: string, to: string): void => {
      for (const [name, shapes] of this.#variables.get(from) ?? []) this.#bind(to, name, shapes);
    };
    for (const binding of bindings) give(file, binding);
    for (const call of calls) {
      for (const target of targetsOf(call, this.#templates)) {
        for (const binding of call.passes) give(target, binding);
        if (call.isolated) continue;
        share(file, target);
        share(target, file);
      }
    }
  }

  #bind(file: string, name: string, shapes: Iterable<Shape>): void {
    const variables = this.#variables.get(file);
    if (!variables) return;
    const before = variables.get(name);
    const after = new Set([...(before ?? []), ...shapes]);
    if (after.size !== before?.size) this.#bound++;
    variables.set(name, after);
  }

  /** None for what is wrong, so that one mistake gives one warning. */
  #shapesOf(expression: Expression, file: string): Shape[] {
    if (!(expression instanceof Value || TypeGuards.isFilteredValueToken(expression)))
      return this.#shapesOfToken(expression, file);
    const operands = expression.initial.postfix.map((token) => this.#shapesOf(token, file));
    let shapes = (operands.length === 1 && operands[0]) || [ANY];
    for (const { name, args } of expression.filters) {
      const tokens = args.flatMap((arg) => (Array.isArray(arg) ? (arg[1] ?? []) : arg));
      const [other = []] = tokens.map((token) => this.#shapesOf(token, file));
      const [first] = tokens;
      if (
        BY_NAME.test(name) &&
        TypeGuards.isQuotedToken(first) &&
        /^(?!(page|site)\b)[\w.]+$/.test(first.content)
      )
        this.#along(shapes.map(itemOf), first.content.split("."), first);
      shapes = name === "default" ? [...shapes, ...other] : shapes.map((shape) => afterFilter(name, shape));
    }
    return shapes;
  }

  #shapesOfToken(token: Token, file: string): Shape[] {
    if (TypeGuards.isRangeToken(token)) for (const end of [token.lhs, token.rhs]) this.#shapesOf(end, file);
    if (TypeGuards.isLiteralToken(token)) return [];
    if (!TypeGuards.isPropertyAccessToken(token) || token.variable) return [ANY];
    const [name, ...path] = token.props.map((prop) => {
      this.#shapesOf(prop, file);
      return "content" in prop ? (prop.content as string | number) : undefined;
    });
    if (typeof name !== "string") return [ANY];
    const shapes = this.#variables.get(file)?.get(name);
    if (!shapes) this.#noteUnset(name, file, token);
    return this.#along([...(shapes ?? [])], path, token);
  }

  /** A step is undefined where the template works it out, as in `site.Words[name]`. */
  #along(start: Shape[], path: (string | number | undefined)[], at: Token): Shape[] {
    let shapes = start;
    for (const step of path) {
      if (step === undefined) return [ANY];
      const [owner] = shapes;
      shapes = shapes.flatMap((shape) => this.#shapes.property(shape, step) ?? []);
      if (!owner || shapes.length > 0) continue;
      const hint = suggestion(String(step), this.#shapes.namesOf(owner));
      this.#found?.push([
        at,
        `${at.getText()} is always empty, because ${called(owner)} has no ${step}.${hint}`,
      ]);
    }
    return shapes;
  }

  #noteUnset(name: string, file: string, at: Token): void {
    if (!this.#found) return;
    const callers = this.#callers.get(file);
    const holder = callers?.find((caller) => this.#variables.get(caller)?.has(name));
    const hint = suggestion(name, [...(this.#variables.get(file)?.keys() ?? [])]);
    if (holder)
      this.#found.push([
        at,
        `${name} is always empty here. Pass it from ${holder}, with “${name}: ${name}” after the partial’s name.`,
      ]);
    // A partial may have an argument that nothing passes yet.
    else if (!callers || /^(site|page)$/i.test(name))
      this.#found.push([at, `${name} is always empty, because nothing sets it.${hint}`]);
  }
}

/** The closest name that differs in case, holds the typed one, or has the same letters in another order. */
function suggestion(typed: string, names: string[]): string {
  const letters = (name: string): string => [...name].sort().join("");
  const wanted = typed.toLowerCase();
  const apart = (name: string): number => Math.abs(name.length - typed.length);
  const [closest] = names
    .filter((name) => {
      const other = name.toLowerCase();
      return letters(other) === letters(wanted) || (wanted.length > 3 && other.includes(wanted));
    })
    .sort((a, b) => apart(a) - apart(b));
  return closest ? ` Did you mean ${closest}?` : "";
}
