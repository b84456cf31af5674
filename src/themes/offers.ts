// What a `theme.json` offers to entries: custom fields, and templates to choose from.
// Themes were free to use both keys for notes of their own, so whatever has another shape is passed over.
import { z } from "zod";
import { Declarations } from "./custom-fields.ts";
import { LAYOUT_NAME, type Manifest } from "./manifest.ts";

export const ENTRY_KINDS = ["post", "page"] as const;

/** The frame, and the templates of the kinds of page. */
const TAKEN = /^(baseof|single|home|list|terms?|author|archive|search)$/;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function byKind<T>(schema: z.ZodType<T>, isMeant: (value: unknown) => boolean) {
  const meant = z.preprocess((value) => (isMeant(value) ? value : undefined), schema.optional()).optional();
  return z
    .preprocess((value) => (isObject(value) ? value : {}), z.object({ post: meant, page: meant }))
    .optional();
}

const Templates = z
  .record(
    z
      .string()
      .max(50, "may have 50 characters at most")
      .regex(LAYOUT_NAME, "must be small letters, digits, - and _, starting with a letter")
      .refine((name) => !TAKEN.test(name), "is a name that Pressrun uses for another template"),
    z
      .string("must be a label in quotes")
      .min(1, "cannot be empty")
      .max(200, "may have 200 characters at most"),
  )
  .refine((templates) => Object.keys(templates).length <= 20, "may be 20 at most");

export const OFFERS = {
  fields: byKind(Declarations, (value) => Array.isArray(value) && value.some(isObject)),
  templates: byKind(Templates, isObject),
};

/** A theme that was stored before these keys were checked may have faults in them, and then offers nothing. */
export function readManifest(source: string): Manifest {
  const { fields, templates, ...manifest } = JSON.parse(source);
  return {
    ...manifest,
    ...(fields && { fields: OFFERS.fields.safeParse(fields).data }),
    ...(templates && { templates: OFFERS.templates.safeParse(templates).data }),
  };
}
