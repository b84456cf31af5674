// `?format=portable-text`, and the field that it adds to an entry.
import { z } from "zod";
import type { Entry } from "../../../content/entries/entry.ts";
import type { EntryInput, entrySchemas } from "./entry-schemas.ts";

export const FormatQuery = z.strictObject({
  format: z
    .enum(["markdown", "portable-text"])
    .optional()
    .describe("With portable-text, each entry in the answer also has body_portable_text."),
});
export type Format = z.output<typeof FormatQuery>["format"];

export type SentEntry = EntryInput & { body?: string; body_portable_text?: unknown[] };

/** Its blocks are checked and described in `portable-text.ts`. */
const PortableText = z
  .array(z.unknown())
  .meta({
    items: { $ref: "#/components/schemas/PortableTextBlock" },
    description:
      "The body as Portable Text. Read it with ?format=portable-text, and send it in place of body.",
  })
  .optional();

export function withPortableText(
  { created, changed, stored }: ReturnType<typeof entrySchemas>,
  id: string,
): Record<"created" | "changed", z.ZodType<SentEntry>> & { stored: z.ZodType } {
  const extended = (schema: z.ZodType) => {
    const object = schema as z.ZodObject;
    return object.clone({ ...object.def, shape: { ...object.shape, body_portable_text: PortableText } });
  };
  return { created: extended(created), changed: extended(changed), stored: extended(stored).meta({ id }) };
}

/** What `format` adds to an entry. */
export async function inFormat({ body }: Entry, format: Format): Promise<object> {
  if (format !== "portable-text") return {};
  const { toPortableText } = await import("./portable-text.ts");
  return { body_portable_text: toPortableText(body) };
}

/** With any Portable Text turned into `body`. */
export async function inMarkdown(
  { body_portable_text: blocks, ...input }: SentEntry,
  stored: () => Promise<string>,
): Promise<EntryInput & { body?: string }> {
  if (!blocks) return input;
  const { bodyFrom } = await import("./portable-text.ts");
  return { ...input, body: bodyFrom(blocks, input.body, await stored()) };
}
