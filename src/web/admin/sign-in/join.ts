// Where an invitation's link leads.

import type { FastifyReply, FastifyRequest } from "fastify";
import {
  acceptInvitation,
  joinWithNewAccount,
  type Opened,
  openInvitation,
} from "../../../accounts/invitations.ts";
import { sessionUser } from "../../../accounts/sessions.ts";
import { aRole } from "../../../content/sites/roles.ts";
import { AdminCookie } from "../../cookies.ts";
import { type Filled, fieldsOf, queryText, submit } from "../../forms.ts";
import { withQuery } from "../../page-links.ts";
import type { Routes, Services } from "../../services.ts";
import { signIn, signOut } from "./sessions.ts";

export const joinAsNewcomer: Routes = (app, services) => {
  const { db, config } = services;

  app.get("/join", async (request, reply) => {
    if (queryText(request, "sent")) return reply.page("sign-in/waiting");
    const session = new AdminCookie(config, "session").read(request);
    if (session && (await sessionUser(db, session))) return reply.done(acceptUrl(request));
    return show(reply, services, "members/join");
  });

  app.post("/join", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const invitation = await openInvitation(services, tokenOf(request));
        const user = await joinWithNewAccount(db, invitation, fields);
        if (!user) return reply.done("/join?sent=1");
        await signIn(reply, services, user);
        return welcome(reply, invitation);
      },
      (filled) => show(reply, services, "members/join", filled),
    ),
  );

  app.post("/join/switch", async (request, reply) => {
    await signOut(reply, services);
    return reply.done(withQuery("/join", { token: tokenOf(request) }));
  });
};

export const joinAsUser: Routes = (app, services) => {
  app.get("/join/accept", (_, reply) => show(reply, services, "members/accept"));

  app.post("/join/accept", (request, reply) =>
    submit(
      reply,
      async () => {
        const invitation = await openInvitation(services, tokenOf(request));
        await acceptInvitation(services.db, invitation, request.user);
        return welcome(reply, invitation);
      },
      (filled) => show(reply, services, "members/accept", filled),
    ),
  );
};

function tokenOf(request: FastifyRequest): string {
  const { token } = fieldsOf(request);
  return typeof token === "string" ? token : queryText(request, "token");
}

function acceptUrl(request: FastifyRequest): string {
  return withQuery("/join/accept", { token: tokenOf(request) });
}

async function show(
  reply: FastifyReply,
  services: Services,
  view: string,
  filled?: Filled,
): Promise<FastifyReply> {
  const token = tokenOf(reply.request);
  const invitation = await openInvitation(services, token);
  return reply.page(view, { values: {}, ...filled, token, invitation, acceptUrl: acceptUrl(reply.request) });
}

function welcome(reply: FastifyReply, invitation: Opened): FastifyReply {
  return reply.done(`/sites/${invitation.site_id}/posts`, `Welcome. You are ${aRole(invitation.role)} here.`);
}
