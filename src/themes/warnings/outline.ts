// What a template reads, names and renders, in every branch, without running it.
import { posix } from "node:path";
import {
  AssignTag,
  ForTag,
  IncludeTag,
  LayoutTag,
  RenderTag,
  TablerowTag,
  type Template,
  type Token,
  toValueSync,
  type Value,
} from "liquidjs";
import { LRUCache } from "lru-cache";
import { checkTemplate } from "../engine.ts";

export type Expression = Value | Token;

/** A variable is given a value, or `each` item of one. Without a value, it may be anything. */
export interface Binding {
  name: string;
  value?: Expression;
  each?: boolean;
}

export interface Call {
  /** The file, or as much of the start of its path as is known before the template runs. */
  path: string;
  isExact: boolean;
  /** `include` and `layout` share their caller's variables, and `render` does not. */
  isolated: boolean;
  passes: Binding[];
}

export interface Outline {
  reads: Expression[];
  bindings: Binding[];
  calls: Call[];
}

/** The parts of these three tags that are private in Liquid's types. */
interface CallingTag {
  file: string | Template[] | Token | undefined;
  hash?: { hash: Record<string, Token | undefined> };
  args?: { hash: Record<string, Token | undefined> };
  with?: { value: Token; alias?: string };
  forBinding?: { value: Token; alias?: string };
}

/** A save changes one file, and the others need not be parsed again. */
const outlines = new LRUCache<string, Outline>({ max: 2000 });

/** Throws a `TemplateError` if the syntax is wrong. */
export function outlineOf(file: string, source: string): Outline {
  const key = `${file} ${source}`;
  const known = outlines.get(key);
  if (known) return known;
  const outline: Outline = { reads: [], bindings: [], calls: [] };
  // A set visits what is added while it is walked.
  const templates = new Set(checkTemplate(file, source));
  for (const template of templates) {
    outline.reads.push(...(template.arguments?.() ?? []));
    outline.bindings.push(...bindingsOf(template));
    if ([RenderTag, IncludeTag, LayoutTag].some((tag) => template instanceof tag))
      outline.calls.push(...callOf(file, template));
    for (const child of toValueSync(template.children?.(false, true)) ?? []) templates.add(child);
  }
  outlines.set(key, outline);
  return outline;
}

function bindingsOf(template: Template): Binding[] {
  if (template instanceof ForTag || template instanceof TablerowTag)
    return [{ name: template.variable, value: template.collection, each: true }];
  const [value] = template instanceof AssignTag ? template.arguments() : [];
  return [...(template.localScope?.() ?? [])].map(({ content }) => ({ name: content, value }));
}

function callOf(caller: string, template: Template): Call[] {
  const { file, hash, args, with: one, forBinding: each } = template as unknown as CallingTag;
  if (!file) return [];
  const passes: Binding[] = Object.entries((hash ?? args)?.hash ?? {}).map(([name, value]) => ({
    name,
    value,
  }));
  if (one?.alias) passes.push({ name: one.alias, value: one.value });
  if (each?.alias) passes.push({ name: each.alias, value: each.value, each: true });
  const isExact = typeof file === "string";
  const start = Array.isArray(file) ? (file[0]?.token.getText() ?? "").replace(/^\{.*/s, "") : "";
  const named = isExact ? file : start;
  const path = named.startsWith(".") ? posix.join(posix.dirname(caller), named) : named;
  return [{ path, isExact, isolated: template instanceof RenderTag, passes }];
}
