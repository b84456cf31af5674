import { createFirstSite } from "../../../accounts/first-site.ts";
import { findTicket } from "../../../accounts/tickets.ts";
import { hasUsers } from "../../../accounts/users.ts";
import { NotFound } from "../../../errors.ts";
import { addSample, wantsSample } from "../../../import/sample.ts";
import { publishSite } from "../../../publish/task.ts";
import { fieldsOf, queryText, submit } from "../../forms.ts";
import type { Routes } from "../../services.ts";
import { signIn } from "./sessions.ts";

export const setup: Routes = (app, services) => {
  const { db, storage, builders } = services;

  app.addHook("preHandler", async (request) => {
    const token = String(fieldsOf(request).token ?? queryText(request, "token"));
    if (await hasUsers(db))
      throw new NotFound("Pressrun is already set up, so this link no longer works. Sign in instead.");
    if (!(await findTicket(db, "setup", token))) {
      throw new NotFound(
        "This set-up link is wrong or has expired. Start Pressrun again, and use the link that it prints.",
      );
    }
  });

  app.get("/setup", (request, reply) =>
    reply.page("setup", { values: { token: queryText(request, "token") } }),
  );

  app.post("/setup", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const withSample = wantsSample(fields);
        const { user, site } = await createFirstSite(db, fields);
        await signIn(reply, services, user);
        const failure = withSample ? await addSample(services, site, request.log) : undefined;
        // The one publish that is waited for, so that the first thing a new user sees is a live site.
        await publishSite({ db, storage, builders }, site).catch((error: unknown) =>
          request.log.error(error),
        );
        const welcome = `Welcome. Your site is live, with ${withSample ? "the sample blog" : "a sample post"}.`;
        return reply.done(`/sites/${site.id}/`, failure ?? welcome);
      },
      (filled) => reply.page("setup", filled),
    ),
  );
};
