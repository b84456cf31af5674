import { codeFence } from "../../../markdown/write.ts";
import { readArguments } from "../../input/fields.ts";
import { regionsOf } from "../../links/regions.ts";
import type { Note } from "../../warnings.ts";
import { placed } from "./blocks.ts";
import { evaluated, withLogicRun } from "./expressions.ts";
import { ENCLOSING, SINGLE, type Tag } from "./known-tags.ts";
import type { Page } from "./pages.ts";

/** Hugo's `{{< a >}}` and `{{% a %}}`, Liquid's and Hexo's `{% a %}`, and Zola's `{{ a() }}`. */
const TAG =
  /\{\{[<%]\s*(\/?[\w./-]+)((?:[^{}]|\{[^{}]*\})*?)\/?[>%]\}\}|\{%-?\s*(\w+)((?:[^{}]|\{\{[^{}]*\}\})*?)-?%\}|\{\{-?\s*([^{}]*)\}\}/g;
const CODE_TAG = /^(highlight|codeblock|code)$/;
const LOGIC = /\{%-?\s*(assign|capture|case|for|if|unless)\s/;
const RAW = /\{%-?\s*raw\s*-?%\}\n?|\n?\{%-?\s*endraw\s*-?%\}/;
/** Stands in for the braces of a raw passage, which must outlast the expansion. */
const BRACE = "\ufdd0";

export function expandTags(page: Page, note: Note): string {
  const isTemplate = page.site.generator !== "hugo" && page.site.generator !== "zola";
  const shielded = isTemplate ? withRawShielded(page.body) : page.body;
  const hasLogic = /^(jekyll|eleventy)$/.test(page.site.generator ?? "") && LOGIC.test(shielded);
  const run = hasLogic
    ? withLogicRun(
        expand(shielded, page, () => {}, 0),
        page,
      )
    : undefined;
  return (run ?? expand(shielded, page, note, 0))
    .replace(/\{\{([<%]?)\/\*(.{0,500}?)\*\/([>%]?)\}\}/g, "{{$1$2$3}}")
    .replace(/\{%\/\*(.{0,500}?)\*\/%\}/g, "{%$1%}")
    .replaceAll(BRACE, "{");
}

/** Liquid ran before Markdown, so `raw` counts inside code too. */
function withRawShielded(body: string): string {
  const [first = "", ...opened] = body.split(/(?=\{%-?\s*raw\s*-?%\})/);
  const parts = RAW.exec(first)?.index === 0 ? ["", first, ...opened] : [first, ...opened];
  const shield = (part: string) => {
    const [, inside, ...after] = part.split(RAW);
    return inside === undefined || after.length === 0 ? part : inside.replaceAll("{", BRACE) + after.join("");
  };
  return parts.map((part, index) => (index === 0 ? part : shield(part))).join("");
}

interface Match extends Tag {
  start: number;
  end: number;
  text: string;
}

function expand(body: string, page: Page, note: Note, depth: number): string {
  // Blanking code keeps the offsets, and hides the tags that it only shows.
  const prose = regionsOf(body).map(({ type, text }) => (type === "prose" ? text : " ".repeat(text.length)));
  const isShown = (match: Match) => masked[match.start] !== "{";
  const masked = prose.join("");
  const matches = [...body.matchAll(TAG)].map(matchOf);
  const closers = closersOf(matches);
  let expanded = "";
  let done = 0;
  for (const match of matches) {
    if (match.start < done || isShown(match)) continue;
    const closer = depth < 10 ? closers.get(match) : undefined;
    const inner = closer ? body.slice(match.end, closer.start) : "";
    const enclosed = closer && enclose(match, inner, () => expand(inner, page, note, depth + 1));
    const result = enclosed ?? SINGLE.get(match.name)?.(match, page) ?? variable(match, page);
    if (result === undefined) {
      const isTag = /^(jekyll|eleventy|hexo)$/.test(page.site.generator ?? "") || match.name !== "";
      if (isTag && !isClosing(match))
        note(
          `The template tag ${match.text.slice(0, 60).replace(/\s+/g, " ")} has no counterpart, and stays as text.`,
          "text",
        );
      continue;
    }
    if (match.name === "comment") note("Its comments, which readers never saw, were left out.", "detail");
    const before = body.slice(done, match.start);
    done = enclosed === undefined ? match.end : (closer?.end ?? match.end);
    expanded += before + placed(result, body, match.start, done);
  }
  return expanded + body.slice(done);
}

function enclose(match: Match, inner: string, expanded: () => string): string | undefined {
  if (!CODE_TAG.test(match.name)) return ENCLOSING.get(match.name)?.(match, expanded());
  const { language, lang, 0: first = "" } = match.values;
  const indent = /\n([ \t]*)$/.exec(inner.slice(-100))?.[1] ?? "";
  const named =
    /lang:(\S+)/.exec(match.written)?.[1] ?? language ?? lang ?? (match.name === "highlight" ? first : "");
  return codeFence(inner.replaceAll(`\n${indent}`, "\n"), named);
}

function matchOf({
  0: text,
  1: hugo,
  2: hugoRest,
  3: liquid,
  4: liquidRest,
  5: output = "",
  index,
}: RegExpExecArray): Match {
  const [, call, callRest] = /^(\w+)\((.*)\)\s*$/s.exec(output) ?? [];
  const written = (hugoRest ?? liquidRest ?? callRest ?? output).trim().replace(/^\((.*)\)$/s, "$1");
  const name = (hugo ?? liquid ?? call ?? "").toLowerCase();
  return { text, name, written, values: readArguments(written), start: index, end: index + text.length };
}

function isClosing({ name }: Match): boolean {
  return /^(\/|end)/.test(name);
}

function closersOf(matches: Match[]): Map<Match, Match> {
  const closers = new Map<Match, Match>();
  const open = new Map<string, Match[]>();
  let last: string | undefined;
  for (const match of matches) {
    if (isClosing(match)) {
      // Zola closes every body with a bare `end`.
      const opener = open.get(match.name.replace(/^(\/|end_?)/, "") || (last ?? ""))?.pop();
      if (opener) closers.set(opener, match);
    } else if (match.name) {
      if (!open.get(match.name)?.push(match)) open.set(match.name, [match]);
      if (match.text.startsWith("{%")) last = match.name;
    }
  }
  return closers;
}

function variable({ name, written }: Match, page: Page): string | undefined {
  return name ? undefined : evaluated(written.replace(/\s*-$/, ""), page);
}
