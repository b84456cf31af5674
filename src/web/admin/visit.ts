import { escapeUTF8 } from "entities";
import { hostedUrls, issueVisit } from "../../content/previews/visits.ts";
import { Invalid } from "../../errors.ts";
import { queryText } from "../forms.ts";
import { isLocalPath } from "../host/files.ts";
import { doorUrl } from "../host/visits/door.ts";
import type { Routes } from "../services.ts";
import { sessionToken } from "./sign-in/sessions.ts";

/** Leads a member to a path of their site, by way of the ticket that lets them see drafts there. */
export const visit: Routes = (app, { db, config }) => {
  app.get("/visit", async (request, reply) => {
    const { site, headers } = request;
    const path = queryText(request, "path") || "/";
    if (!isLocalPath(path))
      throw new Invalid("The path must be one on this site, such as /posts/hello/.", "path");
    const { origin, basePath } = await hostedUrls(db, site);
    const { href, hostname } = new URL(origin + basePath + path.slice(1));
    if (site.suspended_at) return reply.done(href);

    const ticket = await issueVisit(db, site, sessionToken(request, config), hostname);
    const url = origin + doorUrl(basePath, href.slice(origin.length), ticket);
    if (!URL.parse(headers.referer ?? "")?.pathname.startsWith("/login")) return reply.done(url);
    // The sign-in page's policy lets its form lead to no other origin, not even by redirects.
    return reply
      .header("refresh", `0; url=${url}`)
      .type("text/html; charset=utf-8")
      .send(
        `<!DOCTYPE html><html lang="en"><title>Signed in</title><a href="${escapeUTF8(url)}">Go to the site</a>`,
      );
  });
};
