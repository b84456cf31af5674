import { MB } from "../amounts.ts";
import { MAX_BODY, MAX_SUMMARY, MAX_TITLE } from "../content/entries/form.ts";
import { Invalid, TooLong } from "../errors.ts";

/** docs/reference/import-formats.md gives the main ones. */
export const LIMITS = {
  files: 500_000,
  entries: 500_000,
  folderDepth: 40,
  unpackedBytes: 20_480 * MB,
  /** How many times its packed size a zip may unpack to, once it is past `unpackedFreely`. */
  unpackRatio: 200,
  unpackedFreely: 64 * MB,
  streamedBytes: 4096 * MB,
  jsonBytes: 256 * MB,
  markdownBytes: 16 * MB,
  /** One entry of a streamed file, with its comments. */
  recordCharacters: 32 * MB,
  frontMatter: 65_536,
  nesting: 200,
  postTitle: MAX_TITLE.post,
  pageTitle: MAX_TITLE.page,
  summary: MAX_SUMMARY,
  body: MAX_BODY,
};

export function checkSize(name: string, bytes: number, limit: number): void {
  if (bytes > limit) {
    throw new Invalid(`${name} is ${Math.ceil(bytes / MB)} MB, and the limit is ${limit / MB} MB.`);
  }
}

export function checkCount(what: string, count: number, limit: number): void {
  if (count > limit) {
    throw new TooLong(`There are more than ${limit.toLocaleString("en")} ${what}. Import them in parts.`);
  }
}

export function checkRecord(file: string, characters: number): void {
  if (characters > LIMITS.recordCharacters) {
    throw new Invalid(`An entry in ${file} is over ${LIMITS.recordCharacters / MB} MB, which is the limit.`);
  }
}
