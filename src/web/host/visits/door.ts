// Where a visit begins and ends on the site's origin, and the cookie that stands for it in between.
import type { IncomingMessage, ServerResponse } from "node:http";
import { SESSION_SECONDS } from "../../../accounts/sessions.ts";
import { beginVisit, endVisit, type Place } from "../../../content/previews/visits.ts";
import type { Services } from "../../services.ts";
import { decodePath } from "../files.ts";

const DOOR = "_visit";
/** With its query, and under any path, so that it hides no file and need not know the site's URL. */
const AT_DOOR = new RegExp(`^[^?]*/${DOOR}\\?`);

export const PRIVATE = "private, no-store";

/** Leads on to `to`, a path on the host. With a ticket, a GET begins a visit. A POST ends it. */
export function doorUrl(basePath: string, to: string, ticket?: string): string {
  return `${basePath}${DOOR}?${new URLSearchParams({ ...(ticket && { ticket }), to })}`;
}

/** Whether a browser that is sent to this stays on the host, and asks for the path as it is written. */
export function isLocalPath(path: string): boolean {
  return !/\p{Cc}/u.test(path) && decodePath(path.replace(/#.*/, "")) !== undefined;
}

export class Door {
  readonly #services: Services;
  readonly #name: string;
  readonly #pattern: RegExp;
  readonly #attributes: string;

  constructor(services: Services) {
    const isSecure = services.config.url?.startsWith("https:");
    this.#services = services;
    // The prefix keeps a sibling site from setting it. Lax, since the admin may be under another domain.
    this.#name = `${isSecure ? "__Host-" : ""}pressrun_visit`;
    this.#pattern = new RegExp(`(?:^|; *)${this.#name}=([\\w-]+)`);
    this.#attributes = `Path=/; HttpOnly; SameSite=Lax${isSecure ? "; Secure" : ""}`;
  }

  tokenIn({ headers: { cookie } }: IncomingMessage): string | undefined {
    return cookie && this.#pattern.exec(cookie)?.[1];
  }

  isAskedFor({ url = "" }: IncomingMessage): boolean {
    return AT_DOOR.test(url);
  }

  /** A ticket that is spent or late is no error: the browser goes on, with the cookie that it may have. */
  async answer(request: IncomingMessage, response: ServerResponse, place: Place): Promise<void> {
    const { db } = this.#services;
    const query = new URLSearchParams(request.url?.replace(AT_DOOR, ""));
    const [ticket, to, held] = [query.get("ticket"), query.get("to") ?? "", this.tokenIn(request)];
    if (request.method === "GET" && ticket) {
      const token = await beginVisit(db, place, ticket);
      if (token) this.#setCookie(response, token, SESSION_SECONDS);
    } else if (request.method === "POST" && held) {
      await endVisit(db, held);
      this.#setCookie(response, "", 0);
    }
    const location = /^[!-~]+$/.test(to) && isLocalPath(to) ? to : "/";
    response.writeHead(303, { location, "cache-control": PRIVATE, "content-length": 0 }).end();
  }

  #setCookie(response: ServerResponse, value: string, seconds: number): void {
    response.setHeader("set-cookie", `${this.#name}=${value}; Max-Age=${seconds}; ${this.#attributes}`);
  }
}
