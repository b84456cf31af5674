import { DateTime } from "luxon";
import type { Note } from "../warnings.ts";

export interface DateRules {
  timezone: string;
  note: Note;
  /** The format says that 01/02/2024 is in January. */
  monthFirst?: boolean;
  /** Is told of a date that cannot be read, in place of the note. */
  unreadable?: (written: string) => void;
}

type Day = [year: number, month: number, day: number];

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const ZONES: Record<string, number> = {
  ...{ z: 0, ut: 0, utc: 0, gmt: 0, cet: 1, cest: 2, jst: 9 },
  ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
};
const TIME = /(?:t|\b)(\d{1,2}):(\d\d?)(?::(\d\d?)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\b\.?)?(.*)$/;

/** Nothing for an empty or zero date; nothing and a note for one that cannot be read. */
export function readDate(written: string, rules: DateRules): Date | undefined {
  const text = written.trim().toLowerCase();
  if (!text || /^(0000|0001-01-01)| -0001 /.test(text)) return undefined;
  const date = text.length < 80 ? parse(text, rules) : undefined;
  if (!date && rules.unreadable) rules.unreadable(written.trim());
  else if (!date) rules.note(unreadableNote(written), "date");
  return date;
}

export function unreadableNote(written: string): string {
  return `The date “${written.trim()}” could not be read. Write it like 2024-12-31 18:30.`;
}

export function redatedNote(written: string, date: Date, timezone: string): string {
  const day = DateTime.fromJSDate(date, { zone: timezone }).setLocale("en-GB");
  return `The date “${written.trim()}” could not be read, so it is dated ${day.toFormat("d MMMM yyyy (yyyy-MM-dd)")}.`;
}

/** The minutes east of UTC that a date is written in. Nothing for `Z` or `GMT`, which programs write anywhere. */
export function statedOffset(written: string): number | undefined {
  const zone = TIME.exec(written.slice(0, 80).toLowerCase())?.[6] ?? "";
  const offset = readOffset(zone);
  return offset || (offset === 0 && zone.includes("+") ? 0 : undefined);
}

/** What a date that cannot be read most likely meant: 2025-30-01 is in January, and 2025-02-30 ends February. */
export function nearestDate(written: string, timezone: string): Date | undefined {
  const text = written.slice(0, 80).toLowerCase();
  const [found, before = "", year, after = ""] = /^(.*?)(?<!\d)((?:19|20)\d\d)(?!\d)(.*)/.exec(text) ?? [];
  if (!found) return undefined;
  const numbers = (part: string) => (part.replace(/\d+:.*/, "").match(/\d+/g) ?? []).map(Number);
  const [a = 1, b = 1] = /\d/.test(before) ? numbers(before).reverse() : numbers(after);
  const named = MONTHS.findIndex((month) => text.includes(month)) + 1;
  const [month, day] = named ? [named, a] : a > 12 && b <= 12 ? [b, a] : [a, b];
  const within = (number: number, most: number) => Math.max(1, Math.min(number, most));
  const first = DateTime.fromObject({ year: Number(year), month: within(month, 12) }, { zone: timezone });
  return first.set({ day: within(day, first.daysInMonth ?? 28) }).toJSDate();
}

function parse(text: string, rules: DateRules): Date | undefined {
  if (/^\d{9,10}$/.test(text)) return new Date(Number(text) * 1000);
  if (/^\d{12,13}$/.test(text)) return new Date(Number(text));
  const time = TIME.exec(text.replace(/^(\d{8})t(\d\d)(\d\d)(\d\d)/, "$1 $2:$3:$4"));
  const [, hours = 0, minutes = 0, seconds = 0, fraction = "", half, rest = ""] = time ?? [];
  // The C library's spelling has the year after the time.
  const [lateYear = ""] = /(?<= )\d{4}\b/.exec(rest) ?? [];
  const dayText = time ? time.input.slice(0, time.index) : text;
  const day = readDay(dayText, rules) ?? readDay(`${dayText} ${lateYear}`, rules);
  const offset = readOffset(rest.replace(lateYear && ` ${lateYear}`, ""));
  const hour = half && Number(hours) <= 12 ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  if (!day || Number.isNaN(offset) || hour > 24 || Number(minutes) > 59 || Number(seconds) > 60) return;

  const millisecond = Number(fraction.padEnd(3, "0").slice(0, 3));
  const clock = Date.UTC(day[0], day[1] - 1, day[2], hour, Number(minutes), Number(seconds), millisecond);
  if (offset !== undefined || rules.timezone === "UTC") return new Date(clock - (offset ?? 0) * 60_000);
  return DateTime.fromMillis(clock, { zone: "utc" })
    .setZone(rules.timezone, { keepLocalTime: true })
    .toJSDate();
}

function readDay(text: string, rules: DateRules): Day | undefined {
  const numbers = (text.replace(/^(\d{4})(\d\d)(\d\d)\b/, "$1-$2-$3").match(/\d+/g) ?? []).map(Number);
  const [a = 0, b = 0, c = 0] = numbers;
  const named = /[a-z]{3}/.test(text) ? MONTHS.findIndex((month) => text.includes(month)) + 1 : 0;
  if (named && numbers.length === 2) return existing(a > 31 ? [a, named, b] : [fullYear(b), named, a]);
  if (numbers.length !== 3) return undefined;
  if (a > 31) return existing([a, b, c]);
  const monthFirst = existing([fullYear(c), a, b]);
  const dayFirst = existing([fullYear(c), b, a]);
  if (!monthFirst || !dayFirst || a === b || rules.monthFirst) return monthFirst ?? dayFirst;
  if (text.includes(".")) return dayFirst;
  rules.note(`The date “${text.trim()}” could be day or month first, and was read as month first.`, "date");
  return monthFirst;
}

function fullYear(year: number): number {
  return year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
}

function existing(day: Day): Day | undefined {
  const [year, month, date] = day;
  const isReal = new Date(Date.UTC(year, month - 1, date)).getUTCMonth() === month - 1 && date <= 31;
  return isReal && year >= 1000 && year <= 9999 ? day : undefined;
}

/** Minutes east of UTC: nothing if no zone is given, and NaN for an unknown one. */
function readOffset(text: string): number | undefined {
  const [, sign, hours, minutes = 0] = /([+-])(\d{1,2}):?(\d\d)?\b/.exec(text) ?? [];
  if (sign) return Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes));
  return text.trim() ? (ZONES[text.trim()] ?? Number.NaN) * 60 : undefined;
}
