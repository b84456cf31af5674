import { OpenAPIRegistry, OpenApiGeneratorV31, type RouteConfig } from "@asteasolutions/zod-to-openapi";
import { z } from "zod";
import { ErrorAnswer } from "./errors.ts";
import { Id } from "./lists.ts";
import { type Operation, successOf } from "./operation.ts";
import { portableTextSchemas } from "./portable-text.ts";

export function openApiDocument(groups: Record<string, Operation[]>, url: string): object {
  const registry = new OpenAPIRegistry();
  registry.registerComponent("securitySchemes", "token", { type: "http", scheme: "bearer" });
  for (const [tag, operations] of Object.entries(groups)) {
    for (const operation of operations) registry.registerPath({ ...describe(operation), tags: [tag] });
  }
  const document = new OpenApiGeneratorV31(registry.definitions).generateDocument({
    openapi: "3.1.0",
    info: {
      title: "Pressrun",
      version: "1",
      description: "A token is for one site. Add one in the admin, under Settings → Apps and API.",
    },
    servers: [{ url }],
  });
  Object.assign(document.components?.schemas ?? {}, portableTextSchemas());
  return document;
}

function describe(operation: Operation): RouteConfig {
  const { name, method, path, summary, scopes, query, body, upload, answer } = operation;
  const ids = [...path.matchAll(/:(\w+)/g)].map(([, id]) => [id, Id]);
  const content = upload ? { "multipart/form-data": { schema: upload } } : body && json(body);
  return {
    operationId: name,
    method,
    path: path.replace(/:(\w+)/g, "{$1}"),
    summary,
    security: scopes.map((scope) => ({ token: [scope] })),
    request: {
      params: z.object(Object.fromEntries(ids)),
      query: query as z.ZodObject | undefined,
      body: content && { required: true, content },
    },
    responses: {
      [successOf(operation)]: { description: "Done.", content: answer && json(answer) },
      default: { description: "Refused, or failed.", content: json(ErrorAnswer) },
    },
  };
}

function json(schema: z.ZodType): Record<string, { schema: z.ZodType }> {
  return { "application/json": { schema } };
}
