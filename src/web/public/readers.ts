// What the forms on published pages share. Their requests come from other origins by design, so they
// stand outside the admin's forgery check; they read no cookie and set none.
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { siteUrl } from "../../content/addresses.ts";
import { readInstallation } from "../../content/installation.ts";
import { openTitle } from "../../content/sites/open-title.ts";
import { type Site, siteBySlug } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import { directionOf } from "../../markdown/direction.ts";
import { wordsFor } from "../../themes/words.ts";
import { WORDING } from "../error-pages.ts";
import { fieldsOf } from "../forms.ts";
import { explain } from "../http-errors.ts";
import readerWords from "./reader-words.json" with { type: "json" };

declare module "fastify" {
  interface FastifyContextConfig {
    /** A reader's network address stays out of the log. */
    isForReaders?: boolean;
  }
}

/** A form's own words by language, beside those of reader-words.json. */
type Words = Record<string, Record<string, string>>;

/** Call it first in a scope of readers' routes. */
export function forReaders(app: FastifyInstance): void {
  // A form sends only text, and the page that shows it again expects nothing else.
  app.removeContentTypeParser(["application/json", "text/plain"]);
  app.addHook("onRoute", (route) => {
    route.config = { ...route.config, isForReaders: true };
  });
}

/** The site that the route's `:slug` names, suspended or not. */
export function siteOf(db: Db, { params }: FastifyRequest): Promise<Site> {
  return siteBySlug(db, (params as { slug: string }).slug);
}

export async function homeOf(db: Db, site: Site): Promise<string> {
  return siteUrl(await readInstallation(db), site);
}

/** Draws a view with the layout `/layouts/reader`, in the site's language. It leads home unless `data` has another `back`. */
export async function showReader(
  db: Db,
  reply: FastifyReply,
  site: Site,
  view: string,
  words: Words,
  data = {},
): Promise<FastifyReply> {
  const home = await homeOf(db, site);
  const title = openTitle(site);
  const frame = { site: { ...site, title }, home, back: { url: home, title } };
  // Anyone can ask for these pages, so they do not name a private site's entry either.
  const unnamed = site.visibility === "private" && frame;
  return reply.view(view, { ...frame, ...speaking(site.language, words), ...data, ...unnamed });
}

/**
 * A route's `errorHandler`, which draws `view` with the typed `values` and the `reason` "unavailable". The server
 * has failed, and the database may be why. So the page knows only the site's slug and the reader's language.
 */
export function keepTyped(view: string, words: Words, data = {}) {
  return async (error: FastifyError, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> => {
    const { status } = explain(error, request, WORDING);
    if (status < 500) throw error;
    const { slug } = request.params as { slug: string };
    return reply.code(status).view(view, {
      site: { slug: encodeURIComponent(slug), title: slug },
      ...speaking(languageOf(request), words),
      values: fieldsOf(request),
      reason: "unavailable",
      ...data,
    });
  };
}

/** The browser's, for a page that cannot know the site's. */
export function languageOf({ headers }: FastifyRequest): string {
  return headers["accept-language"]?.match(/^[a-z]{2,3}(-[A-Z]{2})?\b/)?.[0] ?? "en";
}

export function speaking(language: string, own: Words): object {
  const both = Object.entries(readerWords).map(([tag, shared]) => [tag, { ...shared, ...own[tag] }]);
  const words = wordsFor(language, { words: Object.fromEntries(both) });
  return { words, direction: directionOf(words.language ?? "en") };
}
