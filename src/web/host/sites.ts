// Parts readers' requests from the admin's, by their host name.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { FastifyInstance } from "fastify";
import type { Config } from "../../config/config.ts";
import { plainHost } from "../../content/domains/names.ts";
import { Unavailable } from "../../errors.ts";
import type { Services } from "../services.ts";
import { countViews } from "./counting.ts";
import { Directory } from "./directory.ts";
import { type Destination, destinations } from "./domains.ts";
import { patrolLiveFolders } from "./patrol.ts";
import { adminUrl, plain, RETRY_SECONDS, redirect, sendSuspended, sendVacant } from "./responses.ts";
import { siteServer } from "./serve.ts";
import { whileListening } from "./while-listening.ts";

/** The one path on a site's origin that Fastify's routes answer. */
export const PREVIEW_PREFIX = "/_preview/";
const PREVIEW_LINK = new RegExp(`^${PREVIEW_PREFIX}[\\w-]`);
/** Not sent on from the admin's former host: checks by programs, and what the pages that are answered there load. */
const STAYS = /^\/(healthz|tls-check|assets|static|fonts)\b/;
const UNREAD = "The page could not be read. Try again.";

/** Serves each site's published files at `<slug>.<sites domain>` and at its own domain. */
export function hostSites(app: FastifyInstance, services: Services): void {
  const { db, config, log } = services;
  const directory = new Directory(db, config);
  // A server on SQLite never runs without its database.
  if (config.databaseUrl) whileListening(app, (signal) => directory.keepCopy(signal));
  const destinationOf = destinations(config, directory);
  const serve = siteServer(services, countViews(app, services));
  const report = patrolLiveFolders(app, services);

  function fail(response: ServerResponse, error: unknown): void {
    log.error(error);
    if (response.headersSent) response.destroy();
    else if (error instanceof Unavailable)
      plain(response.setHeader("retry-after", RETRY_SECONDS), 503, UNREAD);
    else plain(response, 500, UNREAD);
  }

  async function answer(
    request: IncomingMessage,
    response: ServerResponse,
    to: Destination,
    host: string,
    ip?: string,
  ) {
    const { url = "/" } = request;
    if (to.kind === "twin") return redirect(response, sameAddressAt(to.of, host, url));
    if (to.kind === "moved" || to.kind === "former-admin") {
      const there = new URL(adminUrl(response, config));
      if (to.kind === "moved") there.hostname = to.to;
      return redirect(response, there.origin + pathOf(url));
    }
    if (!("site" in to)) return (to.kind === "suspended" ? sendSuspended : sendVacant)(response, config);
    try {
      await serve(request, response, to.site, nameIn(host), ip);
    } catch (error) {
      fail(response, error);
    }
    report?.(to.site.slug, url, response.statusCode);
  }

  // Fastify logs and measures requests, and knows which proxies may name another host or address.
  const isWatched = log.level === "info" || Boolean(config.metricsToken);
  if (!isWatched) {
    app.server.removeListener("request", app.routing).on("request", async (request, response) => {
      const { host = "", "x-forwarded-host": forwarded = host } = request.headers;
      if (forwarded !== host || mayBeGuess(request)) return app.routing(request, response);
      try {
        const found = destinationOf(nameIn(host));
        const to = found instanceof Promise ? await found : found;
        if (isRouted(to, request, config)) app.routing(request, response);
        else await answer(request, response, to, host);
      } catch (error) {
        fail(response, error);
      }
    });
  }

  app.addHook("onRequest", async (request, reply) => {
    try {
      const to = await destinationOf(nameIn(request.host));
      request.hostedSite = "site" in to ? to.site.slug : undefined;
      if (isRouted(to, request.raw, config)) return;
      const ip = mayBeGuess(request.raw) ? request.ip : undefined;
      await answer(request.raw, reply.hijack().raw, to, request.host, ip);
    } catch (error) {
      fail(reply.hijack().raw, error);
    }
  });
}

function isRouted(
  { kind }: Destination,
  { method, headers, url = "/" }: IncomingMessage,
  config: Config,
): boolean {
  const isRead = method === "GET" || method === "HEAD";
  if (kind === "subdomain") return PREVIEW_LINK.test(url) && isRead;
  // A redirect would lose a form's fields and an app's token, and a mail program's unsubscribing follows none.
  if (kind === "former-admin")
    return !isRead || Boolean(headers.authorization) || STAYS.test(url) || !config.url;
  return kind === "admin" || kind === "unknown";
}

/** Guesses at a passphrase are limited by the network that they come from. */
function mayBeGuess({ method, headers }: IncomingMessage): boolean {
  return method === "POST" || headers.authorization !== undefined;
}

function nameIn(host: string): string {
  return plainHost(host.replace(/:\d*$/, ""));
}

/** Without a scheme, which only a proxy in front may know. */
function sameAddressAt(name: string, host: string, url: string): string {
  return `//${name}${/:\d+$/.exec(host)?.[0] ?? ""}${pathOf(url)}`;
}

function pathOf(url: string): string {
  return url.startsWith("/") ? url : "/";
}
