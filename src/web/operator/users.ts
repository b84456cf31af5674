import type { FastifyReply } from "fastify";
import { describeLink, hasPassword, type ResetLink } from "../../accounts/password-changes.ts";
import { recordOnServer, serverActivity } from "../../accounts/server-activity.ts";
import { hasTwoFactor } from "../../accounts/two-factor.ts";
import type { User } from "../../accounts/users.ts";
import { readPolicy } from "../../content/policy.ts";
import { actorFor } from "../../content/sites/roles.ts";
import type { Ref } from "../../db/tables.ts";
import { listSites, listUsers } from "../../operator/directory.ts";
import { addNewcomer, removeSecondFactor, sendResetLink } from "../../operator/helping.ts";
import {
  type Account,
  deleteUser,
  findAccount,
  setSiteQuota,
  sitesOwnedAlone,
  suspendUser,
  unsuspendUser,
} from "../../operator/users.ts";
import { AdminCookie } from "../cookies.ts";
import { type Filled, idOf, searchOf, submit } from "../forms.ts";
import type { Routes } from "../services.ts";
import { pageWithActions } from "./actions.ts";

const RECENT_LINES = 5;

export const users: Routes = (app, services) => {
  const { db, config } = services;
  const sendsMail = config.mail !== undefined;

  /** Carries a new link across the redirect, so that a reload neither shows it again nor makes another. */
  const carrier = (account: Ref): AdminCookie => new AdminCookie(config, `reset_${account.id}`);

  async function show(reply: FastifyReply, account: Account, filled?: Filled): Promise<FastifyReply> {
    const signIn = {
      hasPassword: await hasPassword(db, account),
      hasTwoFactor: await hasTwoFactor(db, account),
    };
    const token = carrier(account).take(reply);
    return reply.page("operator/user", {
      account,
      signIn,
      sendsMail,
      link: token && (await describeLink(db, token, !signIn.hasPassword)),
      // A refused form is shown at its own address, which has no further pages.
      url: `/operator/users/${account.id}`,
      values: { ...account, sites: "keep", ...filled?.values },
      error: filled?.error,
      list: await listSites(db, searchOf(reply.request), account),
      recent: (await serverActivity(db, 1, account)).items.slice(0, RECENT_LINES),
      ownedAlone: await sitesOwnedAlone(db, account),
      policy: await readPolicy(db),
    });
  }

  /** There is no `link` if it went by mail. */
  function afterLink(reply: FastifyReply, account: User, link: ResetLink | undefined): FastifyReply {
    const path = `/operator/users/${account.id}`;
    if (!link) return reply.done(path, `A link is on its way to ${account.email}.`);
    carrier(account).set(reply, link.token, 60);
    return reply.done(path);
  }

  app.get("/operator/users", async (request, reply) => {
    const search = searchOf(request);
    return reply.page("operator/users", { search, list: await listUsers(db, search) });
  });

  app.get("/operator/users/new", (_, reply) => reply.page("operator/new-user", { values: {}, sendsMail }));

  app.post("/operator/users", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const { user, link } = await addNewcomer(services, request.user, fields);
        return afterLink(reply, user, link);
      },
      (filled) => reply.page("operator/new-user", { ...filled, sendsMail }),
    ),
  );

  app.post("/operator/users/:id/reset-link", async (request, reply) => {
    const account = await findAccount(db, idOf(request));
    return submit(
      reply,
      async () => afterLink(reply, account, await sendResetLink(services, request.user, account)),
      (filled) => show(reply, account, filled),
    );
  });

  pageWithActions(app, {
    path: "/operator/users",
    find: (id) => findAccount(db, id),
    show,
    log: ({ user }, line, account, isGone) =>
      recordOnServer(db, actorFor(user), `${line} the user ${account.email}`, isGone ? undefined : account),
    actions: {
      "two-factor-off": [
        "They now sign in with their password alone.",
        (account, fields, { user }) => removeSecondFactor(db, user, account, fields),
      ],
      quota: ["Quota saved.", (account, fields) => setSiteQuota(db, account, fields), "Set the quota of"],
      suspend: [
        "The user is suspended.",
        (account, _, { user }) => suspendUser(db, user, account),
        "Suspended",
      ],
      unsuspend: ["The user can sign in again.", (account) => unsuspendUser(db, account), "Unsuspended"],
      delete: [
        "The user is deleted.",
        (account, fields, { user }) => deleteUser(db, user, account, fields, config.dataDir),
        "Deleted",
      ],
    },
  });
};
