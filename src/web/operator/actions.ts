import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { type Filled, idOf, submit } from "../forms.ts";
import type { Fields } from "../typed.ts";

interface Subject<T> {
  /** The list. Each record's page is under it. */
  path: string;
  find(id: number): Promise<T>;
  show(reply: FastifyReply, record: T, filled?: Filled): Promise<FastifyReply>;
  /** Writes a line in the server's log. `line` begins it, and the record's name follows. */
  log(request: FastifyRequest, line: string, record: T, isGone: boolean): Promise<void>;
  /** By the last word of their address, each with the notice that follows it. One with no `line` writes its own. */
  actions: Record<
    string,
    [
      notice: string,
      act: (record: T, fields: Fields, request: FastifyRequest) => Promise<void>,
      line?: string,
    ]
  >;
}

/** The page of a user or a site, and the forms on it. */
export function pageWithActions<T>(
  app: FastifyInstance,
  { path, find, show, log, actions }: Subject<T>,
): void {
  app.get(`${path}/:id`, async (request, reply) => show(reply, await find(idOf(request))));

  for (const [name, [notice, act, line]] of Object.entries(actions)) {
    app.post(`${path}/:id/${name}`, async (request, reply) => {
      const id = idOf(request);
      const record = await find(id);
      return submit(
        reply,
        async (fields) => {
          await act(record, fields, request);
          if (line) await log(request, line, record, name === "delete");
          request.log.info(
            { operator: request.user.id, on: `${path}/${id}`, action: name },
            "Operator’s action",
          );
          return reply.done(name === "delete" ? path : `${path}/${id}`, notice);
        },
        (filled) => show(reply, record, filled),
      );
    });
  }
}
