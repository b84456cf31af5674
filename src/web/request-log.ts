import type { FastifyInstance, FastifyRequest } from "fastify";
import { PREVIEW_PREFIX } from "./host/sites.ts";

/** The pattern that a request matched, or what it was if it matched none. */
export function routeOf({ hostedSite, routeOptions: { url } }: FastifyRequest): string {
  return hostedSite && !url?.startsWith(PREVIEW_PREFIX) ? "site" : (url ?? "unknown");
}

/** One line a request. It has no query, header or body, since any of those may hold a secret. */
export function logRequests(app: FastifyInstance): void {
  if (app.log.level !== "info") return;
  app.addHook("onResponse", (request, reply, next) => {
    const { method, hostname, url, user } = request;
    const ip = request.routeOptions.config.isForReaders ? undefined : request.ip;
    const path = url.split(/[?#;]/, 1)[0]?.slice(0, 500);
    const ms = Math.round(reply.elapsedTime);
    request.log.info(
      { method, host: hostname, path, status: reply.statusCode, ms, ip, user: user?.id },
      "Request",
    );
    next();
  });
}
