// What a request's headers say: whether a person is opening the page, and which site sent them.
import type { IncomingHttpHeaders } from "node:http";
import { isbot } from "isbot";
import { LRUCache } from "lru-cache";
import { SEARCH } from "../../content/addresses.ts";
import { bareName } from "../../content/domains/names.ts";

/** No browser's is longer, in an app or not. */
const MAX_AGENT_LENGTH = 600;
const verdicts = new LRUCache<string, boolean>({ max: 2000, memoMethod: (agent) => isbot(agent) });

/** A domain, so never an IP address, which might be the reader's own. An Android app sends its id. */
const REFERRER =
  /^(?:https?|android-app):\/\/((?:[\w-]{1,63}\.){1,8}[a-z][\w-]{1,62})\.?(?::\d+)?(?:[/?#]|$)/i;

export function isReading(headers: IncomingHttpHeaders): boolean {
  const agent = headers["user-agent"];
  if (!agent || agent.length > MAX_AGENT_LENGTH) return false;
  // Each is some browser's word for a prefetch or a thumbnail.
  if (headers["sec-purpose"] || headers.purpose || headers["x-moz"] || headers["x-purpose"]) return false;
  return isForTab(headers) && !verdicts.memo(agent);
}

function isForTab({ "sec-fetch-dest": destination, accept, referer }: IncomingHttpHeaders): boolean {
  if (destination) return destination === "document";
  // Over plain HTTP a browser does not say. The search page's script then differs by accepting anything.
  return accept !== "*/*" || !referer?.split("?", 1)[0]?.endsWith(SEARCH);
}

/** None for a link within `ownHost`. */
export function referringHost({ referer }: IncomingHttpHeaders, ownHost: string): string | undefined {
  const name = referer && REFERRER.exec(referer)?.[1]?.toLowerCase();
  if (!name || name === ownHost) return undefined;
  const host = bareName(name);
  return host === bareName(ownHost) ? undefined : host;
}
