import { MAX_LINES_OF_ONE, serverActivity } from "../../accounts/server-activity.ts";
import { searchOf } from "../forms.ts";
import type { Routes } from "../services.ts";

export const activity: Routes = (app, { db }) => {
  app.get("/operator/activity", async (request, reply) =>
    reply.page("operator/activity", {
      list: await serverActivity(db, searchOf(request).page),
      kept: MAX_LINES_OF_ONE,
    }),
  );
};
