import type { FastifyInstance, FastifyRequest } from "fastify";
import { PREVIEW_PREFIX } from "./host/sites.ts";

/** The pattern that a request matched, or what it was if it matched none. */
export function routeOf({ hostedSite, routeOptions: { url } }: FastifyRequest): string {
  return hostedSite && !url?.startsWith(PREVIEW_PREFIX) ? "site" : (url ?? "unknown");
}

/** One line a request. It has no query, header or body, since any of those may hold a secret. */
export function logRequests(app: FastifyInstance): void {
  if (app.log.level !== "info") return;
  // A reader's network address stays out of the log. The host has answered most readers before this hook.
  const ofMembers = new WeakSet<FastifyRequest>();
  app.addHook("onRequest", async (request) => {
    if (!request.hostedSite && !request.routeOptions.config.isForReaders) ofMembers.add(request);
  });
  app.addHook("onResponse", (request, reply, next) => {
    const { method, hostname, url, user } = request;
    const ip = ofMembers.has(request) ? request.ip : undefined;
    const path = url.split(/[?#;]/, 1)[0]?.slice(0, 500);
    const ms = Math.round(reply.elapsedTime);
    request.log.info(
      { method, host: hostname, path, status: reply.statusCode, ms, ip, user: user?.id },
      "Request",
    );
    next();
  });
}
