// Settings that are written as JavaScript or Python. They are read as text, and never run.
import type { Fields } from "../../../input/fields.ts";

const TOKEN =
  /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|#.*|"""[\s\S]*?(?:"""|$)|'''[\s\S]*?(?:'''|$)|[ur]?(?:"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?)|`(?:[^`\\]|\\[\s\S])*`?|[\w$.]+|=>|\S|\n/g;
const WORDS = new Map<string, unknown>(
  Object.entries({ true: true, True: true, false: false, False: false, None: false, null: false }),
);
const DEEPEST = 30;
const LONGEST = 65_536;

/**
 * What a file assigns to each name, and passes to each function that it calls. `module.exports` and
 * `export default` are under `default`. A value that would have to be computed is absent.
 */
export function readLiterals(source: string): Fields {
  const tokens = (source.match(TOKEN) ?? []).filter((token) => !/^(\/[/*]|#)/.test(token));
  const names: Fields = Object.create(null);
  let at = 0;
  const peek = () => tokens[at] ?? "";
  const skipLines = () => {
    while (peek() === "\n") at++;
  };

  function value(depth: number): unknown {
    skipLines();
    let result = operand(depth);
    while (peek() === "+") {
      at++;
      const more = operand(depth);
      result =
        typeof result === "string" && typeof more === "string" && result.length + more.length < LONGEST
          ? result + more
          : undefined;
    }
    return /^(%|\?|=>|if|\.\w.*)$/.test(peek()) ? undefined : result;
  }

  function operand(depth: number): unknown {
    const token = tokens[at++] ?? "";
    if (depth > DEEPEST) return undefined;
    if (/^[[({]$/.test(token)) return group(token, depth + 1);
    const [, , text] = /^[ur]?("""|'''|["'`])(.*)\1$/s.exec(token) ?? [];
    if (text !== undefined) return /^`.*\$\{/s.test(token) ? undefined : unescaped(text);
    if (peek() !== "(") return /^\d/.test(token) ? token : (WORDS.get(token) ?? names[token]);
    const argument = group(tokens[at++] ?? "", depth + 1);
    names[token] ??= argument;
    return typeof argument === "object" ? argument : undefined;
  }

  function group(opener: string, depth: number): unknown {
    const items: unknown[] = [];
    const fields: Fields = Object.create(null);
    let hasComma = false;
    for (skipLines(); at < tokens.length && !/^[\])}]$/.test(peek()); skipLines()) {
      const token = peek();
      if (token === ",") hasComma = ++at > 0;
      else if (token === "return") assign("return", 1, depth);
      else if (tokens[at + 1] !== ":") items.push(value(depth));
      else {
        at += 2;
        fields[token.replace(/^u?["']|["']$/g, "")] = value(depth);
      }
    }
    at++;
    if (opener === "{") return fields;
    return opener === "(" && !hasComma ? items[0] : items;
  }

  function assign(name: string, skipped: number, depth = 0): void {
    at += skipped;
    names[name] = value(depth);
  }

  while (at < tokens.length) {
    const token = peek();
    const isTyped = tokens[at + 1] === ":";
    const sign = isTyped ? tokens.slice(at, at + 6).indexOf("=") : tokens[at + 1] === "=" ? 1 : -1;
    if (token === "default") assign("default", 1);
    else if (sign > 0) assign(token === "module.exports" ? "default" : token, sign + 1);
    else if (token === "\n") at++;
    else operand(0);
  }
  return names;
}

function unescaped(text: string): string {
  return text.replace(/\\(?:u([\da-f]{4})|(.))/gis, (_, code?: string, sign = "") => {
    return code ? String.fromCharCode(Number.parseInt(code, 16)) : sign === "n" ? "\n" : sign;
  });
}
