import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { KNOWN_BROWSER_SECONDS, rememberBrowser } from "../../../accounts/known-browsers.ts";
import { endSession, SESSION_SECONDS, sessionUser } from "../../../accounts/sessions.ts";
import {
  admit,
  type SignedIn,
  StepExpired,
  signInWithCode,
  signInWithPassword,
  type Visitor,
} from "../../../accounts/sign-in.ts";
import { hasUsers } from "../../../accounts/users.ts";
import type { Config } from "../../../config/config.ts";
import { isSignUpOpen } from "../../../content/policy.ts";
import { AdminCookie } from "../../cookies.ts";
import { wantsJson, wantsPage } from "../../error-pages.ts";
import { type Filled, queryText, submit } from "../../forms.ts";
import { HttpError } from "../../http-errors.ts";
import { withQuery } from "../../page-links.ts";
import type { Routes, Services } from "../../services.ts";
import type { Fields } from "../../typed.ts";
import { carriedFields, carry, unpackCarried } from "./carried-form.ts";

export const sessions: Routes = (app, services) => {
  const { db, config } = services;
  const askPassword = (reply: FastifyReply, filled: Filled) => showSignIn(reply, services, filled);
  const askCode = (reply: FastifyReply, filled: Filled) =>
    reply.page("sign-in/code", { ...filled, carried: carriedFields(filled.values) });

  function enter(reply: FastifyReply, signedIn: SignedIn, fields: Fields): FastifyReply {
    setCookies(reply, config, signedIn);
    const next = /^\/(?![/\\])[!-~]*$/.test(String(fields.next)) ? String(fields.next) : "/";
    // A 307 has the browser post the form again, to where it was going.
    return carriedFields(fields) ? reply.redirect(next, 307) : reply.done(next);
  }

  app.get("/login", (request, reply) => askPassword(reply, { values: { next: queryText(request, "next") } }));

  app.post("/login", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const outcome = await signInWithPassword(db, fields, visitorOf(request, config));
        if ("ticket" in outcome) return askCode(reply, { values: { ...fields, ...outcome } });
        return enter(reply, outcome, fields);
      },
      (filled) => askPassword(reply, filled),
    ),
  );

  app.post("/login/code", (request, reply) =>
    submit(
      reply,
      async (fields) =>
        enter(reply, await signInWithCode(services, fields, visitorOf(request, config)), fields),
      (filled) => (filled.error instanceof StepExpired ? askPassword : askCode)(reply, filled),
    ),
  );

  app.post("/logout", async (_, reply) => {
    await signOut(reply, services);
    return reply.done("/login");
  });
};

/** Only for an account that this request made, or gave its first password: it asks for no second factor. */
export async function signIn(
  reply: FastifyReply,
  { db, config }: Services,
  user: { id: number },
): Promise<void> {
  setCookies(reply, config, await admit(db, user, visitorOf(reply.request, config)));
}

export async function signOut(reply: FastifyReply, { db, config }: Services): Promise<void> {
  await endSession(db, sessionToken(reply.request, config));
  new AdminCookie(config, "session").clear(reply);
}

/** After a new password, which makes every browser a stranger. */
export async function knowBrowser(
  reply: FastifyReply,
  { db, config }: Services,
  user: { id: number },
): Promise<void> {
  new AdminCookie(config, "browser").set(reply, await rememberBrowser(db, user), KNOWN_BROWSER_SECONDS);
}

export function sessionToken(request: FastifyRequest, config: Config): string {
  return new AdminCookie(config, "session").read(request) ?? "";
}

export function requireSignIn(app: FastifyInstance, services: Services): void {
  app.addHook("onRequest", async (request, reply) => {
    const token = sessionToken(request, services.config);
    const user = token && (await sessionUser(services.db, token));
    if (user) {
      request.user = user;
      return;
    }
    if (wantsJson(request)) throw new HttpError(401, "You are signed out. Sign in again.");
    const carried = request.method === "POST" && wantsPage(request) && carry(request);
    if (carried) return showSignIn(reply.code(401), services, { values: { next: request.url } }, carried);
    const next = request.method === "GET" && request.url !== "/" ? request.url : undefined;
    return reply.done(withQuery("/login", { next }));
  });
  app.addHook("preHandler", async (request) => unpackCarried(request));
}

async function showSignIn(
  reply: FastifyReply,
  { db, config }: Services,
  filled: Filled,
  carried = carriedFields(filled.values),
): Promise<FastifyReply> {
  return reply.page("sign-in/password", {
    ...filled,
    carried,
    isSetUp: await hasUsers(db),
    isSignUpOpen: await isSignUpOpen(db),
    sendsMail: config.mail !== undefined,
  });
}

function visitorOf(request: FastifyRequest, config: Config): Visitor {
  const browser = new AdminCookie(config, "browser").read(request);
  return { ip: request.ip, userAgent: request.headers["user-agent"], browser };
}

function setCookies(reply: FastifyReply, config: Config, { session, browser }: SignedIn): void {
  new AdminCookie(config, "session").set(reply, session, SESSION_SECONDS);
  new AdminCookie(config, "browser").set(reply, browser, KNOWN_BROWSER_SECONDS);
}
