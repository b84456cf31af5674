import type { FastifyReply, FastifyRequest } from "fastify";
import { viewsOfEntries } from "../../../audience/views/entries.ts";
import { type Choice, findChoice, readChoice } from "../../../content/catalogue/choices.ts";
import { changePosts } from "../../../content/entries/bulk/actions.ts";
import { duplicateEntry } from "../../../content/entries/duplicate.ts";
import {
  listPosts,
  POST_FILTERS,
  POST_SORTS,
  type PostQuery,
  postMonths,
  usualSort,
  waitingCount,
} from "../../../content/entries/posts.ts";
import { sectionsOf } from "../../../content/sections/sections.ts";
import { hasRole } from "../../../content/sites/roles.ts";
import { Invalid } from "../../../errors.ts";
import { type Filled, idOf, queryNumber, queryText, searchOf } from "../../forms.ts";
import { withQuery } from "../../page-links.ts";
import type { Routes } from "../../services.ts";
import { choices } from "../choices.ts";
import { submitSelection } from "../selection.ts";
import { entryEditor } from "./editor.ts";
import { historyRoutes } from "./history.ts";
import { newsletterRoutes } from "./newsletter.ts";
import { previewRoutes } from "./previews.ts";
import { reviewRoutes } from "./review.ts";
import { trashRoutes } from "./trash.ts";

const PICKERS = [
  ["category", "categories"],
  ["author", "authors"],
] as const;

export const posts: Routes = (app, services) => {
  const { db } = services;
  choices(app, services);
  entryEditor(app, services, "post");
  historyRoutes(app, services, "post");
  previewRoutes(app, services, "post");
  trashRoutes(app, services, "post");
  reviewRoutes(app, services);
  newsletterRoutes(app, services);

  async function showList(reply: FastifyReply, filled?: Filled): Promise<FastifyReply> {
    const { site } = reply.request;
    const query = queryOf(reply.request);
    const chosen: Record<string, Choice | undefined> = {};
    for (const [name, kind] of PICKERS) chosen[name] = await findChoice(db, site, kind, query[name]);
    const list = await listPosts(db, site, query);
    return reply.page("posts/index", {
      ...filled,
      query,
      chosen,
      // A refused action shows the list at its own address, where the tabs and the pager must not lead.
      url: listUrl(reply.request, query),
      list,
      entryViews: await viewsOfEntries(db, site, list.items),
      sections: await sectionsOf(db, site),
      months: await postMonths(db, site, query.filter),
      usualSort: usualSort(query.filter),
      waiting: await waitingCount(db, site),
      mayPublish: hasRole(site, "author"),
      isEditor: hasRole(site, "editor"),
    });
  }

  /** The form of filters sends names, and empty fields. The list's own address has ids, and only what is set. */
  async function followFilters(reply: FastifyReply): Promise<FastifyReply> {
    const { request } = reply;
    const query = queryOf(request);
    try {
      for (const [name, kind] of PICKERS)
        query[name] = (await readChoice(db, request.site, kind, request.query, name))?.id;
    } catch (error) {
      if (!(error instanceof Invalid)) throw error;
      return showList(reply.code(422), { values: Object(request.query), error });
    }
    return reply.done(listUrl(request, query));
  }

  app.get("/posts", (request, reply) =>
    PICKERS.some(([name]) => `${name}_name` in Object(request.query))
      ? followFilters(reply)
      : showList(reply),
  );

  app.post("/posts/bulk", (request, reply) => {
    const query = queryOf(request);
    return submitSelection(
      reply,
      listUrl(request, query),
      (fields) => changePosts(db, request.site, fields, query),
      (filled) => showList(reply, filled),
    );
  });

  for (const kind of ["post", "page"] as const) {
    const config = { role: kind === "post" ? "contributor" : "editor" } as const;
    app.post(`/${kind}s/:id/duplicate`, { config }, async (request, reply) => {
      const copy = await duplicateEntry(db, request.site, kind, idOf(request));
      return reply.done(
        `${request.base}/${kind}s/${copy.id}`,
        "This is the copy. It is a draft until you publish it.",
      );
    });
  }
};

function queryOf(request: FastifyRequest): PostQuery {
  const { q, filter, page } = searchOf(request);
  return {
    filter: POST_FILTERS.find((one) => one === filter),
    q,
    section: queryNumber(request, "section"),
    category: queryNumber(request, "category"),
    author: queryNumber(request, "author"),
    month: /^[1-9]\d{3}-(0[1-9]|1[0-2])$/.exec(queryText(request, "month"))?.[0],
    sort: POST_SORTS.find((one) => one === queryText(request, "sort")),
    page,
  };
}

function listUrl({ base }: FastifyRequest, { page, ...query }: PostQuery): string {
  return withQuery(`${base}/posts`, { ...query, page: page > 1 ? page : undefined });
}
