import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Config } from "../config/config.ts";
import { HttpError } from "./http-errors.ts";

const STRICT: Record<string, string | undefined> = {
  "default-src": "'none'",
  "script-src": "'self'",
  "style-src": "'self'",
  "connect-src": "'self'",
  "img-src": "'self' https: data: blob:",
  "media-src": "'self'",
  "form-action": "'self'",
  "base-uri": "'none'",
  "frame-ancestors": "'none'",
};

/** The editors' libraries inject their styles. No page is ever allowed more script. */
const INLINE_STYLES = { "style-src": "'self' 'unsafe-inline'" };
const DESIGN = "theme/design/index";
const BY_VIEW: Record<string, typeof STRICT> = {
  // Its preview, in a frame where no script runs, shows the text's players and embeds.
  "entries/form": {
    ...INLINE_STYLES,
    "media-src": "'self' https: blob:",
    "frame-src": "https: http:",
    // Safari hands over pasted pictures at `blob:` addresses, which never leave the browser.
    "connect-src": "'self' blob:",
  },
  "theme/editor": INLINE_STYLES,
  // The mail in its frame has its styles inline, and its pictures on the site’s host.
  "newsletters/preview": { ...INLINE_STYLES, "img-src": "https: http: data:" },
  // Its swatches and samples of type.
  [DESIGN]: { ...INLINE_STYLES, "font-src": "'self'" },
  // The answer is a redirect to the app, at any address and in any scheme.
  "apps/consent": { "form-action": undefined },
};

/** `siteHost` is where the page's Preview buttons lead, by a redirect that counts as the form's action. */
export function policyFor(view = "", siteHost?: string): string {
  const previews = siteHost && { "form-action": `'self' ${siteHost}:*` };
  const framed = { [DESIGN]: `${siteHost}:*`, "transfer/report": `'self' ${siteHost}:*` }[view];
  const frames = framed && { "frame-src": framed };
  return Object.entries({ ...STRICT, ...previews, ...frames, ...BY_VIEW[view] })
    .flatMap(([directive, sources]) => (sources ? `${directive} ${sources}` : []))
    .join("; ");
}

const HEADERS = {
  "content-security-policy": policyFor(),
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};

export function securityHeaders(app: FastifyInstance): void {
  app.addHook("onRequest", async (request, reply) => {
    if (!request.hostedSite) reply.headers(HEADERS);
  });
}

export function refuseForgeries(app: FastifyInstance, config: Config): void {
  app.addHook("onRequest", async (request) => {
    if (["GET", "HEAD"].includes(request.method) || isOwnRequest(request, config)) return;
    throw new HttpError(403, "This request came from another site, so it was refused.");
  });
}

/** `same-site` is not enough: published sites may be sibling subdomains. A script sends neither header. */
function isOwnRequest({ headers, host }: FastifyRequest, config: Config): boolean {
  const site = headers["sec-fetch-site"];
  if (site) return site === "same-origin" || site === "none";
  if (!headers.origin) return true;
  const scheme = config.url?.startsWith("https:") ? "https" : "http";
  return headers.origin === config.url || headers.origin === `${scheme}://${host}`;
}
