import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { unreadCount } from "../../audience/messages/inbox.ts";
import {
  COMMENT_LIMITS,
  COMMENT_STATUSES,
  commentCount,
  findComment,
  listComments,
} from "../../content/comments/comments.ts";
import { INTAKE_LIMITS } from "../../content/comments/intake.ts";
import {
  DECISIONS,
  deleteSpam,
  describeDecision,
  moderateComments,
  replyName,
  replyToComment,
} from "../../content/comments/moderation.ts";
import { id, many, parse } from "../../fields.ts";
import { type Filled, idOf, queryNumber, queryText, submit } from "../forms.ts";
import { withQuery } from "../page-links.ts";
import type { Routes } from "../services.ts";

const Selection = z.object({
  comment_ids: many(id("A comment’s id"), 500),
  decision: z.enum(DECISIONS, "The decision must be approve, spam or delete."),
});

export const comments: Routes = (app, { db }) => {
  app.get("/comments", async (request, reply) => {
    const { site } = request;
    const status = COMMENT_STATUSES.find((one) => one === queryText(request, "status")) ?? "pending";
    return reply.page("comments/index", {
      status,
      list: await listComments(db, site, status, queryNumber(request, "page") ?? 1),
      isFull: (await commentCount(db, site, "pending")) >= INTAKE_LIMITS.pending,
      unread: await unreadCount(db, site),
      place: placeInQueue(request),
    });
  });

  app.post("/comments", async (request, reply) => {
    const { comment_ids, decision } = parse(Selection, request.body);
    if (comment_ids.length === 0) return backToQueue(reply, "Tick the comments first.");
    const count = await moderateComments(db, request.site, comment_ids, decision);
    return backToQueue(reply, `${describeDecision(decision, count)}.`);
  });

  for (const decision of DECISIONS) {
    app.post(`/comments/:id/${decision}`, async (request, reply) => {
      const comment = await findComment(db, request.site, idOf(request));
      await moderateComments(db, request.site, [comment.id], decision);
      return backToQueue(reply, `${describeDecision(decision, 1)}.`);
    });
  }

  app.post("/comments/spam/empty", async (request, reply) =>
    backToQueue(reply, `${describeDecision("delete", await deleteSpam(db, request.site))}.`),
  );

  async function showReply(reply: FastifyReply, filled: Filled): Promise<FastifyReply> {
    const { request } = reply;
    const comment = await findComment(db, request.site, idOf(request));
    return reply.page("comments/reply", {
      ...filled,
      comment,
      limits: COMMENT_LIMITS,
      place: placeInQueue(request),
    });
  }

  app.get("/comments/:id/reply", async ({ site }, reply) =>
    showReply(reply, { values: { author: await replyName(db, site) } }),
  );

  app.post("/comments/:id/reply", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        await replyToComment(db, request.site, idOf(request), fields);
        return backToQueue(reply, "Reply saved.");
      },
      (filled) => showReply(reply, filled),
    ),
  );
};

/** The query that every action carries along, so that it ends on the tab and page where it began. */
function placeInQueue(request: FastifyRequest): string {
  return withQuery("/", { status: queryText(request, "status"), page: queryNumber(request, "page") }).slice(
    1,
  );
}

function backToQueue(reply: FastifyReply, notice: string): FastifyReply {
  return reply.done(`${reply.request.base}/comments${placeInQueue(reply.request)}`, notice);
}
