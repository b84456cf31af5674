import { recordOnServer } from "../../accounts/server-activity.ts";
import { readPolicy, savePolicy } from "../../content/policy.ts";
import { actorFor } from "../../content/sites/roles.ts";
import { submit } from "../forms.ts";
import type { Routes } from "../services.ts";

export const policy: Routes = (app, { db }) => {
  app.get("/operator/policy", async (_, reply) =>
    reply.page("operator/policy", { values: await readPolicy(db) }),
  );

  app.post("/operator/policy", ({ user }, reply) =>
    submit(
      reply,
      async (fields) => {
        await savePolicy(db, fields);
        await recordOnServer(db, actorFor(user), "Saved the rules for sign-up and quotas");
        return reply.done("/operator/policy", "Saved.");
      },
      (filled) => reply.page("operator/policy", filled),
    ),
  );
};
