import type { FastifyRequest } from "fastify";
import { recordOnServer } from "../../accounts/server-activity.ts";
import {
  approveDomain,
  type Domain,
  domainById,
  listDomains,
  removeDomain,
} from "../../content/domains/domains.ts";
import { actorFor } from "../../content/sites/roles.ts";
import { idOf, searchOf } from "../forms.ts";
import type { Routes } from "../services.ts";

/** The operator's view of every site's domain, whether or not they are a member. */
export const domainApprovals: Routes = (app, { db }) => {
  // By the claim's id, so that a tenant cannot swap the name after the operator has read it.
  const claimOf = (request: FastifyRequest): Promise<Domain> => domainById(db, idOf(request));

  app.get("/domains", async (request, reply) => {
    const search = searchOf(request);
    return reply.page("domain/approvals", { search, list: await listDomains(db, search) });
  });

  app.post("/domains/:id(^\\d{1,9}$)/approve", async (request, reply) => {
    const claim = await claimOf(request);
    await approveDomain(db, claim, actorFor(request.user));
    await recordOnServer(db, actorFor(request.user), `Approved the domain ${claim.name}`);
    return reply.done("/domains", `Approved ${claim.name}.`);
  });

  app.post("/domains/:id(^\\d{1,9}$)/delete", async (request, reply) => {
    const claim = await claimOf(request);
    await removeDomain(db, claim, actorFor(request.user));
    await recordOnServer(db, actorFor(request.user), `Removed the domain ${claim.name}`);
    return reply.done("/domains", `Removed ${claim.name}.`);
  });
};
