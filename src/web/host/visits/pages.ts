// What a member on a visit gets in place of a reader's answer. No page of it is kept or has an ETag.
import { readFile } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { LRUCache } from "lru-cache";
import type { Previewed, PreviewRequest } from "../../../build/messages.ts";
import { encodeAddress, filePath, MEDIA, siteUrl } from "../../../content/addresses.ts";
import { stateOf } from "../../../content/entries/entry.ts";
import type { Placed } from "../../../content/entries/paths.ts";
import { type Installation, readInstallation } from "../../../content/installation.ts";
import { visitedAt } from "../../../content/previews/visited.ts";
import { findVisit, type Place, type Visit } from "../../../content/previews/visits.ts";
import { mayOpen } from "../../../content/sites/roles.ts";
import type { Site } from "../../../content/sites/site.ts";
import { Unavailable, UserError } from "../../../errors.ts";
import { MediaStore } from "../../../media/store.ts";
import { ifGone } from "../../../storage/live-sites.ts";
import { mediaTypeOf } from "../../../storage/media-types.ts";
import { formatDate } from "../../../themes/dates.ts";
import { statusOf } from "../../http-errors.ts";
import type { Services } from "../../services.ts";
import { decodePath, sendFile } from "../files.ts";
import type { Found } from "../look-up.ts";
import { problemPage } from "../preview-banner.ts";
import { filesNamedIn, isPageFile, mediaFile, sandboxUpload } from "../preview-files.ts";
import { PRIVATE } from "../responses.ts";
import { addressOf, type Rules } from "../rules.ts";
import { type Bar, barHtml } from "./bar.ts";
import { doorUrl } from "./door.ts";

const HEADERS = new Map([
  ["cache-control", PRIVATE],
  ["vary", "cookie"],
  ["x-robots-tag", "noindex, nofollow, noarchive"],
  ["x-content-type-options", "nosniff"],
  // Sibling sites are the same site to a browser, so their pages' requests carry the cookie.
  ["x-frame-options", "DENY"],
  ["cross-origin-resource-policy", "same-origin"],
]);
/** Parts a draft from the window that opened it, even one on the same origin. */
const ALONE = "noopener-allow-popups";

/** A reader's request, and what a reader would get. */
export interface Asked {
  request: IncomingMessage;
  response: ServerResponse;
  path: string;
  query: string;
  rules: Rules;
  found: Found | undefined;
}

type Visiting = Asked & Visit & { address: string; installation: Installation };

export class MemberPages {
  readonly #services: Services;
  /** By visit and role: the media files and scripts that its drafts have used. It opens no others. */
  readonly #used = new LRUCache<string, Set<string>>({ max: 200, ttl: 3600_000 });

  constructor(services: Services) {
    this.#services = services;
  }

  /** Says whether it has answered. If not, it has left the response untouched. */
  async answer(asked: Asked, place: Place, token: string): Promise<boolean> {
    const { request, path, rules, found } = asked;
    const address = addressOf(path, rules.basePath).replace(/\/index\.html$/, "/");
    const isFile = isPageFile(address);
    const isPublishedFile = found && "file" in found && (isFile || !found.name.endsWith(".html"));
    // A browser says what a request is for. A script's or a frame's gets no draft.
    const isForTab = (request.headers["sec-fetch-dest"] ?? "document") === "document";
    if (isPublishedFile || (isFile ? found : !isForTab)) return false;

    const { db } = this.#services;
    const visit = await findVisit(db, place, token).catch((error: unknown) => {
      if (!(error instanceof Unavailable)) throw error;
    });
    if (!visit) return false;
    const visiting = { ...asked, ...visit, address, installation: await readInstallation(db) };
    return isFile ? this.#file(visiting) : this.#page(visiting);
  }

  async #page(visiting: Visiting): Promise<boolean> {
    const { response, site, address, found } = visiting;
    const visited = await visitedAt(this.#services.db, site, address, found !== undefined);
    if (visited && "coming" in visited) {
      const bar = barFor(visiting, visited.coming);
      response.setHeader("cross-origin-opener-policy", ALONE);
      try {
        return sendPage(response, 200, await this.#draft(visiting, visited.coming), bar);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        return sendPage(response, statusOf(error), problemPage(error.message), bar);
      }
    }
    if (!found) return this.#addSlash(visiting);
    const page = "file" in found && (await readFile(found.file.path).catch(ifGone(undefined)));
    return page ? sendPage(response, 200, page, barFor(visiting, visited?.live)) : false;
  }

  async #addSlash({ response, site, address, path, query }: Visiting): Promise<boolean> {
    const visited = !path.endsWith("/") && (await visitedAt(this.#services.db, site, `${address}/`, false));
    if (!visited || !("coming" in visited)) return false;
    response.setHeaders(HEADERS);
    response.writeHead(303, { location: `${encodeAddress(path)}/${query}`, "content-length": 0 }).end();
    return true;
  }

  async #draft(visiting: Visiting, entry: PreviewRequest["entry"]): Promise<string> {
    const html = String((await this.#render(visiting, { entry }))?.content ?? "");
    const used = [...(this.#used.get(keyOf(visiting)) ?? []), ...filesNamedIn(html, baseOf(visiting))];
    this.#used.set(keyOf(visiting), new Set(used));
    return html;
  }

  #render(
    visiting: Visiting,
    subject: Pick<PreviewRequest, "entry" | "address">,
  ): Promise<Previewed | undefined> {
    const { site } = visiting;
    const request = { siteId: site.id, base: baseOf(visiting), ...subject };
    return this.#services.builders.inTurn(site).run("preview", request);
  }

  /** A picture or a script that no published page needs yet. */
  async #file(visiting: Visiting): Promise<boolean> {
    const { db, storage } = this.#services;
    const { request, response, site, address } = visiting;
    if (!(await this.#isUsed(visiting))) return false;
    const type = mediaTypeOf(filePath(address));
    const { content } =
      (await (address.startsWith(MEDIA)
        ? mediaFile(db, site, address)
        : this.#render(visiting, { address }))) ?? {};
    if (!content) return false;
    if (typeof content === "string" || !("media" in content))
      return send(response, 200, type, Buffer.from(content));

    const stored = await new MediaStore(storage, site).find(content.media);
    if (!stored) return false;
    response.setHeaders(HEADERS);
    sandboxUpload(response, site, address);
    await sendFile(request, response, stored, { type, cache: PRIVATE });
    return true;
  }

  /** Another server may have shown the draft. The request then says which it was. */
  async #isUsed(visiting: Visiting): Promise<boolean> {
    const { request, site, address, rules } = visiting;
    const isKnown = (): boolean => this.#used.get(keyOf(visiting))?.has(address) ?? false;
    const from = !isKnown() && decodePath(URL.parse(request.headers.referer ?? "")?.pathname ?? "");
    const visited =
      from && (await visitedAt(this.#services.db, site, addressOf(from, rules.basePath), false));
    if (visited && "coming" in visited) await this.#draft(visiting, visited.coming);
    return isKnown();
  }
}

function keyOf({ id, site }: Visit): string {
  return `${id} ${site.actor?.role}`;
}

function baseOf({ installation, site }: Visiting): string {
  return siteUrl(installation, site);
}

function barFor({ site, installation, rules, path }: Visiting, entry: Placed | undefined): Bar {
  const admin = `${installation.url}/sites/${site.id}`;
  const isPublic = !entry || stateOf(entry) === "published";
  const basePath = encodeAddress(rules.basePath);
  return {
    ...(isPublic ? { state: "Live", note: "Readers do not see this bar." } : wordsFor(site, entry)),
    isPublic,
    link:
      entry && mayOpen(site, entry)
        ? { label: "Edit", url: `${admin}/${entry.kind}s/${entry.id}` }
        : { label: "Dashboard", url: admin },
    endUrl: doorUrl(basePath, isPublic ? encodeAddress(path) : basePath),
  };
}

function wordsFor({ timezone }: Site, entry: Placed): Pick<Bar, "state" | "note"> {
  if (entry.status === "draft") return { state: "Draft", note: `Readers cannot see this ${entry.kind} yet.` };
  const date = formatDate(Date.parse(entry.published_at ?? ""), "%-d %b %Y at %H:%M", {
    language: "en",
    timezone,
  });
  return { state: "Scheduled", note: `Readers will see it on ${date}.` };
}

function sendPage(response: ServerResponse, status: number, page: string | Buffer, bar: Bar): true {
  const body = Buffer.concat([Buffer.from(page), Buffer.from(barHtml(bar))]);
  return send(response, status, mediaTypeOf("index.html"), body);
}

function send(response: ServerResponse, status: number, type: string, body: Buffer): true {
  response.setHeaders(HEADERS);
  response.writeHead(status, { "content-type": type, "content-length": body.length });
  response.end(response.req.method === "HEAD" ? undefined : body);
  return true;
}
