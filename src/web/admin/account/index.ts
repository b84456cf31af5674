import type { FastifyReply } from "fastify";
import { DateTime } from "luxon";
import { endOtherSessions, endSessionById, sessionsOf } from "../../../accounts/sessions.ts";
import { hasTwoFactor, recoveryCodesLeft } from "../../../accounts/two-factor.ts";
import { chooseEditorMode, profileOf } from "../../../accounts/users.ts";
import { renameUser } from "../../../content/catalogue/bylines.ts";
import { chooseNotices } from "../../../mail/owner-notices.ts";
import type { Instant } from "../../../time.ts";
import { type Filled, fieldsOf, submit } from "../../forms.ts";
import type { Routes } from "../../services.ts";
import { sessionToken } from "../sign-in/sessions.ts";

export const account: Routes = (app, { db, config }) => {
  async function show(reply: FastifyReply, { values, error }: Filled): Promise<FastifyReply> {
    const { request } = reply;
    return reply.page("account/index", {
      values: { ...(await profileOf(db, request.user)), ...values },
      error,
      sendsMail: config.mail !== undefined,
      hasTwoFactor: await hasTwoFactor(db, request.user),
      codesLeft: await recoveryCodesLeft(db, request.user),
      sessions: await sessionsOf(db, request.user, sessionToken(request, config)),
      ago: (instant: Instant) => DateTime.fromISO(instant).toRelative({ locale: "en" }),
    });
  }

  app.get("/account", (_, reply) => show(reply, { values: {} }));

  for (const [path, save] of Object.entries({ name: renameUser, notices: chooseNotices })) {
    app.post(`/account/${path}`, (request, reply) =>
      submit(
        reply,
        async (fields) => {
          await save(db, request.user, fields);
          return reply.done("/account", "Saved.");
        },
        (filled) => show(reply, filled),
      ),
    );
  }

  app.post("/account/editor", async (request) => {
    await chooseEditorMode(db, request.user, request.body);
    return { ok: true };
  });

  app.post("/account/sessions/end", async (request, reply) => {
    await endSessionById(db, request.user, String(fieldsOf(request).session));
    return reply.done("/account", "You are signed out there.");
  });

  app.post("/account/sessions/end-others", async (request, reply) => {
    await endOtherSessions(db, request.user, sessionToken(request, config));
    return reply.done("/account", "You are signed out everywhere else.");
  });
};
