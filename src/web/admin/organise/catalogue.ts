import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import {
  type Asked,
  deleteSelected,
  mergeSelected,
  NOUNS,
  selectedIn,
} from "../../../content/catalogue/bulk.ts";
import {
  type CatalogueKind,
  type CatalogueQuery,
  catalogueOf,
  mostUsedFirst,
  type Named,
  postsWith,
  searchCatalogue,
  withUse,
} from "../../../content/catalogue/lists.ts";
import type { Site } from "../../../content/sites/site.ts";
import { pagedList } from "../../../db/query.ts";
import type { Db } from "../../../db/tables.ts";
import { Invalid } from "../../../errors.ts";
import { type Filled, fieldsOf, idOf, queryText, searchOf, submit } from "../../forms.ts";
import { submitSelection } from "../selection.ts";

const PAGE_SIZE = 50;

interface Catalogue {
  kind: CatalogueKind;
  merge(db: Db, site: Site, id: number, input: unknown): Promise<Named>;
  /** More for the list's view, from all of the site's records. */
  more?(all: Named[]): object;
}

/** The list of categories or of authors, and the routes that delete or merge several. */
export function catalogueRoutes(app: FastifyInstance, db: Db, { kind, merge, more }: Catalogue): void {
  const path = `/${kind}`;
  const noun = NOUNS[kind];
  const listUrl = ({ base, url }: FastifyRequest): string =>
    base + path + new URL(url, "http://admin").search;
  const askedIn = (request: FastifyRequest, fields = fieldsOf(request)): Asked => ({
    kind,
    query: queryOf(request),
    fields,
  });

  async function showList(reply: FastifyReply, filled?: Filled): Promise<FastifyReply> {
    const { request } = reply;
    const query = queryOf(request);
    const all = await catalogueOf(db, request.site, kind);
    const found = await searchCatalogue(db, request.site, kind, all, query);
    const list = await pagedList(found, searchOf(request).page, PAGE_SIZE);
    return reply.page(`${kind}/index`, {
      kind,
      noun,
      url: listUrl(request),
      query,
      list,
      ...more?.(all),
      ...filled,
    });
  }

  /** Asks which one is to stay. A member comes first, since no other can. */
  async function showMerge(reply: FastifyReply, asked: Asked, filled?: Filled): Promise<FastifyReply> {
    const { site } = reply.request;
    const { records } = await selectedIn(db, site, asked);
    const used = mostUsedFirst(await withUse(db, site, kind, records));
    return reply.page("organise/merge", {
      kind,
      noun,
      listUrl: listUrl(reply.request),
      records: used.toSorted((a, b) => Number(!a.email) - Number(!b.email)),
      posts: await postsWith(db, kind, records),
      values: asked.fields,
      error: filled?.error,
    });
  }

  app.get(path, (_, reply) => showList(reply));

  app.post(`${path}/bulk`, (request, reply) => {
    const asked = askedIn(request);
    const showAgain = (filled: Required<Filled>) =>
      filled.error instanceof Invalid && filled.error.field === "into"
        ? showMerge(reply, asked, filled)
        : showList(reply, filled);
    const { action, into, into_name, keep } = asked.fields;
    if (action === "merge" && [into, into_name, keep].every((choice) => choice === undefined))
      return submit(reply, () => showMerge(reply, asked), showAgain);
    return submitSelection(
      reply,
      listUrl(request),
      () => {
        if (action !== "merge" && action !== "delete")
          throw new Invalid("The action must be merge or delete.");
        return (action === "merge" ? mergeSelected : deleteSelected)(db, request.site, asked);
      },
      showAgain,
    );
  });

  app.get(`${path}/:id/merge`, (request, reply) =>
    showMerge(reply, askedIn(request, { ids: idOf(request) })),
  );

  app.post(`${path}/:id/merge`, (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const into = await merge(db, request.site, idOf(request), fields);
        return reply.done(request.base + path, `Merged into “${into.name}”.`);
      },
      (filled) => showList(reply, filled),
    ),
  );
}

function queryOf(request: FastifyRequest): CatalogueQuery {
  const { q, filter } = searchOf(request);
  return { q, sort: queryText(request, "sort") === "use" ? "use" : "name", unused: filter === "unused" };
}
