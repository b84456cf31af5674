import cookie from "@fastify/cookie";
import Fastify, { type FastifyBaseLogger, type FastifyInstance, LogController } from "fastify";
import { keepPublicHosts } from "../publish/public-hosts.ts";
import { admin } from "./admin/index.ts";
import { api } from "./api/index.ts";
import { handleErrors } from "./error-pages.ts";
import { help } from "./help/index.ts";
import { tlsCheck } from "./host/domains.ts";
import { previewHost } from "./host/preview.ts";
import { hostSites } from "./host/sites.ts";
import { whileListening } from "./host/while-listening.ts";
import { assets } from "./public/assets.ts";
import { commentForm } from "./public/comments.ts";
import { contactForm } from "./public/contact.ts";
import { health } from "./public/health.ts";
import { subscribeForm } from "./public/subscribe.ts";
import { unsubscribeLink } from "./public/unsubscribe.ts";
import { BODY_LIMIT, IDLE_MS, readBodies, requirePace } from "./request-limits.ts";
import { logRequests } from "./request-log.ts";
import { securityHeaders } from "./security.ts";
import type { Routes, Services } from "./services.ts";
import { registerViews } from "./views.ts";

/** Zod checks all input. Unless it is given other compilers, Fastify loads a hundred files for JSON Schema. */
function noSchemas(): never {
  throw new Error("A route cannot have a JSON Schema.");
}

/** Built apart from the listener, so that tests can inject requests. */
export async function buildApp(services: Services): Promise<FastifyInstance> {
  const { trustedProxies, metricsToken } = services.config;
  const app = Fastify({
    trustProxy: trustedProxies.length > 0 && trustedProxies,
    loggerInstance: services.log as FastifyBaseLogger,
    // Its own lines hold the query string.
    logController: new LogController({ disableRequestLogging: true }),
    bodyLimit: BODY_LIMIT,
    connectionTimeout: IDLE_MS,
    schemaController: { compilersFactory: { buildValidator: noSchemas, buildSerializer: noSchemas } },
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 500 },
  });
  for (const name of ["user", "site", "base", "hostedSite"]) app.decorateRequest(name);

  // First, so that a reader's request meets nothing of the admin.
  hostSites(app, services);
  whileListening(app, (signal) => keepPublicHosts(services, signal));
  securityHeaders(app);
  await app.register(cookie);
  await readBodies(app);
  requirePace(app);
  logRequests(app);
  await registerViews(app, services);
  handleErrors(app);

  if (metricsToken) (await import("./public/metrics.ts")).metrics(app, services, metricsToken);
  const scopes: Routes[] = [
    health,
    assets,
    help,
    tlsCheck,
    previewHost,
    commentForm,
    contactForm,
    subscribeForm,
    unsubscribeLink,
    api,
    admin,
  ];
  for (const routes of scopes) await app.register(async (scope) => routes(scope, services));
  return app;
}
