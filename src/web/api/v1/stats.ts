import { z } from "zod";
import { daysUpTo, lengthOf, today } from "../../../audience/views/days.ts";
import { topAddresses, topReferrers, totalOf, viewsByDay } from "../../../audience/views/reports.ts";
import { Invalid } from "../../../errors.ts";
import { operation, SITE } from "./operation.ts";

const USUAL_DAYS = 30;
const MAX_DAYS = 366;

const Day = z.iso.date();
const AskedDay = Day.refine((day) => day >= "1970");
const views = z.int();

const StatsQuery = z.strictObject({
  from: AskedDay.optional().describe(
    `The first day, such as 2027-07-01. Without it there are ${USUAL_DAYS} days, and with it ${MAX_DAYS} at most.`,
  ),
  to: AskedDay.optional().describe("The last day. Without it, today in the site's time zone."),
  limit: z.coerce.number().int().min(1).max(10_000).default(100).describe("The most pages and referrers."),
});

const Stats = z
  .object({
    counting: z.boolean().describe("Whether the site's stats setting is on."),
    from: Day,
    to: Day,
    views,
    days: z.array(z.object({ day: Day, views })).describe("Every day, the earliest first."),
    pages: z
      .array(z.object({ path: z.string(), views }))
      .describe("By the address that was read, from the site's root. The most read come first."),
    referrers: z
      .array(z.object({ host: z.string(), views }))
      .describe("The sites that sent the most readers."),
  })
  .meta({ id: "Stats" });

export const stats = [
  operation({
    name: "getStats",
    method: "get",
    path: `${SITE}/stats`,
    summary: "Read how often pages were viewed, up to a few seconds ago",
    scopes: ["read"],
    role: "editor",
    query: StatsQuery,
    answer: Stats,
    async run({ db, site }, { query: { from, to = today(site.timezone), limit } }) {
      const range = from ? { from, to } : daysUpTo(to, USUAL_DAYS);
      if (range.from > to) throw new Invalid(`“from” must not be after the last day, ${to}.`, "from");
      if (lengthOf(range) > MAX_DAYS)
        throw new Invalid(
          `“from” and “to” may span ${MAX_DAYS} days at most. Ask for a year at a time.`,
          "from",
        );
      const days = await viewsByDay(db, site, range);
      return {
        counting: Boolean(site.stats),
        ...range,
        views: totalOf(days),
        days,
        pages: await topAddresses(db, site, range, limit),
        referrers: await topReferrers(db, site, range, limit),
      };
    },
  }),
];
