// Where a visit begins and ends on the site's origin, and the cookie that stands for it in between.
import type { IncomingMessage, ServerResponse } from "node:http";
import { SESSION_SECONDS } from "../../../accounts/sessions.ts";
import { beginVisit, endVisit, type Place } from "../../../content/previews/visits.ts";
import type { Db } from "../../../db/tables.ts";
import type { Services } from "../../services.ts";
import { HostCookie } from "../cookie.ts";
import { seeOther } from "../responses.ts";

const DOOR = "_visit";
/** With its query, and under any path, so that it hides no file and need not know the site's URL. */
const AT_DOOR = new RegExp(`^[^?]*/${DOOR}\\?`);

/** Leads on to `to`, a path on the host. With a ticket, a GET begins a visit. A POST ends it. */
export function doorUrl(basePath: string, to: string, ticket?: string): string {
  return `${basePath}${DOOR}?${new URLSearchParams({ ...(ticket && { ticket }), to })}`;
}

export class Door {
  readonly #db: Db;
  readonly #cookie: HostCookie;

  constructor({ db, config }: Services) {
    this.#db = db;
    this.#cookie = new HostCookie(config, "visit");
  }

  tokenIn(request: IncomingMessage): string | undefined {
    return this.#cookie.read(request);
  }

  isAskedFor({ url = "" }: IncomingMessage): boolean {
    return AT_DOOR.test(url);
  }

  /** A ticket that is spent or late is no error: the browser goes on, with the cookie that it may have. */
  async answer(request: IncomingMessage, response: ServerResponse, place: Place): Promise<void> {
    const query = new URLSearchParams(request.url?.replace(AT_DOOR, ""));
    const [ticket, to, held] = [query.get("ticket"), query.get("to") ?? "", this.tokenIn(request)];
    if (request.method === "GET" && ticket) {
      const token = await beginVisit(this.#db, place, ticket);
      if (token) this.#cookie.set(response, token, SESSION_SECONDS);
    } else if (request.method === "POST" && held) {
      await endVisit(this.#db, held);
      this.#cookie.set(response, "", 0);
    }
    seeOther(response, to);
  }
}
