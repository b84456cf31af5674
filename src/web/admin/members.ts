import type { FastifyReply } from "fastify";
import {
  INVITATION_DAYS,
  invitationLink,
  invitationsOf,
  invite,
  revokeInvitation,
} from "../../accounts/invitations.ts";
import { changeRole, membersOf, removeMember } from "../../accounts/memberships.ts";
import { activityOf, MAX_ACTIVITIES } from "../../content/sites/activity.ts";
import { hasRole, ROLES } from "../../content/sites/roles.ts";
import { AdminCookie } from "../cookies.ts";
import { type Filled, fieldsOf, idOf, queryNumber, submit } from "../forms.ts";
import { WHILE_SUSPENDED } from "../roles.ts";
import type { Routes } from "../services.ts";

const ANY_MEMBER = { config: { role: "contributor", whileSuspended: true } } as const;

export const members: Routes = (app, services) => {
  const { db, config } = services;

  /** Carries a new link across the redirect, so that a reload neither shows it again nor makes another. */
  const handover = ({ request }: FastifyReply): AdminCookie =>
    new AdminCookie(config, `invitation_${request.site.id}`);

  /** Whoever is no owner sees their own role, and can leave. */
  async function show(reply: FastifyReply, filled: Filled): Promise<FastifyReply> {
    const { site } = reply.request;
    if (!hasRole(site, "owner")) return reply.page("members/own", { roles: ROLES });
    const token = handover(reply).take(reply);
    return reply.page("members/index", {
      ...filled,
      roles: ROLES,
      members: await membersOf(db, site),
      invitations: await invitationsOf(db, site),
      link: token && (await invitationLink(db, token)),
      days: INVITATION_DAYS,
      isMailed: Boolean(config.mail),
    });
  }

  function change(reply: FastifyReply, act: () => Promise<void>, notice: string): Promise<unknown> {
    return submit(
      reply,
      async () => {
        await act();
        return reply.done(`${reply.request.base}/members`, notice);
      },
      ({ error }) => show(reply, { values: {}, error }),
    );
  }

  function leave(reply: FastifyReply): Promise<unknown> {
    const { site, user } = reply.request;
    return submit(
      reply,
      async () => {
        await removeMember(db, site, user.id);
        return reply.done("/sites", "You left the site.");
      },
      (filled) => show(reply, filled),
    );
  }

  app.get("/members", ANY_MEMBER, (_, reply) => show(reply, { values: {} }));

  app.post("/members", ({ site, user, base }, reply) =>
    submit(
      reply,
      async (fields) => {
        handover(reply).set(reply, await invite(services, site, user, fields), 60);
        return reply.done(`${base}/members`);
      },
      (filled) => show(reply, filled),
    ),
  );

  app.post("/members/leave", ANY_MEMBER, (_, reply) => leave(reply));

  app.post("/members/:id", WHILE_SUSPENDED, (request, reply) =>
    change(reply, () => changeRole(db, request.site, idOf(request), fieldsOf(request)), "Role changed."),
  );

  app.post("/members/:id/delete", WHILE_SUSPENDED, (request, reply) =>
    idOf(request) === request.user.id
      ? leave(reply)
      : change(
          reply,
          () => removeMember(db, request.site, idOf(request)),
          "Member removed. Their posts are kept.",
        ),
  );

  app.post("/invitations/:id/delete", WHILE_SUSPENDED, (request, reply) =>
    change(reply, () => revokeInvitation(db, request.site, idOf(request)), "Invitation revoked."),
  );
};

export const activity: Routes = (app, { db }) => {
  app.get("/activity", async (request, reply) =>
    reply.page("activity", {
      list: await activityOf(db, request.site, queryNumber(request, "page") ?? 1),
      kept: MAX_ACTIVITIES,
    }),
  );
};
