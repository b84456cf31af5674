import type { FastifyReply } from "fastify";
import { decodeAddress } from "../../content/redirects/addresses.ts";
import { isEnding } from "../../content/redirects/endings.ts";
import { listRedirects } from "../../content/redirects/listed.ts";
import { createRedirect, deleteRedirect } from "../../content/redirects/redirects.ts";
import { PublishedSite } from "../../link-check/published-site.ts";
import { type Filled, idOf, queryNumber, queryText, submit } from "../forms.ts";
import { withQuery } from "../page-links.ts";
import type { Routes } from "../services.ts";

export const redirects: Routes = (app, { db, storage }) => {
  async function show(reply: FastifyReply, filled: Filled): Promise<FastifyReply> {
    const { request } = reply;
    const q = decodeAddress(queryText(request, "q").trim()).slice(0, 200);
    const list = await listRedirects(db, request.site, { q, page: queryNumber(request, "page") ?? 1 });
    const published = await PublishedSite.open(storage.live, request.site.slug);
    const faults = await Promise.all(
      list.items.map((one) => (isEnding(one) ? undefined : published?.faultOf(one.source))),
    );
    return reply.page("redirects/index", { ...filled, q, list, faults });
  }

  app.get("/redirects", (request, reply) =>
    show(reply, { values: { source: queryText(request, "source") } }),
  );

  app.post("/redirects", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        await createRedirect(db, request.site, fields);
        return reply.done(`${request.base}/redirects`, "Redirect added.");
      },
      (filled) => show(reply, filled),
    ),
  );

  app.post("/redirects/:id/delete", async (request, reply) => {
    await deleteRedirect(db, request.site, idOf(request));
    const place = { q: queryText(request, "q"), page: queryNumber(request, "page") };
    return reply.done(withQuery(`${request.base}/redirects`, place), "Redirect removed.");
  });
};
