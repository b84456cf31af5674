import type { FastifyReply, FastifyRequest } from "fastify";
import { record } from "../../content/sites/activity.ts";
import { keepTarget } from "../../content/sites/left-targets.ts";
import { testConnection } from "../../deploy/connect.ts";
import { chosenKind, KINDS, type KindName, kindsFor } from "../../deploy/kinds.ts";
import { requestDeploy } from "../../deploy/schedule.ts";
import { targetStatuses } from "../../deploy/status.ts";
import { readDestination, readTiming, type Target } from "../../deploy/target-form.ts";
import { findTarget, removeTarget, saveTarget } from "../../deploy/targets.ts";
import { isLockedFor } from "../../remote/addresses.ts";
import { type Filled, fieldsOf, idOf, queryText, submit } from "../forms.ts";
import type { Routes } from "../services.ts";

/** What a form is about: a target, or the kind of a new one. */
interface Subject {
  kind: KindName;
  target?: Target;
}

export const deploys: Routes = (app, { db, config }) => {
  const { dataDir } = config;

  async function subjectOf(request: FastifyRequest): Promise<Subject> {
    if (Number.isNaN(idOf(request)))
      return { kind: chosenKind(request.user, fieldsOf(request).kind ?? queryText(request, "kind")) };
    const target = await findTarget(db, request.site, idOf(request));
    return { kind: target.kind, target };
  }

  function showForm(
    reply: FastifyReply,
    subject: Subject,
    filled?: Filled,
    success?: string,
  ): Promise<FastifyReply> {
    const { kind, target } = subject;
    const stored = { ...readTiming(kind, target), ...JSON.parse(target?.settings ?? "{}") };
    return reply.page("deploys/form", {
      kindName: kind,
      kind: KINDS[kind],
      record: target && { id: target.id, name: target.name, hasCredentials: target.credentials !== "" },
      isLocked: isLockedFor(reply.request.user, target),
      values: { ...stored, ...filled?.values },
      error: filled?.error,
      success,
    });
  }

  function backToList(reply: FastifyReply, notice?: string): FastifyReply {
    return reply.done(`${reply.request.base}/deploys`, notice);
  }

  app.get("/deploys", async ({ site, user }, reply) =>
    reply.page("deploys/index", {
      targets: await targetStatuses(db, site),
      kinds: kindsFor(user).map((name) => ({ name, ...KINDS[name] })),
    }),
  );

  app.get("/deploys/state", async ({ site }, reply) =>
    reply.page("deploys/targets", { targets: await targetStatuses(db, site) }),
  );

  for (const path of ["/deploys/new", "/deploys/:id"])
    app.get(path, async (request, reply) => showForm(reply, await subjectOf(request)));

  for (const path of ["/deploys", "/deploys/:id"]) {
    app.post(path, async (request, reply) => {
      const subject = await subjectOf(request);
      return submit(
        reply,
        async (fields) => {
          await saveTarget(db, { dataDir, site: request.site, user: request.user }, subject, fields);
          return backToList(reply, "Target saved.");
        },
        (filled) => showForm(reply, subject, filled),
      );
    });

    app.post(`${path}/test`, async (request, reply) => {
      const subject = await subjectOf(request);
      return submit(
        reply,
        async (fields) => {
          const destination = await readDestination(dataDir, request.user, subject, fields);
          const { message, learned } = await testConnection(config, destination);
          await record(db, request.site, "Tested a deploy target");
          return showForm(reply, subject, { values: { ...fields, ...learned } }, message);
        },
        (filled) => showForm(reply, subject, filled),
      );
    });
  }

  app.post("/deploys/:id/run", async (request, reply) => {
    const target = await findTarget(db, request.site, idOf(request));
    await requestDeploy(db, target, { full: fieldsOf(request).full === "true" });
    await record(db, request.site, "Started a deploy");
    return backToList(reply);
  });

  app.post("/deploys/:id/keep", async (request, reply) => {
    await keepTarget(db, request.site, idOf(request));
    return backToList(reply, "Target kept.");
  });

  app.post("/deploys/:id/delete", async (request, reply) => {
    await removeTarget(db, { dataDir, site: request.site, user: request.user }, idOf(request));
    return backToList(reply, "Target removed. The files that it was sent are still there.");
  });
};
