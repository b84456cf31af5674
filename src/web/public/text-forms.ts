// The routes of a form in which a reader writes to a site: a comment or a message. What is refused comes back as typed.
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { entryAddress, Urls } from "../../content/addresses.ts";
import { type OpenEntry, TurnedAway } from "../../content/comments/intake.ts";
import { sectionsOf } from "../../content/sections/sections.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import { Forbidden, Invalid, isDiskFull } from "../../errors.ts";
import { typesetTitle } from "../../markdown/punctuation/title.ts";
import { fieldsOf, queryText } from "../forms.ts";
import { fitsInPage } from "../typed.ts";
import { forReaders, homeOf, keepTyped, showReader, siteOf } from "./readers.ts";

interface TextForm {
  /** It is posted to `<path>/<slug>`. */
  path: string;
  /** What it takes. The folder of this name in `views` has its pages, `again` and `sent`. */
  takes: "comments" | "messages";
  words: Record<string, Record<string, string>>;
  /** The most characters of each field. */
  limits: Record<string, number>;
  /** The entry with this guid, if it shows the form. */
  entryOf(db: Db, site: Site, guid: string): Promise<OpenEntry | undefined>;
  receive(db: Db, site: Site, input: unknown, ip: string): Promise<void>;
}

/** Room for several times the longest text in any script, so that one a little too long comes back. */
const BODY_LIMIT = 2 ** 18;
const STATUS = { closed: 403, too_fast: 429, busy: 429 };

export function textForm(app: FastifyInstance, db: Db, form: TextForm): void {
  const { path, takes, words, limits } = form;
  forReaders(app);

  async function openSite(request: FastifyRequest): Promise<Site> {
    const site = await siteOf(db, request);
    if (site.suspended_at) throw new Forbidden(`This site has been suspended, and takes no ${takes}.`);
    return site;
  }

  async function show(
    reply: FastifyReply,
    view: string,
    site: Site,
    guid: string,
    data = {},
  ): Promise<FastifyReply> {
    const entry = await form.entryOf(db, site, guid);
    const back = entry && (await wayBack(db, site, entry, parentOf(reply.request)));
    return showReader(db, reply, site, `${takes}/${view}`, words, { ...(back && { back }), ...data });
  }

  const errorHandler = keepTyped(`${takes}/again`, words, { limits });
  app.post(`${path}/:slug`, { bodyLimit: BODY_LIMIT, errorHandler }, async (request, reply) => {
    const site = await openSite(request);
    const values = fieldsOf(request);
    const entry = typeof values.entry === "string" ? values.entry.slice(0, 200) : "";
    const parent = parentOf(request);
    const again = (status: number, why: object) =>
      show(reply.code(status), "again", site, entry, { values, limits, ...why });
    try {
      await form.receive(db, site, values, request.ip);
      return reply.redirect(
        `${path}/${site.slug}/sent?${new URLSearchParams({ entry, ...(parent && { parent }) })}`,
        303,
      );
    } catch (error) {
      if (!fitsInPage(values, error)) throw error;
      if (error instanceof Invalid) return again(422, { field: error.field });
      if (error instanceof TurnedAway) return again(STATUS[error.reason], { reason: error.reason });
      if (!isDiskFull(error)) throw error;
      request.log.error(error);
      return again(507, { reason: "disk_full" });
    }
  });

  app.get(`${path}/:slug/sent`, async (request, reply) =>
    show(reply, "sent", await openSite(request), queryText(request, "entry")),
  );

  // As when a browser restores the tab in which the form was refused.
  app.get(`${path}/:slug`, async (request, reply) =>
    reply.redirect(await homeOf(db, await openSite(request)), 303),
  );
}

/** The comment that is answered, which may be on a later page of a long discussion. */
function parentOf(request: FastifyRequest): string {
  const parent = request.method === "POST" ? fieldsOf(request).parent : queryText(request, "parent");
  return typeof parent === "string" && /^[\w-]{1,200}$/.test(parent) ? parent : "";
}

async function wayBack(
  db: Db,
  site: Site,
  entry: OpenEntry,
  parent: string,
): Promise<{ url: string; title: string }> {
  const section = (await sectionsOf(db, site)).find(({ id }) => id === entry.section_id);
  const url = new Urls(await homeOf(db, site)).absolute(entryAddress(site, entry, section?.slug));
  const typeset = site.smart_punctuation ? typesetTitle(entry.title, site.language) : undefined;
  return { url: url + (parent && `#comment-${parent}`), title: (typeset?.text ?? entry.title) || site.title };
}
