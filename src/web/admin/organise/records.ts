import type { FastifyInstance, FastifyReply } from "fastify";
import { pageOver } from "../../../content/entries/hidden.ts";
import type { Site } from "../../../content/sites/site.ts";
import type { Db, Ref } from "../../../db/tables.ts";
import { type Filled, idOf, submit } from "../../forms.ts";
import type { Fields } from "../../typed.ts";

/** A kind of record with one small form, such as a category. */
export interface RecordKind<Row extends Ref> {
  /** The path under the site, and the folder of its `form` view. */
  plural: string;
  find(db: Db, site: Site, id: number): Promise<Row>;
  create(db: Db, site: Site, fields: Fields): Promise<unknown>;
  update(db: Db, site: Site, id: number, fields: Fields): Promise<unknown>;
  remove(db: Db, site: Site, id: number): Promise<unknown>;
  notices: { saved: string; removed: string };
  /** Where its posts are listed, if a page may have taken that place. */
  listOf?(record: Row, site: Site): string;
  /** More that its form needs. */
  forView?: object;
}

/** The routes to add, edit and delete one. Each kind has its own list. */
export function recordRoutes<Row extends Ref>(app: FastifyInstance, db: Db, kind: RecordKind<Row>): void {
  const path = `/${kind.plural}`;

  async function hidingOf(site: Site, record: Row | undefined): Promise<string | undefined> {
    return record && kind.listOf && pageOver(db, site, kind.listOf(record, site));
  }

  async function show(reply: FastifyReply, id?: number, filled?: Filled): Promise<FastifyReply> {
    const record = id === undefined ? undefined : await kind.find(db, reply.request.site, id);
    return reply.page(`${kind.plural}/form`, {
      ...kind.forView,
      record,
      hiding: await hidingOf(reply.request.site, record),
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
        // Its form says so, and is where it can be mended.
        const isHidden = id && kind.listOf && (await hidingOf(site, await kind.find(db, site, id)));
        return reply.done(isHidden ? `${base}${path}/${id}` : base + path, kind.notices.saved);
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
