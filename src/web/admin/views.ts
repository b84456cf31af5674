import { chartOf, PERIODS } from "../../audience/views/chart.ts";
import { hasViews, topPages, topReferrers } from "../../audience/views/reports.ts";
import { isHostedHere } from "../../content/previews/visits.ts";
import { queryText } from "../forms.ts";
import type { Routes } from "../services.ts";

/** How many pages and referring sites are listed. */
const SHOWN = 20;

export const views: Routes = (app, { db }) => {
  app.get("/views", { config: { role: "editor" } }, async (request, reply) => {
    const { site } = request;
    const period = PERIODS.find((one) => one === queryText(request, "period")) ?? "30";
    const chart = await chartOf(db, site, period);
    return reply.page("views/index", {
      periods: PERIODS,
      period,
      chart,
      hasViews: await hasViews(db, site),
      isElsewhere: !(await isHostedHere(db, site)),
      pages: await topPages(db, site, chart.range, SHOWN),
      referrers: await topReferrers(db, site, chart.range, SHOWN),
    });
  });
};
