import { DateTime } from "luxon";
import { firstText, flagOf } from "../../input/fields.ts";
import type { Note } from "../../warnings.ts";
import { nearestDate, readDate } from "../dates.ts";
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

/** A date that cannot be read gets the nearest that can, or else `fallback`, so that it is not today's news. */
export function dateOf(head: Head, timezone: string, note: Note, fallback?: Date): Dated {
  const written = writtenDate(head);
  const implied = head.file.date || dateInPath(ownAddress(head));
  const problems: string[] = [];
  const rules = { timezone, note, unreadable: (text: string) => void problems.push(text) };
  const stated = readDate(written, rules);
  if (stated) return { date: stated, written };
  const named = readDate(implied, rules);
  const [problem] = problems;
  const date = named ?? (problem ? (nearestDate(problem, timezone) ?? fallback) : undefined);
  const day = date && DateTime.fromJSDate(date, { zone: timezone }).setLocale("en-GB");
  if (problem && day)
    note(
      `The date “${problem}” could not be read, so it is dated ${day.toFormat("d MMMM yyyy (yyyy-MM-dd)")}.`,
      "date",
    );
  return { date, written: day?.toISODate() ?? "" };
}

/** Before every date in the folder that can be read. */
export function earliestDate(dates: (Date | undefined)[]): Date {
  const first = dates.reduce(
    (least, date) => Math.min(least, date?.getTime() ?? least),
    Number.POSITIVE_INFINITY,
  );
  return new Date(first < Date.now() ? first - 1000 : Date.UTC(2000, 0, 1, 12));
}

/** The offset from UTC in which most of the dates are written, if most of them have one. */
export function usualOffset(heads: Head[]): string | undefined {
  const dates = heads.map(writtenDate).filter(Boolean);
  const counts = new Map<string, number>();
  for (const date of dates) {
    const [, hours, minutes] = /:\d\d(?:\.\d+)? ?([+-]\d\d):?(\d\d)$/.exec(date) ?? [];
    if (hours) counts.set(`${hours}:${minutes}`, (counts.get(`${hours}:${minutes}`) ?? 0) + 1);
  }
  const [offset] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  return total > dates.length / 2 && !offset?.endsWith("00:00") ? offset : undefined;
}
