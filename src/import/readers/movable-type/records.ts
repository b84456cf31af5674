import { detached, streamText } from "../../input/text.ts";
import type { SourceFile } from "../../items.ts";
import { checkRecord } from "../../limits.ts";
import type { Reading } from "../reader.ts";

export interface Section {
  /** Such as `BODY` or `COMMENT`. Empty for the entry's own fields. */
  name: string;
  text: string;
}

// A line of dashes is also Markdown, so it only separates when what follows fits.
const NEXT_ENTRY =
  /^-{8}[ \t]*\n\s*(?=(?:AUTHOR|TITLE|BASENAME|STATUS|DATE|ALLOW \w+|CONVERT BREAKS|(?:PRIMARY )?CATEGORY|TAGS|UNIQUE URL)[ \t]*:|-{5}\nBODY:)/im;
const NEXT_SECTION =
  /^-{5}[ \t]*\n(?:\s*-{5}[ \t]*\n)?\s*([A-Z][A-Z _]+|[Bb]ody|[Ee]xtended [Bb]ody|[Ee]xcerpt|[Kk]eywords|[Cc]omment|[Pp]ing):[ \t]*$\n?/m;

/** Each entry of the file, as its sections. */
export async function* streamRecords(file: SourceFile, reading: Reading): AsyncGenerator<Section[]> {
  let held = "";
  let nextLook = 0;
  for await (const text of streamText(file, reading)) {
    held += text;
    // Waiting for the text to double keeps one huge entry from being searched again and again.
    if (held.length < nextLook) continue;
    const records = held.split(NEXT_ENTRY);
    held = records.pop() ?? "";
    checkRecord(file.path, held.length);
    nextLook = held.length * 2;
    yield* records.flatMap(sectionsOf);
  }
  yield* held.split(NEXT_ENTRY).flatMap(sectionsOf);
  if (!/-{5}$/.test(held.trimEnd()))
    reading.warn(`${file.path} stops in the middle of an entry, so it may be incomplete.`, "reading");
}

function sectionsOf(record: string): Section[][] {
  const lines = record.trimEnd().split("\n");
  while (/^(-{5}|-{8})?\s*$/.test(lines.at(-1) ?? "end")) lines.pop();
  if (lines.length === 0) return [];
  const [fields = "", ...rest] = lines.join("\n").split(NEXT_SECTION);
  const sections = [{ name: "", text: fields }];
  for (let at = 0; at < rest.length; at += 2) {
    sections.push({ name: rest[at]?.toUpperCase() ?? "", text: rest[at + 1] ?? "" });
  }
  return [sections];
}

/** The `KEY: value` lines that open a section, and the text after them. */
export function splitFields(text: string, keys: RegExp): { fields: Map<string, string[]>; rest: string } {
  const fields = new Map<string, string[]>();
  const lines = text.split("\n");
  const end = lines.findIndex((line) => {
    const [, name = "", value = ""] = /^\s*([a-z][a-z _]*):(.*)/i.exec(line) ?? [];
    const key = name.trim().toUpperCase();
    if (!keys.test(key)) return true;
    if (!fields.get(key)?.push(detached(value.trim()))) fields.set(key, [detached(value.trim())]);
    return false;
  });
  return { fields, rest: end < 0 ? "" : lines.slice(end).join("\n") };
}
