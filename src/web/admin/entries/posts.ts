import type { FastifyReply, FastifyRequest } from "fastify";
import { categoriesOf } from "../../../content/categories.ts";
import { changePosts } from "../../../content/entries/bulk.ts";
import { listPosts, POST_FILTERS, type PostQuery } from "../../../content/entries/posts.ts";
import { sectionsOf } from "../../../content/sections.ts";
import { type Filled, fieldsOf, queryNumber, queryText, submit } from "../../forms.ts";
import type { Routes } from "../../services.ts";
import { choices } from "../choices.ts";
import { entryEditor } from "./editor.ts";
import { historyRoutes } from "./history.ts";
import { previewRoutes } from "./previews.ts";
import { trashRoutes } from "./trash.ts";

export const posts: Routes = (app, services) => {
  const { db } = services;
  choices(app, services);
  entryEditor(app, services, "post");
  historyRoutes(app, services, "post");
  previewRoutes(app, services, "post");
  trashRoutes(app, services, "post");

  async function showList(reply: FastifyReply, error?: Filled["error"]): Promise<FastifyReply> {
    const { site } = reply.request;
    const query = queryOf(reply.request);
    const categories = await categoriesOf(db, site);
    return reply.page("posts/index", {
      error,
      query,
      // A refused action shows the list at its own address, where the tabs and the pager must not lead.
      url: listUrl(reply.request),
      ticked: [fieldsOf(reply.request).post_ids].flat(),
      list: await listPosts(db, site, query),
      sections: await sectionsOf(db, site),
      categories,
      category: categories.find(({ id }) => id === query.category),
    });
  }

  app.get("/posts", (_, reply) => showList(reply));

  app.post("/posts/bulk", (request, reply) =>
    submit(
      reply,
      async (fields) => reply.done(listUrl(request), `${await changePosts(db, request.site, fields)}.`),
      ({ error }) => showList(reply, error),
    ),
  );
};

function queryOf(request: FastifyRequest): PostQuery {
  return {
    page: queryNumber(request, "page") ?? 1,
    filter: POST_FILTERS.find((filter) => filter === queryText(request, "filter")),
    q: queryText(request, "q").trim().slice(0, 200),
    section: queryNumber(request, "section"),
    category: queryNumber(request, "category"),
  };
}

function listUrl({ base, url }: FastifyRequest): string {
  return `${base}/posts${new URL(url, "http://admin").search}`;
}
