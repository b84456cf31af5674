import type { FastifyReply } from "fastify";
import { siteUrl } from "../../content/addresses.ts";
import { readInstallation } from "../../content/installation.ts";
import { createSite } from "../../content/sites/create.ts";
import { actorFor } from "../../content/sites/roles.ts";
import { sitesOf } from "../../content/sites/site.ts";
import { addSample, wantsSample } from "../../import/sample.ts";
import { STARTING_THEME } from "../../themes/built-in.ts";
import { type Filled, submit } from "../forms.ts";
import type { Routes } from "../services.ts";

export const sites: Routes = (app, { db, config }) => {
  const showForm = (reply: FastifyReply, filled: Filled) =>
    reply.page("sites/new", { ...filled, domain: config.sitesDomain });

  app.get("/", async (request, reply) => {
    const [first, second] = await sitesOf(db, request.user, 2);
    return reply.done(first && !second ? `/sites/${first.id}` : "/sites");
  });

  app.get("/sites", async (request, reply) => {
    const installation = await readInstallation(db);
    const mine = await sitesOf(db, request.user);
    return reply.page("sites/index", {
      sites: mine.map((site) => ({ ...site, url: siteUrl(installation, site) })),
    });
  });

  app.get("/sites/new", (_, reply) => showForm(reply, { values: {} }));

  app.post("/sites", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const withSample = wantsSample(fields);
        const site = await createSite(db, request.user, fields, actorFor(request.user), STARTING_THEME);
        if (!withSample) return reply.done(`/sites/${site.id}/posts`, "Your site is ready.");
        const failure = await addSample({ db, config }, site, request.log);
        return reply.done(`/sites/${site.id}/`, failure ?? "Your site is ready, with the sample blog.");
      },
      (filled) => showForm(reply, filled),
    ),
  );
};
