// Stands before every answer of a private site. It asks the database each time, and without it lets nobody in.
import type { IncomingMessage, ServerResponse } from "node:http";
import { findVisit, type Place } from "../../../content/previews/visits.ts";
import { type Lock, lockOf } from "../../../content/sites/privacy.ts";
import { TooOften, Unavailable } from "../../../errors.ts";
import type { Services } from "../../services.ts";
import { adminUrl, NO_INDEX, seeOther } from "../responses.ts";
import { Door } from "../visits/door.ts";
import { type Problem, sendGate } from "./page.ts";
import { Passes } from "./passes.ts";

/** A browser may keep what it was let in to, but must ask again before it shows it. */
export const BEHIND_GATE = "private, no-cache";

const HEADERS = new Map([
  ["cache-control", BEHIND_GATE],
  ["x-robots-tag", NO_INDEX],
  // Sibling sites are the same site to a browser, so their pages' requests carry the cookie.
  ["x-frame-options", "SAMEORIGIN"],
  ["cross-origin-resource-policy", "same-origin"],
]);
const MAX_FORM_BYTES = 8192;

export interface Arrival extends Place {
  request: IncomingMessage;
  response: ServerResponse;
  ip: string;
  /** The site's, as far as it is known without the database. */
  language?: string;
}

/** `open` is a site that turned out not to be private, and `stopped` a request that has been answered. */
type Passage = "open" | "admitted" | "stopped";

export class Gate {
  readonly #services: Services;
  readonly #door: Door;
  readonly #passes: Passes;

  constructor(services: Services) {
    this.#services = services;
    this.#door = new Door(services);
    this.#passes = new Passes(services);
  }

  async pass(arrival: Arrival): Promise<Passage> {
    const { db } = this.#services;
    const { request, response, slug } = arrival;
    let lock: Lock | undefined;
    try {
      lock = await lockOf(db, slug);
      if (!lock) return "open";
      response.setHeaders(HEADERS);
      if (request.method === "POST") await this.#takeForm(arrival, lock);
      else if (await this.#isIn(arrival, lock)) return "admitted";
      else this.#show(arrival, lock);
    } catch (error) {
      if (error instanceof TooOften) response.setHeader("retry-after", error.seconds);
      else if (!(error instanceof Unavailable)) throw error;
      // Whoever has shown nothing is asked for the passphrase, as at any other time.
      const isKnown = request.method === "POST" || request.headers.cookie || request.headers.authorization;
      const problem = error instanceof TooOften ? "too_often" : "unavailable";
      this.#show(arrival, lock, isKnown ? problem : undefined);
    }
    return "stopped";
  }

  async #isIn(arrival: Arrival, { passphrase }: Lock): Promise<boolean> {
    const { request, ip } = arrival;
    if (passphrase && this.#passes.hasCookie(request, passphrase)) return true;
    const token = this.#door.tokenIn(request);
    if (token && (await findVisit(this.#services.db, arrival, token))) return true;
    return passphrase !== undefined && this.#passes.hasPassword(request, passphrase, ip);
  }

  /** The form is posted to the address that was wanted. */
  async #takeForm(arrival: Arrival, lock: Lock): Promise<void> {
    const { request, response, ip } = arrival;
    const { passphrase } = lock;
    const typed = await typedIn(request);
    if (!typed || !passphrase || !(await this.#passes.isRight(typed, passphrase, ip)))
      return this.#show(arrival, lock, "wrong");
    this.#passes.giveCookie(response, passphrase);
    seeOther(response, request.url ?? "/");
  }

  #show({ request, response, language = "en" }: Arrival, lock?: Lock, problem?: Problem): void {
    const visitUrl = lock && `${adminUrl(response, this.#services.config)}/sites/${lock.id}/visit`;
    response.setHeaders(HEADERS);
    sendGate(request, response, { language: lock?.language ?? language, visitUrl, problem });
  }
}

/** Nothing, if the body is too long to be the gate's form. The rest of it is then thrown away as it comes. */
function typedIn(request: IncomingMessage): Promise<string | null> {
  return new Promise((resolve) => {
    let body = "";
    request.setEncoding("utf8");
    request.on("data", (text: string) => {
      if (body.length <= MAX_FORM_BYTES) body += text;
      if (body.length > MAX_FORM_BYTES) resolve(null);
    });
    request.on("end", () => resolve(new URLSearchParams(body).get("passphrase")));
    request.on("error", () => resolve(null));
    if (request.destroyed) resolve(null);
  });
}
