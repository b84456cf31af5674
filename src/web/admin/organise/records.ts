import type { FastifyInstance, FastifyReply } from "fastify";
import type { Site } from "../../../content/sites/site.ts";
import type { Db } from "../../../db/tables.ts";
import { type Filled, idOf, submit } from "../../forms.ts";
import type { Fields } from "../../typed.ts";

/** A kind of record with one small form, such as a category. */
export interface RecordKind {
  /** The path under the site, and the folder of its `form` view. */
  plural: string;
  find(db: Db, site: Site, id: number): Promise<object>;
  create(db: Db, site: Site, fields: Fields): Promise<unknown>;
  update(db: Db, site: Site, id: number, fields: Fields): Promise<unknown>;
  remove(db: Db, site: Site, id: number): Promise<unknown>;
  notices: { saved: string; removed: string };
  /** More that its form needs. */
  forView?: object;
}

/** The routes to add, edit and delete one. Each kind has its own list. */
export function recordRoutes(app: FastifyInstance, db: Db, kind: RecordKind): void {
  const path = `/${kind.plural}`;

  async function show(reply: FastifyReply, id?: number, filled?: Filled): Promise<FastifyReply> {
    const record = id === undefined ? undefined : await kind.find(db, reply.request.site, id);
    return reply.page(`${kind.plural}/form`, {
      ...kind.forView,
      record,
      values: { ...record, ...filled?.values },
      error: filled?.error,
    });
  }

  function save(reply: FastifyReply, id?: number): Promise<unknown> {
    const { site, base } = reply.request;
    return submit(
      reply,
      async (fields) => {
        await (id === undefined ? kind.create(db, site, fields) : kind.update(db, site, id, fields));
        return reply.done(base + path, kind.notices.saved);
      },
      (filled) => show(reply, id, filled),
    );
  }

  app.get(`${path}/new`, (_, reply) => show(reply));
  app.get(`${path}/:id`, (request, reply) => show(reply, idOf(request)));
  app.post(path, (_, reply) => save(reply));
  app.post(`${path}/:id`, (request, reply) => save(reply, idOf(request)));
  app.post(`${path}/:id/delete`, async (request, reply) => {
    await kind.remove(db, request.site, idOf(request));
    return reply.done(request.base + path, kind.notices.removed);
  });
}
