// The host's answers that are no published page.
import type { IncomingMessage, ServerResponse } from "node:http";
import { escapeUTF8 } from "entities";
import type { Config } from "../../config/config.ts";
import type { LiveSite } from "../../storage/live-sites.ts";
import { mediaTypeOf } from "../../storage/media-types.ts";
import { isLocalPath, sendFile } from "./files.ts";

export const NOT_FOUND = "404.html";
export const NO_INDEX = "noindex, nofollow";
export const PRIVATE = "private, no-store";
/** The `Retry-After` of a 503. A database that restarts is back by then. */
export const RETRY_SECONDS = 10;

/** For feed readers and other apps that run in a browser. One that sends an ETag back asks first. */
export const ANY_ORIGIN = new Map([
  ["access-control-allow-origin", "*"],
  ["access-control-expose-headers", "etag"],
]);

/** The site's own 404 page. */
export async function sendNotFound(
  request: IncomingMessage,
  response: ServerResponse,
  site: LiveSite,
  cache = "no-cache",
): Promise<void> {
  const page = await site.find(NOT_FOUND);
  return page
    ? sendFile(request, response, page, { type: mediaTypeOf(NOT_FOUND), cache, status: 404 })
    : plain(response, 404, "Not found.");
}

/** A browser would otherwise remember a 301 for good, and loop if the writer moved the post back. */
export function redirect(response: ServerResponse, location: string, cache = "no-cache"): void {
  // A script on another origin follows a feed that has moved only if every step allows it.
  if (!cache.startsWith("private")) response.setHeaders(ANY_ORIGIN);
  response.writeHead(301, { location, "cache-control": cache, "content-length": 0 }).end();
}

/** Leads on to a path that the request named, or to the root if that would leave the host. */
export function seeOther(response: ServerResponse, path: string): void {
  const location = /^[!-~]+$/.test(path) && isLocalPath(path) ? path : "/";
  response.writeHead(303, { location, "cache-control": PRIVATE, "content-length": 0 }).end();
}

export function plain(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { "content-type": "text/plain; charset=utf-8" }).end(`${text}\n`);
}

export function sendSuspended(response: ServerResponse, config: Config): void {
  send(response, config, 403, "This site has been suspended.", "to see why, and to export it");
}

export function sendVacant(response: ServerResponse, config: Config): void {
  send(response, config, 404, "No site is published here.", "to check its address and its last publish");
}

export function adminUrl(response: ServerResponse, { url, port }: Config): string {
  return url ?? `http://localhost:${response.socket?.localPort ?? port}`;
}

/** For a site's origin while it has nothing to show. The page stands alone, since no asset is served there. */
function send(response: ServerResponse, config: Config, status: number, title: string, why: string): void {
  const admin = adminUrl(response, config);
  const headers = { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" };
  response.writeHead(status, headers).end(`<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title}</title>
<style>html { background: Canvas } main { max-width: 26rem; margin: 15vh auto; padding: 0 1rem; font: 1rem/1.5 system-ui, sans-serif } h1 { font-size: 1.5rem }</style>
<main>
<h1>${title}</h1>
<p>If the site is yours, <a href="${escapeUTF8(admin)}/sites">sign in</a> ${why}.</p>
</main>
</html>
`);
}
