import { nearestDate, redatedNote, unreadableNote } from "./dates.ts";
import type { Found, FoundEntry } from "./reader.ts";

/**
 * A published post whose date cannot be read must not become today's news. It gets the nearest date that can,
 * or that of its last change, or else one before all others, for which it waits until the end.
 */
export async function* withDates(found: AsyncIterable<Found>, timezone: string): AsyncGenerator<Found> {
  const waiting: [FoundEntry, written: string][] = [];
  const start = Date.now();
  let first = start;
  const dated = (entry: FoundEntry, written: string, date: Date): FoundEntry => {
    entry.notes.delete(unreadableNote(written));
    entry.notes.set(redatedNote(written, date, timezone), "date");
    return { ...entry, date };
  };
  for await (const item of found) {
    if (item.type !== "entry") {
      yield item;
      continue;
    }
    const { writtenDate: written = "", ...entry } = item;
    const needsDate = !entry.date && written.trim() && entry.kind === "post" && entry.status === "published";
    const date = needsDate ? (nearestDate(written, timezone) ?? entry.updated) : entry.date;
    first = Math.min(first, date?.getTime() ?? first);
    if (!needsDate) yield entry;
    else if (date) yield dated(entry, written, date);
    else waiting.push([entry, written]);
  }
  const earliest = new Date(first < start ? first - 1000 : Date.UTC(2000, 0, 1, 12));
  for (const [entry, written] of waiting) yield dated(entry, written, earliest);
}
