import type { FastifyReply } from "fastify";
import { counted } from "../../amounts.ts";
import {
  countedByKind,
  lastReplacement,
  replaceText,
  requireSound,
  UNDO_DAYS,
  undoReplacement,
} from "../../content/replace/apply.ts";
import { planReplacement, previewOf } from "../../content/replace/plan.ts";
import { MAX_FIND, MAX_REPLACEMENT, readSearch, type Search } from "../../content/replace/search.ts";
import { Conflict, Invalid } from "../../errors.ts";
import { idOf, queryNumber, submit } from "../forms.ts";
import { statusOf } from "../http-errors.ts";
import type { Routes } from "../services.ts";
import type { Fields } from "../typed.ts";

export const replace: Routes = (app, { db }) => {
  /** The form alone, or with a preview once it has both texts. A link may bring only the first. */
  async function show(reply: FastifyReply, values: Fields, refusal?: Error): Promise<FastifyReply> {
    const { site, base } = reply.request;
    const page = { values, error: refusal, countedByKind, MAX_FIND, MAX_REPLACEMENT, UNDO_DAYS };
    try {
      if (values.with === undefined) Object.assign(page, { last: await lastReplacement(db, site) });
      else {
        const search = readSearch(values, "as read");
        const plan = await planReplacement(db, site, search);
        const list = await previewOf(db, site, search, plan, queryNumber(reply.request, "page") ?? 1);
        const urlFor = (changes: Partial<Search>): string =>
          `${base}/replace?${queryOf({ ...search, ...changes })}`;
        Object.assign(page, { search, plan, list, urlFor, url: urlFor({}), query: queryOf(search) });
        await requireSound(db, site, plan);
        Object.assign(page, { isSound: true });
      }
    } catch (error) {
      if (!(error instanceof Invalid || error instanceof Conflict)) throw error;
      reply.code(statusOf(error));
      page.error = error;
    }
    return reply.page("replace/index", page);
  }

  app.get("/replace", (request, reply) => show(reply, request.query as Fields));

  app.post("/replace", ({ site, base }, reply) =>
    submit(
      reply,
      async (fields) => {
        const shown = fields.shown === undefined ? undefined : String(fields.shown);
        const { changes, entries } = await replaceText(db, site, readSearch(fields, "as read"), shown);
        const notice = `Made ${counted(changes, "change")} in ${countedByKind(entries)}.`;
        return reply.done(`${base}/replace`, changes > 0 ? notice : "Nothing was found to change.");
      },
      ({ values, error }) => show(reply, values as Fields, error),
    ),
  );

  app.post("/replace/:id/undo", async (request, reply) => {
    const { kept } = await undoReplacement(db, request.site, idOf(request));
    const notice = kept.length > 0 ? `Undone, except in ${countedByKind(kept)}.` : "Undone.";
    return reply.done(`${request.base}/replace`, notice);
  });
};

/** The form's fields, as its links and its button send them again. */
function queryOf(search: Search): URLSearchParams {
  const query = new URLSearchParams({ find: search.find, with: search.with });
  for (const name of ["ignore_case", "whole_words", "hidden"] as const)
    if (search[name]) query.set(name, "true");
  for (const id of search.skip) query.append("skip", String(id));
  return query;
}
