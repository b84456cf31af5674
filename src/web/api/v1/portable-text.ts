// An entry's body as Portable Text. This file, and the conversion with it, loads when it is first asked for.
import { z } from "zod";
import { MAX_BODY } from "../../../content/entries/form.ts";
import { toMarkdown } from "../../../markdown/portable-text/convert.ts";
import { DEEPEST, FIELD, type Part, refuse, TOO_DEEP } from "../../../markdown/portable-text/parts.ts";
import { Block, named } from "../../../markdown/portable-text/schema.ts";
import { check } from "./errors.ts";

export { toPortableText } from "../../../markdown/portable-text/convert.ts";

const Sent = z.object({ [FIELD]: z.array(Block) });
/** In JSON a list takes four levels, and a table's text ten more. */
const MOST_LEVELS = 4 * DEEPEST + 12;

/** The body to save. An entry that was read has both forms, so of two the one that was changed counts. */
export function bodyFrom(sent: unknown[], body: string | undefined, stored: string): string {
  const given = sent.map((block, index) => withoutNulls(block, `${FIELD}[${index}]`, 0));
  const blocks = (check(Sent, { [FIELD]: given }) as Record<typeof FIELD, Part[]>)[FIELD];
  const written = toMarkdown(blocks, MAX_BODY, stored);
  if (body === undefined || body === stored) return written;
  // A body that is too long is refused by the save.
  if (written === stored || body.length > MAX_BODY || toMarkdown(blocks, MAX_BODY, body) === body)
    return body;
  return refuse(FIELD, "and “body” are two different texts. Send only one of them");
}

/** Queries give null for a field that is not there. Depth is checked here, before anything else recurses. */
function withoutNulls(value: unknown, at: string, level: number): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (level > MOST_LEVELS) refuse(at, TOO_DEEP);
  if (Array.isArray(value)) return value.map((item) => withoutNulls(item, at, level + 1));
  const fields = Object.entries(value).filter(([, field]) => field !== null);
  return Object.fromEntries(fields.map(([name, field]) => [name, withoutNulls(field, at, level + 1)]));
}

/** For the components of the OpenAPI document. */
export function portableTextSchemas(): Record<string, object> {
  const { schemas } = z.toJSONSchema(named, {
    uri: (id) => `#/components/schemas/${id}`,
    // Answers may gain fields.
    override: ({ jsonSchema }) => delete jsonSchema.additionalProperties,
  });
  return Object.fromEntries(Object.entries(schemas).map(([id, { $id, $schema, ...schema }]) => [id, schema]));
}
