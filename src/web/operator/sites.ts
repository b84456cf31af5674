import { membersOf } from "../../accounts/memberships.ts";
import { recordOnServer } from "../../accounts/server-activity.ts";
import { siteUrl } from "../../content/addresses.ts";
import { readInstallation } from "../../content/installation.ts";
import { allowanceOf, setNewsletterCap } from "../../content/newsletters/allowance.ts";
import { readPolicy } from "../../content/policy.ts";
import { storageQuota, storageUse } from "../../content/sites/quotas.ts";
import { renameSite } from "../../content/sites/rename.ts";
import { actorFor } from "../../content/sites/roles.ts";
import { siteById } from "../../content/sites/site.ts";
import { formerSlugsOf } from "../../content/sites/slugs.ts";
import { suspendSite, unsuspendSite } from "../../content/sites/suspension.ts";
import { deleteSite } from "../../operator/delete-site.ts";
import { listSites } from "../../operator/directory.ts";
import { handOver } from "../../operator/helping.ts";
import { setStorageQuota } from "../../operator/sizes.ts";
import { publishState } from "../../publish/state.ts";
import { searchOf } from "../forms.ts";
import type { Routes } from "../services.ts";
import { pageWithActions } from "./actions.ts";

export const sites: Routes = (app, { db, config }) => {
  app.get("/operator/sites", async (request, reply) => {
    const search = searchOf(request);
    return reply.page("operator/sites", { search, list: await listSites(db, search) });
  });

  pageWithActions(app, {
    path: "/operator/sites",
    find: (id) => siteById(db, id),
    show: async (reply, shown, filled) => {
      const allowance = await allowanceOf(db, shown);
      return reply.page("operator/site", {
        shown,
        allowance,
        values: { ...shown, max_newsletter_mails: allowance.own, ...filled?.values },
        error: filled?.error,
        address: siteUrl(await readInstallation(db), shown),
        sitesDomain: config.sitesDomain,
        formerSlugs: await formerSlugsOf(db, shown),
        publish: await publishState(db, shown),
        members: await membersOf(db, shown),
        storage: { ...(await storageUse(db, shown)), quota: await storageQuota(db, shown) },
        policy: await readPolicy(db),
      });
    },
    log: ({ user }, line, site) => recordOnServer(db, actorFor(user), `${line} the site ${site.slug}`),
    actions: {
      "hand-over": ["The site is handed over.", (site, fields, { user }) => handOver(db, user, site, fields)],
      rename: [
        "Address saved. Earlier ones lead to it.",
        async (site, fields, { user }) =>
          void (await renameSite(db, config, { ...site, actor: actorFor(user) }, fields)),
        "Changed the address of",
      ],
      quota: ["Quota saved.", (site, fields) => setStorageQuota(db, site, fields), "Set the quota of"],
      "newsletter-cap": [
        "Cap saved.",
        (site, fields) => setNewsletterCap(db, site, fields),
        "Set the newsletter cap of",
      ],
      suspend: [
        "The site is suspended.",
        (site, fields) => suspendSite(db, site, fields, config.dataDir),
        "Suspended",
      ],
      unsuspend: ["The site is back.", (site) => unsuspendSite(db, site, config.dataDir), "Unsuspended"],
      delete: [
        "The site is deleted.",
        (site, fields, { user }) =>
          deleteSite(db, { ...site, actor: actorFor(user) }, fields, config.dataDir),
        "Deleted",
      ],
    },
  });
};
