import { unfinishedEntries } from "../../content/entries/listed.ts";
import { listPosts } from "../../content/entries/posts.ts";
import { firstSteps } from "../../content/sites/first-steps.ts";
import type { Routes } from "../services.ts";
import { siteNotices } from "../site-notices.ts";

/** How many entries each of the dashboard's lists has. */
const SHOWN = 5;

export const dashboard: Routes = (app, { db }) => {
  app.get("/", async ({ site }, reply) => {
    const notices = await siteNotices(db, site);
    return reply.page("dashboard/index", {
      notices: await Promise.all(notices.map(async (one) => ({ ...one, text: await one.text() }))),
      steps: await firstSteps(db, site),
      unfinished: await unfinishedEntries(db, site, SHOWN),
      waiting: await listPosts(db, site, { page: 1, filter: "review" }, SHOWN),
      drafts: await listPosts(db, site, { page: 1, filter: "drafts" }, 1),
      scheduled: await listPosts(db, site, { page: 1, filter: "scheduled" }, SHOWN),
      published: await listPosts(db, site, { page: 1, filter: "published" }, SHOWN),
    });
  });
};
