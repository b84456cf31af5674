import { messageOf } from "../../../errors.ts";
import { type Fields, isFields, withPlainKeys } from "../../input/fields.ts";
import { detached } from "../../input/text.ts";
import { LIMITS } from "../../limits.ts";
import type { Note } from "../../warnings.ts";
import { readLines } from "./key-lines.ts";

export interface Document {
  /** With plain keys. Absent if the file has no front matter. */
  fields?: Fields;
  /** The keys as they were written. */
  keys?: string[];
  body: string;
}

export type Syntax = "yaml" | "toml" | "json";

const OPENING = /^\s*(-{3,}|\+\+\+|;;;)(\w*)[ \t]*\n/;
/** Hexo may leave out the opening dashes. */
const BARE = /^\s*((?:[\w-]+:.*\n)(?:(?:[\w-]+:|- |[ \t]).*\n){0,60})(?:-{3,}[ \t]*(?:\n|$)|\n)/;

export async function splitDocument(text: string, note: Note): Promise<Document> {
  const block = delimited(text, note) ?? jsonObject(text) ?? bare(text);
  if (!block) return { body: text };
  const fields = await parseFields(detached(block.text), block.syntax, note);
  return { fields: withPlainKeys(fields), keys: Object.keys(fields), body: text.slice(block.end) };
}

type Block = { text: string; syntax: Syntax; end: number } | undefined;

function delimited(text: string, note: Note): Block {
  const [opening, mark, language] = OPENING.exec(text) ?? [];
  if (!opening) return undefined;
  const closing = mark === "+++" ? /^\+\+\+[ \t]*$/gm : /^(-{3,}|\.\.\.|;;;)[ \t]*$/gm;
  closing.lastIndex = opening.length;
  const found = closing.exec(text);
  const stop = found?.index ?? `${text}\n\n`.indexOf("\n\n", opening.length);
  const inside = text.slice(opening.length, stop);
  // A text may simply open with a horizontal rule.
  if (!/^[ \t]*([^\s:=]+( \w+)*[ \t]*[:=：]|\{)/m.test(inside) && /^[^#\s]/m.test(inside)) return undefined;
  if (!found)
    note("Its front matter has no closing line, and was read up to the first blank one.", "reading");
  const isToml = mark === "+++" || language === "toml";
  return { text: inside, syntax: isToml ? "toml" : "yaml", end: found ? closing.lastIndex : stop };
}

function jsonObject(text: string): Block {
  if (!/^\s*\{\s*"/.test(text)) return undefined;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\\n]|\\.)*"|[{}]/g)) {
    if (token === "{") depth++;
    if (token === "}" && --depth === 0)
      return { text: text.slice(0, index + 1), syntax: "json", end: index + 1 };
  }
  return undefined;
}

function bare(text: string): Block {
  const [all, inside = ""] = BARE.exec(text) ?? [];
  return all && /^title:/im.test(inside) ? { text: inside, syntax: "yaml", end: all.length } : undefined;
}

/** YAML scalars stay the text that was typed: `no` is not false, and `1.10` is not 1.1. */
export async function parseFields(text: string, syntax: Syntax, note: Note): Promise<Fields> {
  const lines = readLines(text);
  if (syntax === "yaml" && lines.isExact) return lines.fields;
  try {
    if (text.length > LIMITS.frontMatter) throw new Error(`it is over ${LIMITS.frontMatter} characters`);
    const value =
      syntax === "toml"
        ? (await import("smol-toml")).parse(text)
        : (await import("yaml")).parse(text, {
            schema: "failsafe",
            uniqueKeys: false,
            merge: true,
            logLevel: "error",
          });
    if (isFields(value) || value === null) return value ?? {};
    throw new Error("it is not a list of keys and values");
  } catch (error) {
    const cause = messageOf(error).split("\n")[0]?.replace(/:$/, "");
    note(
      `Its front matter could not be parsed as ${syntax.toUpperCase()} (${cause}), and was read line by line.`,
      "reading",
    );
    return lines.fields;
  }
}
