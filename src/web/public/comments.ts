// Where published pages send their comments.
import type { FastifyReply, FastifyRequest } from "fastify";
import { entryAddress, Urls } from "../../content/addresses.ts";
import { COMMENT_LIMITS } from "../../content/comments/comments.ts";
import { CommentRefused, entryOpenToComments, receiveComment } from "../../content/comments/intake.ts";
import { sectionsOf } from "../../content/sections/sections.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import { Forbidden, Invalid, isDiskFull } from "../../errors.ts";
import { typesetTitle } from "../../markdown/punctuation/title.ts";
import { fieldsOf, queryText } from "../forms.ts";
import type { Routes } from "../services.ts";
import { fitsInPage } from "../typed.ts";
import commentWords from "./comment-words.json" with { type: "json" };
import { forReaders, homeOf, keepTyped, showReader, siteOf } from "./readers.ts";

/** Room for several times the longest comment in any script, so that one a little too long comes back. */
const BODY_LIMIT = 2 ** 18;
const STATUS = { closed: 403, too_fast: 429, busy: 429 };

export const commentForm: Routes = (app, { db }) => {
  forReaders(app);

  async function openSite(request: FastifyRequest): Promise<Site> {
    const site = await siteOf(db, request);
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
    const back = await wayBack(db, site, guid);
    return showReader(db, reply, site, `comments/${view}`, commentWords, { ...(back && { back }), ...data });
  }

  const errorHandler = keepTyped("comments/again", commentWords, { limits: COMMENT_LIMITS });
  app.post("/comment/:slug", { bodyLimit: BODY_LIMIT, errorHandler }, async (request, reply) => {
    const site = await openSite(request);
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
    show(reply, "sent", await openSite(request), queryText(request, "entry")),
  );

  // As when a browser restores the tab in which a comment was refused.
  app.get("/comment/:slug", async (request, reply) =>
    reply.redirect(await homeOf(db, await openSite(request)), 303),
  );
};

/** The entry, if it takes comments. */
async function wayBack(
  db: Db,
  site: Site,
  guid: string,
): Promise<{ url: string; title: string } | undefined> {
  const entry = await entryOpenToComments(db, site, guid);
  if (!entry) return undefined;
  const section = (await sectionsOf(db, site)).find(({ id }) => id === entry.section_id);
  const url = new Urls(await homeOf(db, site)).absolute(entryAddress(site, entry, section?.slug));
  const typeset = site.smart_punctuation ? typesetTitle(entry.title, site.language) : undefined;
  return { url, title: (typeset?.text ?? entry.title) || site.title };
}
