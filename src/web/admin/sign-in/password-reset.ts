import type { FastifyReply } from "fastify";
import { hasPassword, requestReset, resetPassword, resetTicket } from "../../../accounts/password-changes.ts";
import { hasTwoFactor } from "../../../accounts/two-factor.ts";
import { NotFound } from "../../../errors.ts";
import { type Filled, fieldsOf, queryText, submit } from "../../forms.ts";
import type { Routes } from "../../services.ts";
import { knowBrowser, signIn } from "./sessions.ts";

export const passwordReset: Routes = (app, services) => {
  const { db, config } = services;
  const ask = (reply: FastifyReply, filled: Filled) =>
    reply.page("sign-in/reset", { ...filled, sendsMail: config.mail !== undefined });
  const choose = async (reply: FastifyReply, token: unknown, filled: Filled) => {
    const { email, user_id } = await resetTicket(db, token);
    const isFirst = !(await hasPassword(db, { id: user_id }));
    return reply.page("sign-in/new-password", { ...filled, token, email, isFirst });
  };

  app.get("/reset", (request, reply) =>
    queryText(request, "sent") ? reply.page("sign-in/sent", { isReset: true }) : ask(reply, { values: {} }),
  );

  app.post("/reset", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        if (!config.mail)
          throw new NotFound("This installation sends no mail. Ask its operator for a reset link.");
        await requestReset(db, fields, request.ip);
        return reply.done("/reset?sent=1");
      },
      (filled) => ask(reply, filled),
    ),
  );

  app.get("/reset/new", (request, reply) => choose(reply, queryText(request, "token"), { values: {} }));

  app.post("/reset/new", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const { user, isFirst } = await resetPassword(db, fields);
        if (isFirst && !(await hasTwoFactor(db, user))) {
          await signIn(reply, services, user);
          return reply.done("/sites", "Welcome. Your account is ready.");
        }
        await knowBrowser(reply, services, user);
        return reply.done("/login", "Your password is changed. Sign in with it.");
      },
      (filled) => choose(reply, fieldsOf(request).token, filled),
    ),
  );
};
