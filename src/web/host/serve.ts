// One request for a site that may be served, from its path to its answer.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { ViewCounter } from "../../audience/views/counter.ts";
import type { Services } from "../services.ts";
import { decodePath, sendFile } from "./files.ts";
import { BEHIND_GATE, Gate } from "./gate/gate.ts";
import type { HostedSite } from "./hosted-site.ts";
import { lookUp, openPublished } from "./look-up.ts";
import { ANY_ORIGIN, NO_INDEX, plain, redirect, sendNotFound, sendVacant } from "./responses.ts";
import { isForPrograms, typeOf } from "./rules.ts";
import { Door } from "./visits/door.ts";
import { MemberPages } from "./visits/pages.ts";

const PREFLIGHT = { "access-control-allow-headers": "*", "access-control-max-age": "86400" };
/** Only the search's shards are named by their content. A card's name stays when a title changes. */
const NAMED_BY_DIGEST = /^search\/words\/[\da-f]{10}\.txt$/;

type Serve = (
  request: IncomingMessage,
  response: ServerResponse,
  site: HostedSite,
  host: string,
  /** The reader's, for a request that may hold a guess at a passphrase. */
  ip?: string,
) => Promise<void>;

export function siteServer(services: Services, views: ViewCounter): Serve {
  const { config, storage } = services;
  const door = new Door(services);
  const gate = new Gate(services);
  const members = new MemberPages(services);

  return async (request, response, site, host, ip = "") => {
    if (door.isAskedFor(request)) return door.answer(request, response, { slug: site.slug, host });
    const { url = "/", method } = request;
    const path = decodePath(url);
    const published = await openPublished(storage.live, site, path ?? "/");
    const { visibility, language } = published?.rules ?? {};
    // What was published in private stays so until the database says otherwise.
    const passage =
      site.standing === "private" || visibility === "private"
        ? await gate.pass({ request, response, slug: site.slug, host, ip, language })
        : "open";
    if (passage === "stopped") return;
    if (!published) return sendVacant(response, config);
    if (visibility === "hidden") response.setHeader("x-robots-tag", NO_INDEX);
    const isOpen = passage === "open";
    if (isOpen && path && isForPrograms(path, published.rules)) {
      response.setHeaders(ANY_ORIGIN);
      if (method === "OPTIONS") return void response.writeHead(204, PREFLIGHT).end();
    }
    if (method !== "GET" && method !== "HEAD") {
      response.setHeader("allow", "GET, HEAD");
      return plain(response, 405, "This site is static files, which can only be read.");
    }

    const query = url.includes("?") ? url.slice(url.indexOf("?")) : "";
    const usual = isOpen ? "no-cache" : BEHIND_GATE;
    if (!path) return sendNotFound(request, response, published.files, usual);
    const found = await lookUp(published, path, query);
    const token = door.tokenIn(request);
    if (token) {
      const asked = { request, response, path, query, rules: published.rules, found };
      if (await members.answer(asked, { slug: site.slug, host }, token)) return;
    }
    if (!found) return sendNotFound(request, response, published.files, usual);
    if ("location" in found) return redirect(response, found.location, usual);
    const cache = isOpen && NAMED_BY_DIGEST.test(found.name) ? "max-age=31536000, immutable" : usual;
    await sendFile(request, response, found.file, { type: typeOf(found.name, published.rules), cache });
    if (site.counted && !token) views.count(request, response, site.counted, found.name, host);
  };
}
