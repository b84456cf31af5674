import type { FastifyReply } from "fastify";
import { actorFor } from "../../content/sites/roles.ts";
import { approveRequest, dropRequest, listRequests } from "../../operator/requests.ts";
import { type Filled, idOf, queryNumber, submit } from "../forms.ts";
import type { Routes } from "../services.ts";

const PATH = "/operator/requests";
const ANSWERS = [
  ["approve", approveRequest, "Approved. Let them know that they can sign in with that address."],
  ["delete", dropRequest, "Declined."],
] as const;

export const requests: Routes = (app, { db }) => {
  const show = async (reply: FastifyReply, filled?: Filled) =>
    reply.page("operator/requests", {
      ...filled,
      url: PATH,
      list: await listRequests(db, queryNumber(reply.request, "page") ?? 1),
    });

  app.get(PATH, (_, reply) => show(reply));

  for (const [action, answer, notice] of ANSWERS) {
    app.post(`${PATH}/:id/${action}`, (request, reply) =>
      submit(
        reply,
        async () => {
          await answer(db, idOf(request), actorFor(request.user));
          return reply.done(PATH, notice);
        },
        (filled) => show(reply, filled),
      ),
    );
  }
};
