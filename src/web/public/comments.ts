// Where published pages send their comments. These requests come from other origins by design, so they
// stand outside the admin's forgery check; they read no cookie and set none.

import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { entryAddress, siteUrl, Urls } from "../../content/addresses.ts";
import { COMMENT_LIMITS } from "../../content/comments/comments.ts";
import { CommentRefused, entryOpenToComments, receiveComment } from "../../content/comments/intake.ts";
import { readInstallation } from "../../content/installation.ts";
import { sectionsOf } from "../../content/sections/sections.ts";
import { type Site, siteBySlug } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import { Forbidden, Invalid, isDiskFull } from "../../errors.ts";
import { directionOf } from "../../markdown/direction.ts";
import { typesetTitle } from "../../markdown/punctuation/title.ts";
import { wordsFor } from "../../themes/words.ts";
import { WORDING } from "../error-pages.ts";
import { fieldsOf, queryText } from "../forms.ts";
import { explain } from "../http-errors.ts";
import type { Routes } from "../services.ts";
import { fitsInPage } from "../typed.ts";
import commentWords from "./comment-words.json" with { type: "json" };

/** Room for several times the longest comment in any script, so that one a little too long comes back. */
const BODY_LIMIT = 2 ** 18;
const STATUS = { closed: 403, too_fast: 429, busy: 429 };

export const commentForm: Routes = (app, { db }) => {
  // A form sends only text, and the page that shows it again expects nothing else.
  app.removeContentTypeParser(["application/json", "text/plain"]);

  async function siteOf({ params }: FastifyRequest): Promise<Site> {
    const site = await siteBySlug(db, (params as { slug: string }).slug);
    if (site.suspended_at) throw new Forbidden("This site has been suspended, and takes no comments.");
    return site;
  }

  async function show(
    reply: FastifyReply,
    view: string,
    site: Site,
    guid: string,
    data = {},
  ): Promise<FastifyReply> {
    return reply.view(`comments/${view}`, {
      site,
      ...speaking(site.language),
      ...(await waysBack(db, site, guid)),
      ...data,
    });
  }

  app.post("/comment/:slug", { bodyLimit: BODY_LIMIT, errorHandler: keepComment }, async (request, reply) => {
    const site = await siteOf(request);
    const values = fieldsOf(request);
    const entry = typeof values.entry === "string" ? values.entry.slice(0, 200) : "";
    try {
      await receiveComment(db, site, values, request.ip);
      return reply.redirect(`/comment/${site.slug}/sent?${new URLSearchParams({ entry })}`, 303);
    } catch (error) {
      if (!fitsInPage(values, error)) throw error;
      const form = { values, limits: COMMENT_LIMITS };
      if (error instanceof Invalid)
        return show(reply.code(422), "again", site, entry, { ...form, field: error.field });
      if (isDiskFull(error)) {
        request.log.error(error);
        return show(reply.code(507), "again", site, entry, { ...form, reason: "disk_full" });
      }
      if (!(error instanceof CommentRefused)) throw error;
      return show(reply.code(STATUS[error.reason]), "again", site, entry, { ...form, reason: error.reason });
    }
  });

  app.get("/comment/:slug/sent", async (request, reply) =>
    show(reply, "sent", await siteOf(request), queryText(request, "entry")),
  );

  // As when a browser restores the tab in which a comment was refused.
  app.get("/comment/:slug", async (request, reply) =>
    reply.redirect(siteUrl(await readInstallation(db), await siteOf(request)), 303),
  );
};

function speaking(language: string): object {
  const words = wordsFor(language, { words: commentWords });
  return { words, direction: directionOf(words.language ?? "en") };
}

/** The server has failed, and the database may be why. So the page knows only the site's slug and the reader's language. */
async function keepComment(
  error: FastifyError,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { status } = explain(error, request, WORDING);
  if (status < 500) throw error;
  const { slug } = request.params as { slug: string };
  const [language = "en"] = request.headers["accept-language"]?.match(/^[a-z]{2,3}(-[A-Z]{2})?\b/) ?? [];
  return reply.code(status).view("comments/again", {
    site: { slug: encodeURIComponent(slug), title: slug },
    ...speaking(language),
    values: fieldsOf(request),
    limits: COMMENT_LIMITS,
    reason: "unavailable",
  });
}

/** `back` is the entry if it takes comments, and else the home page. */
async function waysBack(
  db: Db,
  site: Site,
  guid: string,
): Promise<{ home: string; back: { url: string; title: string } }> {
  const home = siteUrl(await readInstallation(db), site);
  const entry = await entryOpenToComments(db, site, guid);
  if (!entry) return { home, back: { url: home, title: site.title } };
  const section = (await sectionsOf(db, site)).find(({ id }) => id === entry.section_id);
  const url = new Urls(home).absolute(entryAddress(site, entry, section?.slug));
  const typeset = site.smart_punctuation ? typesetTitle(entry.title, site.language) : undefined;
  return { home, back: { url, title: (typeset?.text ?? entry.title) || site.title } };
}
