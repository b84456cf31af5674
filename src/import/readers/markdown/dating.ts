import { DateTime } from "luxon";
import { firstText, flagOf } from "../../input/fields.ts";
import type { Note } from "../../warnings.ts";
import { nearestDate, readDate, redatedNote, unreadableNote } from "../dates.ts";
import { dateInPath } from "./file-names.ts";
import type { Head } from "./pages.ts";
import { ownAddress } from "./permalinks.ts";

export interface Dated {
  date?: Date;
  /** As the front matter, or else the file's name, spells it. */
  written: string;
}

export function writtenDate({ fields }: Head): string {
  const published = flagOf(fields.published) === undefined ? fields.published : "";
  return firstText(
    ...[fields.publishdate, fields.pubdate, fields.date, fields.pubdatetime, fields.publisheddate],
    ...[fields.publishedat, published, fields.created, fields.datecreated],
  ).replace(/^((git )?(created|last modified)|null|~)$/i, "");
}

/** The nearest date to one that cannot be read is needed early, for the old address. */
export function dateOf(head: Head, timezone: string, note: Note): Dated {
  const written = writtenDate(head);
  const implied = head.file.date || dateInPath(ownAddress(head));
  const problems: string[] = [];
  const rules = { timezone, note, unreadable: (text: string) => void problems.push(text) };
  const stated = readDate(written, rules);
  if (stated) return { date: stated, written };
  const named = readDate(implied, rules);
  const [problem] = problems;
  const date = named ?? (problem ? nearestDate(problem, timezone) : undefined);
  if (problem) note(date ? redatedNote(problem, date, timezone) : unreadableNote(problem), "date");
  const day = date && DateTime.fromJSDate(date, { zone: timezone }).toISODate();
  return { date, written: day ?? problem ?? "" };
}
