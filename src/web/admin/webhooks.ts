import type { FastifyReply, FastifyRequest } from "fastify";
import { keepTarget } from "../../content/sites/left-targets.ts";
import { Invalid } from "../../errors.ts";
import { isLockedFor } from "../../remote/addresses.ts";
import { deliveryLog, waitingFor } from "../../webhooks/deliveries.ts";
import { describeMessage } from "../../webhooks/message.ts";
import { secretsOf } from "../../webhooks/send.ts";
import { standingOf } from "../../webhooks/status.ts";
import {
  addWebhook,
  changeUrl,
  type Editing,
  findWebhook,
  pauseWebhook,
  removeWebhook,
  renewSecret,
  resumeWebhook,
  sendAgain,
  sendTest,
  webhooksOf,
} from "../../webhooks/webhooks.ts";
import { type Filled, idOf, queryNumber, submit } from "../forms.ts";
import type { Routes } from "../services.ts";

export const webhooks: Routes = (app, { db, config }) => {
  const editingOf = ({ site, user }: FastifyRequest): Editing => ({ config, site, user });

  async function showList(reply: FastifyReply, filled: Filled = { values: {} }): Promise<FastifyReply> {
    const all = await webhooksOf(db, reply.request.site);
    const shown = all.map((webhook) => ({ ...webhook, ...standingOf(webhook) }));
    return reply.page("webhooks/index", { webhooks: shown, ...filled });
  }

  async function showOne(reply: FastifyReply, filled?: Filled): Promise<FastifyReply> {
    const { request } = reply;
    const webhook = await findWebhook(db, request.site, idOf(request));
    const isLocked = isLockedFor(request.user, webhook);
    return reply.page("webhooks/webhook", {
      webhook: { ...webhook, ...standingOf(webhook) },
      isLocked,
      secrets: isLocked ? [] : await secretsOf(config.dataDir, webhook).catch(() => []),
      log: await deliveryLog(db, webhook, queryNumber(request, "page") ?? 1),
      next: await waitingFor(db, webhook).select("id").orderBy("id").limit(1).executeTakeFirst(),
      describeMessage,
      values: { url: webhook.url, ...filled?.values },
      error: filled?.error,
    });
  }

  /** A form on a webhook's page, which leads back there. */
  function action(
    path: string,
    notice: string,
    act: (editing: Editing, id: number, fields: object, request: FastifyRequest) => Promise<void>,
  ): void {
    app.post(`/webhooks/:id${path}`, (request, reply) =>
      submit(
        reply,
        async (fields) => {
          await act(editingOf(request), idOf(request), fields, request);
          return reply.done(`${request.base}/webhooks/${idOf(request)}`, notice);
        },
        (filled) => showOne(reply, filled),
      ),
    );
  }

  app.get("/webhooks", (_, reply) => showList(reply));

  app.post("/webhooks", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const { id } = await addWebhook(db, editingOf(request), fields);
        return reply.done(`${request.base}/webhooks/${id}`, "Webhook added.");
      },
      (filled) => showList(reply, filled),
    ),
  );

  app.get("/webhooks/:id", (_, reply) => showOne(reply));

  action("", "URL saved.", (editing, id, fields) => changeUrl(db, editing, id, fields));
  action("/renew", "Secret renewed.", (editing, id) => renewSecret(db, editing, id));
  action("/pause", "Webhook paused.", (editing, id) => pauseWebhook(db, editing, id));
  action("/resume", "Webhook resumed.", (editing, id) => resumeWebhook(db, editing, id));
  action("/keep", "Webhook kept.", ({ site }, id) => keepTarget(db, site, id, "webhooks"));
  action("/deliveries/:deliveryID", "The message is on its way.", (editing, id, _, request) =>
    sendAgain(db, editing, id, idOf(request, "deliveryID")),
  );
  action("/test", "The test was delivered.", async (editing, id) => {
    const { isTaken, answer } = await sendTest(db, editing, id);
    if (!isTaken) throw new Invalid(`The test was not delivered. ${answer}`);
  });

  app.post("/webhooks/:id/delete", async (request, reply) => {
    await removeWebhook(db, editingOf(request), idOf(request));
    return reply.done(`${request.base}/webhooks`, "Webhook removed.");
  });
};
