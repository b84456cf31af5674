// Lengths are only described here. The entry form enforces them, in the admin's words.

import { z } from "zod";
import { type Entry, type EntryKind, stateOf } from "../../../content/entries/entry.ts";
import { FIELDS, fieldsFor } from "../../../content/entries/fields.ts";
import { MAX_BODY, MAX_SUMMARY, MAX_TITLE } from "../../../content/entries/form.ts";
import { readValues } from "../../../themes/custom-fields.ts";
import { type Caller, urlOf } from "../caller.ts";
import { shapeOf, valuesOf } from "./fields.ts";
import { Id, Time } from "./lists.ts";

export interface EntryInput {
  guid?: string;
  body?: string;
  body_portable_text?: unknown[];
  status?: "draft" | "published";
  published_at?: string | null;
}

const OWN_FIELDS = {
  post: {
    section_id: Id,
    category_ids: z.array(Id),
    byline_id: Id.nullable().describe("The author. Changing it takes an editor."),
    review_requested: z.boolean().describe("Whether this draft waits for an editor. Publishing clears it."),
  },
  page: {},
};

const SendNewsletter = z
  .boolean()
  .describe(
    "Also mails it to subscribers, if this save first publishes or schedules it. That takes an editor.",
  );

/** Its blocks are checked and described in `portable-text.ts`. */
const PortableText = z.array(z.unknown()).meta({
  items: { $ref: "#/components/schemas/PortableTextBlock" },
  description: "The body as Portable Text. Read it with ?format=portable-text, and send it in place of body.",
});

export function entrySchemas(
  kind: EntryKind,
  name: string,
): Record<"created" | "changed", z.ZodType<EntryInput>> & { stored: z.ZodType } {
  const fields = z.strictObject({
    title: z.string().meta({ maxLength: MAX_TITLE[kind] }),
    slug: z.string().describe("Made from the title if a new entry has none."),
    body: z.string().meta({ maxLength: MAX_BODY, description: "Markdown." }),
    body_portable_text: PortableText.optional(),
    summary: z.string().meta({ maxLength: MAX_SUMMARY }),
    status: z.enum(["draft", "published"]),
    published_at: z
      .string()
      .nullable()
      .describe("ISO 8601, in the site’s zone if it has no offset. The future schedules."),
    ...shapeOf(fieldsFor(kind)),
    translation_of: Id.nullable().describe(`The ${kind} that this one says in another language.`),
    ...OWN_FIELDS[kind],
    fields: z
      .record(
        z.string(),
        z.union([z.string(), z.number(), z.boolean()], "must be a text, a number, true or false").nullable(),
      )
      .describe("Custom fields by name. Only those that are sent change, and null takes a value away."),
    template: z.string().describe("One that the theme offers, or empty for the usual one."),
  });
  const guid = z
    .string()
    .describe("Unique in the site. Choose it yourself, and a retry cannot add a second entry.");
  const version = z
    .int()
    .min(0)
    .describe("Rises with each save. Send the one you read, and a save over a newer one is a 409.");
  const sent = fields.extend(kind === "post" ? { send_newsletter: SendNewsletter } : {});
  return {
    created: sent.extend({ guid }).partial(),
    changed: sent.extend({ version }).partial(),
    stored: z
      .object({
        id: Id,
        guid: z.string(),
        version,
        url: z.string().describe("Where it is, or would be if it were published now."),
        state: z.enum(["draft", "scheduled", "published", "trashed"]),
        ...fields.shape,
        published_at: Time.nullable(),
        updated_at: Time,
        deleted_at: Time.nullable(),
      })
      .meta({ id: name }),
  };
}

export function shownEntry(caller: Caller, entry: Entry): object {
  const fields = { ...readValues(entry.fields) };
  const review_requested = Boolean(entry.review_requested);
  return {
    ...entry,
    fields,
    review_requested,
    ...valuesOf(FIELDS, entry),
    url: urlOf(caller, entry),
    state: stateOf(entry),
  };
}
