import type { FastifyReply } from "fastify";
import { hostedOrigin } from "../../content/addresses.ts";
import { readInstallation } from "../../content/installation.ts";
import { renameSite } from "../../content/sites/rename.ts";
import { formerSlugsOf } from "../../content/sites/slugs.ts";
import { type Filled, submit } from "../forms.ts";
import type { Routes } from "../services.ts";

export const address: Routes = (app, { db, config }) => {
  async function show(reply: FastifyReply, filled?: Filled): Promise<FastifyReply> {
    const { site } = reply.request;
    return reply.page("settings/address", {
      values: { slug: site.slug, ...filled?.values },
      error: filled?.error,
      hostedUrl: `${hostedOrigin(await readInstallation(db), site.slug)}/`,
      sitesDomain: config.sitesDomain,
      formerSlugs: await formerSlugsOf(db, site),
    });
  }

  app.get("/settings/address", (_, reply) => show(reply));

  app.post("/settings/address", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const { slug } = await renameSite(db, config, request.site, fields);
        return reply.done(
          `${request.base}/settings/address`,
          slug === request.site.slug
            ? "That is the site’s address already."
            : "Address changed. The old one leads to the new.",
        );
      },
      (filled) => show(reply, filled),
    ),
  );
};
