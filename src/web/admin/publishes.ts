import { editSite } from "../../content/sites/edit.ts";
import { publishHistory } from "../../publish/state.ts";
import { queryNumber } from "../forms.ts";
import type { Routes } from "../services.ts";
import { publishStatus } from "../views.ts";

export const publishes: Routes = (app, services) => {
  const { db } = services;

  app.get("/publishes", async (request, reply) =>
    reply.page("publishes", {
      list: await publishHistory(db, request.site, queryNumber(request, "page") ?? 1),
    }),
  );

  app.get("/publishes/state", { config: { role: "contributor" } }, async (request, reply) =>
    reply.view("partials/publish-state", { base: request.base, ...(await publishStatus(request, services)) }),
  );

  app.post("/publishes", async (request, reply) => {
    await editSite(db, request.site, "Published by hand", async (_, edit) => edit.onlyEntries([]));
    return reply.done(`${request.base}/publishes`);
  });
};
