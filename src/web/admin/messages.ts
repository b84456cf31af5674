import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import {
  ACTIONS,
  actOnMessages,
  findMessage,
  listMessages,
  unreadCount,
} from "../../audience/messages/inbox.ts";
import { takesMessages } from "../../audience/messages/intake.ts";
import { replyLink } from "../../audience/messages/reply-link.ts";
import { INTAKE_LIMITS } from "../../content/comments/intake.ts";
import { isDiskFull } from "../../errors.ts";
import { id, many, parse } from "../../fields.ts";
import { idOf, searchOf } from "../forms.ts";
import { withQuery } from "../page-links.ts";
import type { Routes } from "../services.ts";

const Selection = z.object({
  message_ids: many(id("A message’s id"), 500),
  /** In place of the ids: all that the address's search finds, up to this one. */
  newest: id("The newest message’s id").optional(),
  action: z.enum(ACTIONS, "The action must be read, unread or delete."),
});

export const messages: Routes = (app, { db, config }) => {
  app.get("/messages", async (request, reply) => {
    const { site } = request;
    const search = searchOf(request);
    const unread = await unreadCount(db, site);
    return reply.page("messages/index", {
      search,
      unread,
      list: await listMessages(db, site, search),
      isFull: unread >= INTAKE_LIMITS.pending,
      isOpen: await takesMessages(db, site),
      sendsMail: Boolean(config.mail),
      place: placeInInbox(request),
    });
  });

  app.post("/messages", async (request, reply) => {
    const { message_ids: ids, newest, action } = parse(Selection, request.body);
    if (!newest && ids.length === 0) return backToInbox(reply, "Tick the messages first");
    const chosen = newest ? { ...searchOf(request), newest } : { ids };
    return backToInbox(reply, await actOnMessages(db, request.site, chosen, action));
  });

  app.get("/messages/:id", async (request, reply) => {
    const { site } = request;
    const message = await findMessage(db, site, idOf(request));
    if (!message.is_read) {
      await actOnMessages(db, site, { ids: [message.id] }, "read").catch((error) => {
        if (!isDiskFull(error)) throw error;
      });
    }
    return reply.page("messages/message", {
      message,
      replyLink: replyLink(message, site.title),
      place: placeInInbox(request),
    });
  });

  for (const action of ["unread", "delete"] as const) {
    app.post(`/messages/:id/${action}`, async (request, reply) => {
      const message = await findMessage(db, request.site, idOf(request));
      return backToInbox(reply, await actOnMessages(db, request.site, { ids: [message.id] }, action));
    });
  }
};

/** The query that every link and action carries along, so that it ends in the list where it began. */
function placeInInbox(request: FastifyRequest): string {
  const { q, filter, page } = searchOf(request);
  return withQuery("/", { q, filter, page: page > 1 ? page : undefined }).slice(1);
}

function backToInbox(reply: FastifyReply, notice: string): FastifyReply {
  return reply.done(`${reply.request.base}/messages${placeInInbox(reply.request)}`, `${notice}.`);
}
