import type { FastifyError, FastifyInstance } from "fastify";
import { z } from "zod";
import { Forbidden, Invalid, NotFound } from "../../../errors.ts";
import { clipped } from "../../http-errors.ts";
import { explainToCaller } from "../refusals.ts";

const CODES: Record<number, string> = {
  400: "bad_request",
  401: "unauthorized",
  403: "insufficient_scope",
  404: "not_found",
  409: "conflict",
  413: "too_large",
  415: "unsupported_media_type",
  422: "invalid",
  500: "server_error",
  503: "unavailable",
};

export const ErrorAnswer = z
  .object({
    error: z.object({
      code: z.string().describe(`For programs: ${Object.values(CODES).join(", ")}, forbidden.`),
      message: z.string().describe("For people. Its wording may change."),
      field: z.string().optional().describe("The field or parameter at fault, if it is one."),
    }),
  })
  .meta({ id: "Error" });

export function answerErrorsInJson(app: FastifyInstance): void {
  app.setNotFoundHandler(({ method, url }) => {
    throw new NotFound(`The API has no ${method} ${url.split("?")[0]}. See /api/v1/openapi.json.`);
  });
  app.setErrorHandler((error: FastifyError, _, reply) => {
    const { status, message } = explainToCaller(error, reply);
    const code =
      error instanceof Forbidden ? "forbidden" : (CODES[status] ?? CODES[status < 500 ? 400 : 500]);
    const field = error instanceof Invalid ? error.field && clipped(error.field) : undefined;
    return reply.code(status).send({ error: { code, message, field } });
  });
}

/** Like `parse` for forms, but with the field's name in the message, since no label stands beside it. */
export function check(schema: z.ZodType, input: unknown): unknown {
  const result = schema.safeParse(input, { error: inPlainWords });
  if (result.success) return result.data;
  const issue = result.error.issues[0];
  if (issue?.code === "unrecognized_keys") {
    throw new Invalid(`“${issue.keys[0]}” is not something that can be sent here.`, issue.keys[0]);
  }
  const field = issue?.path[0]?.toString();
  const subject = field ? `“${z.core.toDotPath(issue?.path ?? [])}”` : "The body";
  throw new Invalid(`${subject} ${issue?.message}.`, field);
}

const TYPES: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
};

/** The end of a sentence that starts with the field's name. */
function inPlainWords(issue: z.core.$ZodRawIssue): string {
  if (issue.input === undefined) return "is missing";
  const unit = { string: " characters", array: " items" }[String(issue.origin)] ?? "";
  const verb = unit ? "have" : "be";
  switch (issue.code) {
    case "invalid_type":
      return `must be ${TYPES[issue.expected] ?? "an object"}`;
    case "invalid_value":
      return `must be one of: ${issue.values.join(", ")}`;
    case "too_big":
      return `must ${verb} ${issue.inclusive ? "at most" : "less than"} ${issue.maximum}${unit}`;
    case "too_small":
      return `must ${verb} ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}${unit}`;
    default:
      return "is not in a form that /api/v1/openapi.json allows";
  }
}
