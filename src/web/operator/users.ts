import { readPolicy } from "../../content/policy.ts";
import { listSites, listUsers } from "../../operator/directory.ts";
import {
  deleteUser,
  findAccount,
  setSiteQuota,
  sitesOwnedAlone,
  suspendUser,
  unsuspendUser,
} from "../../operator/users.ts";
import { searchOf } from "../forms.ts";
import type { Routes } from "../services.ts";
import { pageWithActions } from "./actions.ts";

export const users: Routes = (app, { db, config }) => {
  app.get("/operator/users", async (request, reply) => {
    const search = searchOf(request);
    return reply.page("operator/users", { search, list: await listUsers(db, search) });
  });

  pageWithActions(app, {
    path: "/operator/users",
    find: (id) => findAccount(db, id),
    show: async (reply, account, filled) =>
      reply.page("operator/user", {
        account,
        // A refused form is shown at its own address, which has no further pages.
        url: `/operator/users/${account.id}`,
        values: { ...account, sites: "keep", ...filled?.values },
        error: filled?.error,
        list: await listSites(db, searchOf(reply.request), account),
        ownedAlone: await sitesOwnedAlone(db, account),
        policy: await readPolicy(db),
      }),
    actions: {
      quota: ["Quota saved.", (account, fields) => setSiteQuota(db, account, fields)],
      suspend: ["The user is suspended.", (account, _, { user }) => suspendUser(db, user, account)],
      unsuspend: ["The user can sign in again.", (account) => unsuspendUser(db, account)],
      delete: [
        "The user is deleted.",
        (account, fields, { user }) => deleteUser(db, user, account, fields, config.dataDir),
      ],
    },
  });
};
