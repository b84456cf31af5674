import { now, wallClock } from "../../time.ts";

/** Such as `2027-07-01`, in a site's zone. */
export type Day = string;

/** Both ends count. */
export interface Range {
  from: Day;
  to: Day;
}

const DAY_MS = 86_400_000;

export function today(timezone: string): Day {
  return wallClock(now(), timezone).slice(0, 10);
}

export function dayAfter(day: Day, days: number): Day {
  return new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);
}

export function daysUpTo(to: Day, count: number): Range {
  return { from: dayAfter(to, 1 - count), to };
}

export function lengthOf({ from, to }: Range): number {
  return (Date.parse(to) - Date.parse(from)) / DAY_MS + 1;
}

export function daysIn(range: Range): Day[] {
  return Array.from({ length: lengthOf(range) }, (_, index) => dayAfter(range.from, index));
}
