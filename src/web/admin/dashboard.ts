import { chartOf } from "../../audience/views/chart.ts";
import { viewsOfEntries } from "../../audience/views/entries.ts";
import { unfinishedEntries } from "../../content/entries/listed.ts";
import { listPosts } from "../../content/entries/posts.ts";
import { isHostedHere } from "../../content/previews/visits.ts";
import { firstSteps } from "../../content/sites/first-steps.ts";
import { hasRole } from "../../content/sites/roles.ts";
import { sampleImport } from "../../content/sites/welcome.ts";
import type { Routes } from "../services.ts";
import { siteNotices } from "../site-notices.ts";
import { views } from "./views.ts";

/** How many entries each of the dashboard's lists has. */
const SHOWN = 5;

export const dashboard: Routes = (app, services) => {
  const { db } = services;
  views(app, services);

  app.get("/", async ({ site }, reply) => {
    const notices = await siteNotices(db, site);
    const published = await listPosts(db, site, { page: 1, filter: "published" }, SHOWN);
    const hasChart = site.stats && hasRole(site, "editor");
    return reply.page("dashboard/index", {
      notices: await Promise.all(notices.map(async (one) => ({ ...one, text: await one.text() }))),
      sample: hasRole(site, "owner") && (await sampleImport(db, site)),
      steps: await firstSteps(db, site),
      unfinished: await unfinishedEntries(db, site, SHOWN),
      waiting: await listPosts(db, site, { page: 1, filter: "review" }, SHOWN),
      drafts: await listPosts(db, site, { page: 1, filter: "drafts" }, 1),
      scheduled: await listPosts(db, site, { page: 1, filter: "scheduled" }, SHOWN),
      published,
      entryViews: await viewsOfEntries(db, site, published.items),
      chart: hasChart && (await chartOf(db, site, "30")),
      isElsewhere: hasChart && !(await isHostedHere(db, site)),
    });
  });
};
