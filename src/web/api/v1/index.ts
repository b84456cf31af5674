import multipart from "@fastify/multipart";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { z } from "zod";
import { readInstallation } from "../../../content/installation.ts";
import { requireRole } from "../../../content/sites/roles.ts";
import { messageOf, NotFound } from "../../../errors.ts";
import { HttpError } from "../../http-errors.ts";
import { tooManyValues } from "../../request-limits.ts";
import type { Routes, Services } from "../../services.ts";
import { knownToken, requireReach, requireScope, tokenInHeader } from "../bearer.ts";
import { type Caller, callerWith, checkedId } from "../caller.ts";
import { MAX_TEXT_BYTES } from "../uploads.ts";
import { authors } from "./authors.ts";
import { categories } from "./categories.ts";
import { pages, posts } from "./entries.ts";
import { answerErrorsInJson, check } from "./errors.ts";
import { media } from "./media.ts";
import { menus } from "./menus.ts";
import { type Operation, SITE, successOf } from "./operation.ts";
import { redirects } from "./redirects.ts";
import { sections } from "./sections.ts";
import { sites } from "./sites.ts";
import { stats } from "./stats.ts";

const OPERATIONS = {
  Sites: sites,
  Posts: posts,
  Pages: pages,
  Categories: categories,
  Sections: sections,
  Authors: authors,
  Menus: menus,
  Redirects: redirects,
  Media: media,
  Views: stats,
};
const NoQuery = z.strictObject({});

export const jsonApi: Routes = async (app, services) => {
  answerErrorsInJson(app);
  app.decorateRequest("caller");
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("application/json", { parseAs: "string" }, readJson);

  app.get("/openapi.json", async () => {
    const { openApiDocument } = await import("./openapi.ts");
    return openApiDocument(OPERATIONS, (await readInstallation(services.db)).url + app.prefix);
  });

  const operations = Object.values(OPERATIONS).flat();
  for (const operation of operations.filter(({ upload }) => !upload)) route(app, services, operation);
  await app.register(async (uploads) => {
    await uploads.register(multipart);
    for (const operation of operations.filter(({ upload }) => upload)) route(uploads, services, operation);
  });
};

function route(app: FastifyInstance, services: Services, operation: Operation): void {
  app.route({
    method: operation.method,
    url: operation.path,
    config: { caller: "token", role: operation.role },
    bodyLimit: MAX_TEXT_BYTES,
    // Before the body is read.
    onRequest: async (request) => request.setDecorator("caller", await admit(request, services, operation)),
    handler: async (request, reply) => {
      const result = await operation.run(request.getDecorator<Caller>("caller"), {
        id: operation.path.includes(":id") ? checkedId(request, "id") : 0,
        query: check(operation.query ?? NoQuery, request.query),
        body: operation.body && check(operation.body, request.body),
        request,
      });
      // Parsing keeps only what the document promises.
      const answer = operation.answer?.parse(result);
      if (operation.creates) {
        reply.header(
          "location",
          `${request.url.replace(/\/?(\?.*)?$/, "")}/${(answer as { id: number }).id}`,
        );
      }
      return reply.code(successOf(operation)).send(answer);
    },
  });
}

async function admit(
  request: FastifyRequest,
  services: Services,
  { path, scopes, role, isSiteWide }: Operation,
): Promise<Caller> {
  const token = await knownToken(services.db, tokenInHeader(request));
  if (path.startsWith(SITE) && checkedId(request, "siteID") !== token.site_id) {
    throw new NotFound(`This token is for site ${token.site_id}, and sees no other.`);
  }
  requireScope(token, scopes);
  if (isSiteWide) requireReach(token, "published");
  const caller = await callerWith(services, request, token);
  requireRole(caller.site, role);
  return caller;
}

/** Many clients send the JSON type on every request, with a body or not. */
async function readJson(_: FastifyRequest, text: string): Promise<unknown> {
  const refusal = tooManyValues(text);
  if (refusal) throw refusal;
  try {
    return text ? JSON.parse(text) : undefined;
  } catch (error) {
    throw new HttpError(400, `The body is not JSON: ${messageOf(error)}.`);
  }
}
