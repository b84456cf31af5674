// `?format=portable-text`, and the field that it adds to an entry.
import { z } from "zod";
import type { Entry } from "../../../content/entries/entry.ts";
import type { EntryInput } from "./entry-schemas.ts";

export const FormatQuery = z.strictObject({
  format: z
    .enum(["markdown", "portable-text"])
    .optional()
    .describe("With portable-text, each entry in the answer also has body_portable_text."),
});
export type Format = z.output<typeof FormatQuery>["format"];

/** What `format` adds to an entry. */
export async function inFormat({ body }: Entry, format: Format): Promise<object> {
  if (format !== "portable-text") return {};
  const { toPortableText } = await import("./portable-text.ts");
  return { body_portable_text: toPortableText(body) };
}

/** With any Portable Text turned into `body`. */
export async function inMarkdown(
  { body_portable_text: blocks, ...input }: EntryInput,
  stored: () => Promise<string>,
): Promise<EntryInput> {
  if (!blocks) return input;
  const { bodyFrom } = await import("./portable-text.ts");
  return { ...input, body: bodyFrom(blocks, input.body, await stored()) };
}
