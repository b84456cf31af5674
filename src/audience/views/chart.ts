// The bars of a chart of views, up to today.
import type { Site } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import { formatDate } from "../../themes/dates.ts";
import { type Day, dayAfter, daysUpTo, type Range, today } from "./days.ts";
import { type DayViews, totalOf, viewsByDay } from "./reports.ts";

export const PERIODS = ["7", "30", "90", "year"] as const;
export type Period = (typeof PERIODS)[number];

interface Bar {
  /** In full, and as the axis has it. */
  label: string;
  short: string;
  views: number;
}

export interface Chart {
  range: Range;
  /** Such as "the last 30 days". */
  span: string;
  unit: "day" | "month";
  bars: Bar[];
  total: number;
  /** The views at the top of the scale. Half of it is a round number too. */
  top: number;
}

export async function chartOf(db: Db, site: Site, period: Period): Promise<Chart> {
  const to = today(site.timezone);
  const isYear = period === "year";
  const range = isYear ? monthsUpTo(to) : daysUpTo(to, Number(period));
  const days = await viewsByDay(db, site, range);
  const bars = isYear ? byMonth(days) : days.map(({ day, views }) => bar(day, "%a %-d %b", "%-d %b", views));
  return {
    range,
    span: isYear ? "the last 12 months" : `the last ${period} days`,
    unit: isYear ? "month" : "day",
    bars,
    total: totalOf(days),
    top: roundedUp(Math.max(...bars.map(({ views }) => views))),
  };
}

/** This month and the eleven before it. */
function monthsUpTo(to: Day): Range {
  const yearAgo = `${Number(to.slice(0, 4)) - 1}${to.slice(4, 8)}01`;
  return { from: `${dayAfter(yearAgo, 31).slice(0, 8)}01`, to };
}

function byMonth(days: DayViews[]): Bar[] {
  const firsts = days.filter(({ day }) => day.endsWith("-01"));
  return firsts.map(({ day: first }) =>
    bar(first, "%B %Y", "%b %Y", totalOf(days.filter(({ day }) => day.startsWith(first.slice(0, 7))))),
  );
}

function bar(day: Day, long: string, short: string, views: number): Bar {
  const named = (pattern: string) =>
    formatDate(Date.parse(day), pattern, { language: "en", timezone: "UTC" });
  return { label: named(long), short: named(short), views };
}

function roundedUp(most: number): number {
  if (most <= 10) return 10;
  const power = 10 ** Math.floor(Math.log10(most));
  return [1, 2, 3, 4, 6, 8].map((step) => step * power).find((top) => top >= most) ?? 10 * power;
}
