import { readFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { basename } from "node:path";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { LRUCache } from "lru-cache";
import type { Config } from "../../config/config.ts";
import { encodeAddress, filePath } from "../../content/addresses.ts";
import { plainHost } from "../../content/domains/names.ts";
import { sourcesMatching, withQuery } from "../../content/redirects/addresses.ts";
import { type Ending, nearestTo } from "../../content/redirects/endings.ts";
import { Unavailable } from "../../errors.ts";
import type { FoundFile, LiveSite, LiveSites } from "../../storage/live-sites.ts";
import { mediaTypeOf } from "../../storage/media-types.ts";
import { HOST_FILE, type HostFile } from "../../storage/site-folder.ts";
import type { Services } from "../services.ts";
import { Directory } from "./directory.ts";
import { type Destination, destinations } from "./domains.ts";
import { decodePath, sendFile, versionOf } from "./files.ts";
import { sendSuspended, sendVacant } from "./standing.ts";
import { whileListening } from "./while-listening.ts";

/** The one path on a site's origin that routes answer. All else there is a published file. */
export const PREVIEW_PREFIX = "/_preview/";
export const NOT_FOUND = "404.html";

/** For feed readers and other apps that run in a browser. One that sends an ETag back asks first. */
const ANY_ORIGIN = new Map([
  ["access-control-allow-origin", "*"],
  ["access-control-expose-headers", "etag"],
]);
const PREFLIGHT = { "access-control-allow-headers": "*", "access-control-max-age": "86400" };

interface Rules {
  basePath: string;
  types: Map<string, string>;
  redirects: Map<string, string>;
  endings: Ending[];
}

const rulesByVersion = new LRUCache<string, Rules>({
  maxSize: 500_000,
  sizeCalculation: (rules) => rules.redirects.size + 100,
});

/** Serves each site's published files at `<slug>.<sites domain>` and at its own domain. */
export function hostSites(app: FastifyInstance, services: Services): void {
  const directory = new Directory(services.db, services.config.dataDir);
  // A server on SQLite never runs without its database.
  if (services.config.databaseUrl) whileListening(app, (signal) => directory.keepCopy(signal));
  const destinationOf = destinations(services.config, directory);
  const serve = serverOf(services.storage.live, services.config);

  function route(to: Destination, request: FastifyRequest, reply: FastifyReply, next: () => void): void {
    const slug = "slug" in to ? to.slug : undefined;
    request.hostedSite = slug;
    const isPreview = to.kind === "subdomain" && request.routeOptions.url?.startsWith(PREVIEW_PREFIX);
    if (to.kind === "admin" || to.kind === "unknown" || isPreview) {
      next();
      return;
    }
    reply.hijack();
    if (to.kind === "suspended") sendSuspended(reply.raw, services.config);
    else if (to.kind === "twin") redirect(reply.raw, sameAddressAt(to.of, request));
    else serve(request.raw, reply.raw, slug).catch((error) => fail(reply, error));
  }

  app.addHook("onRequest", (request, reply, next) => {
    const found = destinationOf(plainHost(request.hostname));
    if (found instanceof Promise)
      found.then((to) => route(to, request, reply, next)).catch((error) => fail(reply.hijack(), error));
    else route(found, request, reply, next);
  });
}

/** Without a scheme, which only a proxy in front may know. */
function sameAddressAt(host: string, { port, url }: FastifyRequest): string {
  return `//${host}${port ? `:${port}` : ""}${url.startsWith("/") ? url : "/"}`;
}

function fail({ log, raw }: FastifyReply, error: unknown): void {
  log.error(error);
  if (raw.headersSent) raw.destroy();
  else plain(raw, error instanceof Unavailable ? 503 : 500, "The page could not be read. Try again.");
}

type Has = (file: string) => Promise<boolean>;
type Serve = (request: IncomingMessage, response: ServerResponse, slug?: string) => Promise<void>;

function serverOf(live: LiveSites, config: Config): Serve {
  const basePaths = new LRUCache<string, string>({ max: 10_000 });

  /** Asks at once for every file that may answer. Which those are depends on the base path last seen. */
  async function open(slug: string, path: string): Promise<{ site: LiveSite; rules: Rules } | undefined> {
    const basePath = basePaths.get(slug) ?? "/";
    const addresses = new Set([path, recased(path, basePath)].map((one) => addressOf(one, basePath)));
    const names = [...addresses].flatMap((address) => [filePath(address), filePath(`${address}/`)]);
    const site = await live.open(slug, [HOST_FILE, NOT_FOUND, ...names]);
    const hostFile = await site.find(HOST_FILE);
    const rules = hostFile && rulesIn(hostFile);
    if (!rules || rules.basePath === basePath) return rules && { site, rules };
    basePaths.set(slug, rules.basePath);
    return open(slug, path);
  }

  return async (request, response, slug) => {
    const path = decodePath(request.url ?? "/");
    const opened = slug && (await open(slug, path ?? "/"));
    if (!opened) return sendVacant(response, config);
    if (path && isForPrograms(path, opened.rules)) {
      response.setHeaders(ANY_ORIGIN);
      if (request.method === "OPTIONS") return void response.writeHead(204, PREFLIGHT).end();
    }
    if (request.method !== "GET" && request.method !== "HEAD") {
      response.setHeader("allow", "GET, HEAD");
      return plain(response, 405, "This site is static files, which can only be read.");
    }
    if (!path) return sendNotFound(request, response, opened.site);
    // The site was opened only for the files that the path itself names.
    const has = async (name: string) => (await live.open(slug, [name])).has(name);
    return answer(request, response, { ...opened, has }, path);
  };
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  { site, rules, has }: { site: LiveSite; rules: Rules; has: Has },
  path: string,
): Promise<void> {
  const url = request.url ?? "/";
  const query = url.includes("?") ? url.slice(url.indexOf("?")) : "";
  if (`${path}/` === rules.basePath) return redirect(response, encodeAddress(rules.basePath) + query);
  const address = addressOf(path, rules.basePath);
  const moved = movedTo(rules, address, query);
  if (moved) return redirect(response, moved);

  const name = filePath(address);
  const file = await site.find(name);
  if (file) return sendFile(request, response, file, { type: typeOf(name, rules), cache: "no-cache" });
  if (!address.endsWith("/") && site.has(filePath(`${address}/`)))
    return redirect(response, `${encodeAddress(path)}/${query}`);
  const meant = recased(path, rules.basePath);
  const location =
    (meant !== path && locationOf(meant, query, site, rules)) || (await byEnding(address, rules, has));
  return location ? redirect(response, location) : sendNotFound(request, response, site);
}

/** Where the rules that an import left for endings lead an address, if anywhere. */
async function byEnding(missing: string, rules: Rules, has: Has): Promise<string | undefined> {
  const placeOf = async (address: string): Promise<string | undefined> => {
    const moved = decodePath(movedTo(rules, address, "")?.replace(/#.*/s, "") ?? "");
    const place = moved ? addressOf(moved, rules.basePath) : address;
    return (await has(filePath(place))) ? place : undefined;
  };
  const nearest = await nearestTo(missing, { endings: rules.endings, placeOf });
  return nearest && encodeAddress(rules.basePath + nearest.slice(1));
}

/** A path in the lower case that slugs have, under the site's path as its owner wrote that. */
function recased(path: string, basePath: string): string {
  const hasBase = `${path}/`.slice(0, basePath.length).toLowerCase() === basePath.toLowerCase();
  const rest = path.slice(hasBase ? basePath.length : 1);
  // The dot is what İ leaves behind.
  return (hasBase ? basePath : "/") + rest.toLowerCase().replaceAll("i\u0307", "i").normalize();
}

/** Where a request for `path` would end, if anywhere. */
function locationOf(path: string, query: string, site: LiveSite, rules: Rules): string | undefined {
  const address = addressOf(path, rules.basePath);
  const moved = movedTo(rules, address, query);
  if (moved) {
    // One that leads to the wrong case itself could come back here.
    const next = decodePath(moved.replace(/#.*/s, ""));
    return next && next !== recased(next, rules.basePath) ? undefined : moved;
  }
  const slash = ["", "/"].find((end) => site.has(filePath(address + end)));
  return slash === undefined ? undefined : encodeAddress(path) + slash + query;
}

function isForPrograms(path: string, { types }: Rules): boolean {
  return types.has(basename(path)) || path.endsWith(".opml") || path.startsWith("/.well-known/");
}

/** The site's own 404 page. */
export async function sendNotFound(
  request: IncomingMessage,
  response: ServerResponse,
  site: LiveSite,
): Promise<void> {
  const page = await site.find(NOT_FOUND);
  return page
    ? sendFile(request, response, page, { type: mediaTypeOf(NOT_FOUND), cache: "no-cache", status: 404 })
    : plain(response, 404, "Not found.");
}

function addressOf(path: string, basePath: string): string {
  return path.startsWith(basePath) ? path.slice(basePath.length - 1) : path;
}

function movedTo({ redirects }: Rules, address: string, query: string): string | undefined {
  if (redirects.size === 0) return undefined;
  const source = sourcesMatching({ address, query }).find((one) => redirects.has(one));
  return source && withQuery(redirects.get(source) ?? "", source, query);
}

function typeOf(path: string, { types }: Rules): string {
  const declared = types.get(basename(path));
  return declared ? `${declared}; charset=utf-8` : mediaTypeOf(path);
}

function rulesIn(file: FoundFile): Rules {
  let rules = rulesByVersion.get(versionOf(file));
  if (!rules) {
    const {
      basePath,
      types,
      redirects,
      endings = [],
    }: HostFile = JSON.parse(readFileSync(file.path, "utf8"));
    rules = {
      basePath: decodePath(basePath) ?? "/",
      types: new Map(Object.entries(types)),
      redirects: new Map(redirects),
      endings,
    };
    rulesByVersion.set(versionOf(file), rules);
  }
  return rules;
}

/** A browser would otherwise remember a 301 for good, and loop if the writer moved the post back. */
function redirect(response: ServerResponse, location: string): void {
  // A script on another origin follows a feed that has moved only if every step allows it.
  response.setHeaders(ANY_ORIGIN);
  response.writeHead(301, { location, "cache-control": "no-cache", "content-length": 0 }).end();
}

function plain(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { "content-type": "text/plain; charset=utf-8" }).end(`${text}\n`);
}
