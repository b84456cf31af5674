import { HttpError } from "../http-errors.ts";
import { describeCaller } from "../roles.ts";
import type { Routes } from "../services.ts";
import { activity } from "./activity.ts";
import { backups } from "./backups.ts";
import { domainApprovals } from "./domains.ts";
import { overview } from "./overview.ts";
import { policy } from "./policy.ts";
import { requests } from "./requests.ts";
import { sites } from "./sites.ts";
import { users } from "./users.ts";
import { work } from "./work.ts";

/** The whole installation, whatever the operator is a member of. */
export const operator: Routes = async (app, services) => {
  describeCaller(app, "operator");
  app.addHook("onRequest", async (request) => {
    if (!request.user.is_admin) throw new HttpError(403, "Only this server’s operator can open this page.");
    const { id = "0" } = request.params as { id?: string };
    if (!/^\d{1,15}$/.test(id)) throw new HttpError(400, "The id in this address is not a number.");
  });
  for (const routes of [overview, users, requests, sites, backups, work, policy, domainApprovals, activity])
    await routes(app, services);
};
