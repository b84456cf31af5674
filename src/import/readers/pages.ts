import { readText } from "../input/text.ts";
import type { SourceFile } from "../items.ts";
import { LIMITS } from "../limits.ts";
import type { Reading } from "./reader.ts";

/** One post of an export that has a file for each. Nothing, and a warning, if it is too large. */
export async function readPage(file: SourceFile, reading: Reading): Promise<string | undefined> {
  if (file.size() <= LIMITS.markdownBytes) return readText(file, reading, LIMITS.markdownBytes);
  reading.warn(`${file.path} was left out: it is too large to be a post.`, "left-out");
  return undefined;
}

/** Such an export holds the whole account: subscribers, messages, sessions. */
export function reportUnread(reading: Reading, isUnread: (path: string) => boolean): void {
  const documents = new Set(reading.documents);
  const paths = [...reading.files.values()].filter((file) => !documents.has(file)).map(({ path }) => path);
  const unread = paths.filter(isUnread).sort();
  if (unread.length === 0) return;
  reading.warn(
    `Only posts are imported. These stay private and were not read: ${firstFew(unread)}.`,
    "left-out",
  );
}

export function firstFew(paths: string[]): string {
  return paths.slice(0, 4).join(", ") + (paths.length > 4 ? ` and ${paths.length - 4} more` : "");
}

/** Nothing if there are none. */
export function commonest(values: Iterable<string>): string | undefined {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
